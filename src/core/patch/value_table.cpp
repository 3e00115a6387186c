#include "core/patch/value_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "rumore/events.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

Parameter number(const char* id, ParameterType type, float min, float max, float initial, std::string_view unit,
                 std::string_view description) {
    return {id, type, min,  max,        initial, type == ParameterType::Float && min > 0 ? Curve::Log : Curve::Linear,
            {}, {},   unit, description};
}

Parameter toggle(const char* id, bool initial, std::string_view description) {
    return number(id, ParameterType::Bool, 0, 1, initial ? 1 : 0, "", description);
}

/// The shared effects have a patch's parameters, but are fully wet, with the level of a return in place of the mix.
std::vector<Parameter> with_shared_effects(std::vector<Parameter> rows) {
    for (Parameter row : parameters()) {
        if (!row.id.starts_with("delay/") && !row.id.starts_with("reverb/")) continue;
        if (row.id.ends_with("/keep_dry")) continue;
        if (row.id.ends_with("/mix")) {
            row.id.replace(row.id.rfind('/'), std::string::npos, "/level");
            row.initial = 1;
            row.description = "Gain of the shared effect's return";
        }
        row.id.insert(0, "master/");
        row.modulatable = false;
        rows.push_back(std::move(row));
    }
    return rows;
}

}  // namespace

ValueTable::ValueTable(std::span<const Parameter> all) : all_(all) {
    for (const Parameter& parameter : all) {
        const std::string_view id = parameter.id;
        indices_.emplace(id, ids_.size());
        ids_.push_back(id);
        for (std::size_t slash = id.find('/'); slash != std::string_view::npos; slash = id.find('/', slash + 1))
            branches_.insert(id.substr(0, slash));
    }
}

std::optional<std::size_t> ValueTable::find(std::string_view id) const {
    const auto found = indices_.find(id);
    return found == indices_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string_view> ValueTable::children(std::string_view prefix) const {
    const std::string start = prefix.empty() ? "" : std::string(prefix) + '/';
    std::vector<std::string_view> names;
    for (std::string_view id : ids_) {
        if (!id.starts_with(start)) continue;
        id.remove_prefix(start.size());
        id = id.substr(0, id.find('/'));
        if (std::ranges::find(names, id) == names.end()) names.push_back(id);
    }
    return names;
}

std::vector<float> ValueTable::defaults() const {
    std::vector<float> values(all_.size());
    std::ranges::transform(all_, values.begin(), &Parameter::initial);
    return values;
}

const ValueTable& patch_table() {
    static const ValueTable table(parameters());
    return table;
}

const ValueTable& setup_table() {
    using enum ParameterType;
    static const std::array rows{
        toggle("setup/enabled", false, "Whether the part plays; at first only part 1 does"),
        number("setup/channel", Int, 0, 16, 0, "", "The MIDI channel that it listens to; 0 is all"),
        number("setup/key_low", Int, 0, 127, 0, "", "The lowest key that it plays"),
        number("setup/key_high", Int, 0, 127, 127, "", "The highest key that it plays"),
        number("setup/transpose", Int, -48, 48, 0, "keys", "Added to each key before the tuning is read"),
        number("setup/volume", Float, -60, 12, 0, "dB", "Gain of the part"),
        number("setup/pan", Float, -1, 1, 0, "", "Constant-power pan of the part"),
        toggle("setup/mpe", false, "Listens to an MPE zone: the upper if its channel is 16, else the lower"),
        toggle("setup/program_change", true, "Whether a MIDI program change loads a patch"),
        number("setup/output", Int, 1, kOutputs, 1, "",
               "The stereo pair that it leaves by; one that is missing means 1"),
        number("setup/delay", Float, 0, 1, 0, "", "Its send to the shared delay, after its volume"),
        number("setup/reverb", Float, 0, 1, 0, "", "Its send to the shared reverb, after its volume"),
        number("drone/frequency", Float, 20, 20000, 440, "Hz", "Pitch of the drone"),
        toggle("drone/on", false, "Holds a tone"),
        toggle("seq/run", false, "Runs the note sequencer"),
    };
    static const ValueTable table(rows);
    return table;
}

const ValueTable& master_table() {
    using enum ParameterType;
    static constexpr std::array<std::string_view, 3> kClocks{"internal", "midi", "jack"};
    static const std::vector rows = with_shared_effects({
        number("master/volume", Float, -60, 12, 0, "dB", "Gain before the limiter"),
        number("master/tempo", Float, 20, 300, 120, "bpm", "Tempo for everything that is synced"),
        Parameter{"master/clock", Choice, 0, 2, 0, Curve::Linear, kClocks, {}, "", "Where the tempo comes from"},
        number("tuning/reference", Float, 400, 480, 440, "Hz", "Pitch of the A above middle C"),
    });
    static const ValueTable table(rows);
    return table;
}

std::optional<ParameterIndex> shared_effect_parameter(std::size_t master_index) {
    std::string id = master_table()[master_index].id.substr(std::string_view("master/").size());
    if (id.ends_with("/level")) id.replace(id.rfind('/'), std::string::npos, "/mix");
    return find_parameter(id);
}

std::string allowed_values(const Parameter& parameter) {
    if (parameter.by_name_only) return "none, or the id of a parameter that can be modulated";
    if (parameter.type == ParameterType::Choice) return listed(parameter.choices);
    if (parameter.type == ParameterType::Bool) return "true or false";
    if (!parameter.allowed.empty()) return fmt::format("{}", fmt::join(parameter.allowed, ", "));
    return fmt::format("{} to {}", parameter.min, parameter.max);
}

float choice_named(const Parameter& parameter, std::string_view name) {
    name = trim(name);
    if (name.starts_with('/')) name.remove_prefix(1);
    if (const auto index = parameter.find_choice(name)) return *index;
    throw Error("{} is not allowed (allowed: {}){}", in_quotes(name), allowed_values(parameter),
                suggest(name, parameter.choices));
}

std::string_view type_name(const Parameter& parameter) {
    return std::array{"float", "int", "bool", "choice"}[static_cast<std::size_t>(parameter.type)];
}

std::string_view curve_name(const Parameter& parameter) {
    return std::array{"linear", "log", "cubic", "cubic"}[static_cast<std::size_t>(parameter.curve)];
}

}  // namespace rumore
