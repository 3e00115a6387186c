#include "core/bank/switches.h"

#include <algorithm>

#include "core/effects/catalogue.h"

namespace rumore {
namespace {

struct SwitchRule {
    Jump jump;
    std::optional<ParameterIndex> level;  ///< Of its source. While that is off, the switch is not heard.
};

SwitchRule switch_rule_for(const Parameter& parameter) {
    const std::string& id = parameter.id;
    const auto starts_id = [&](std::string_view prefix) { return id.starts_with(prefix); };
    // These only decide which notes are played.
    constexpr auto kNoteRows = names("seq/", "arp/", "voice/mode", "voice/polyphony");
    if (parameter.type == ParameterType::Float || std::ranges::any_of(kNoteRows, starts_id) ||
        std::ranges::any_of(kEffectNames, starts_id))
        return {};
    if (std::ranges::any_of(names("env/", "lfo/", "steps/", "mod/"), starts_id)) return {{true, true}, {}};
    // A source is known by its `octave`. Delia's input takes the other sources away even at level 0.
    for (std::size_t slash = id.find('/'); slash != std::string::npos; slash = id.find('/', slash + 1)) {
        const std::string source = id.substr(0, slash + 1);
        if (find_parameter(source + "octave") && id != "delia/input") return {{true}, find_parameter(source + "level")};
    }
    return {{true}, {}};
}

}  // namespace

Jump jump_at_change_of(ParameterIndex index, const Settings& settings) {
    static const std::vector<SwitchRule> rules = [] {
        std::vector<SwitchRule> all;
        for (const Parameter& parameter : parameters()) all.push_back(switch_rule_for(parameter));
        return all;
    }();
    const SwitchRule& rule = rules[index];
    return !rule.level || settings.on({*rule.level}) ? rule.jump : Jump{};
}

}  // namespace rumore
