#include "rumore/patch.h"

#include <stdexcept>

#include "core/patch/sound_names.h"
#include "support/error.h"

namespace rumore {
namespace {

ParameterIndex index_of(std::string_view id) {
    if (const auto index = find_parameter(id)) return *index;
    if (find_sound_parameter(id)) throw std::invalid_argument(std::string(id) + " is a name, not a number");
    throw std::invalid_argument("no parameter is called " + std::string(id));
}

}  // namespace

Patch::Patch() {
    for (const Parameter& parameter : parameters()) values.push_back(parameter.initial);
}

bool Patch::operator==(const Patch& other) const = default;

void Patch::set(std::string_view id, float value) {
    const ParameterIndex index = index_of(id);
    values[index] = parameters()[index].constrain(value);
}

void Patch::set(std::string_view id, std::string_view choice) {
    if (const auto parameter = find_sound_parameter(id)) {
        try {
            return set_sound_name(sounds, *parameter, choice);
        } catch (const Error& error) {
            throw std::invalid_argument(error.what());
        }
    }
    const auto value = parameters()[index_of(id)].find_choice(choice);
    if (!value) throw std::invalid_argument(std::string(id) + " has no choice called " + std::string(choice));
    set(id, *value);
}

float Patch::get(std::string_view id) const { return values[index_of(id)]; }

}  // namespace rumore
