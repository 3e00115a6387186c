#include "rumore/patch.h"

#include <stdexcept>

namespace rumore {
namespace {

ParameterIndex index_of(std::string_view id) {
    if (const auto index = find_parameter(id)) return *index;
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
    const auto value = parameters()[index_of(id)].find_choice(choice);
    if (!value) throw std::invalid_argument(std::string(id) + " has no choice called " + std::string(choice));
    set(id, *value);
}

float Patch::get(std::string_view id) const { return values[index_of(id)]; }

}  // namespace rumore
