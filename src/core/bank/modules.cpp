#include "core/bank/modules.h"

#include "core/voice/parameters.h"

namespace rumore {
namespace {

/// By parameter: the modules that it switches on.
std::vector<ModuleSet> list_switches() {
    std::vector<ModuleSet> switches(parameters().size());
    std::size_t module = 0;
    const auto add = [&](std::initializer_list<std::string_view> ids) {
        for (const std::string_view id : ids) switches[Scope(id).knob().index].set(module);
        ++module;
    };
#define RUMORE_ADD_SWITCHES(name, ...) add({__VA_ARGS__});
    RUMORE_FOR_EACH_SOURCE(RUMORE_ADD_SWITCHES)
#undef RUMORE_ADD_SWITCHES
    for (const std::string_view name : kEffectNames) {
        const EffectMix mix(name);
        for (const Knob knob : mix.switches()) switches[knob.index].set(module);
        ++module;
    }
    return switches;
}

bool needs_comb_lines(const Parameter& parameter, float value) {
    if (parameter.choices.data() != engine::kFilterTypes.data()) return false;
    const auto type = static_cast<engine::FilterType>(static_cast<int>(parameter.constrain(value)));
    return type == engine::FilterType::Comb || type == engine::FilterType::Tube;
}

}  // namespace

ModuleSet modules_for(ParameterIndex index, float value) {
    static const std::vector<ModuleSet> switches = list_switches();
    const Parameter& parameter = parameters()[index];
    if (value == parameter.initial) return {};
    if (needs_comb_lines(parameter, value)) return ModuleSet().set(kCombLinesModule);
    if (!parameter.by_name_only) return switches[index];
    const auto target = find_parameter(parameter.choices[static_cast<std::size_t>(parameter.constrain(value))]);
    return target ? switches[*target] : ModuleSet();
}

ModuleSet modules_for(std::span<const float> values) {
    ModuleSet modules;
    for (std::size_t index = 0; index < values.size(); ++index)
        modules |= modules_for(static_cast<ParameterIndex>(index), values[index]);
    return modules;
}

}  // namespace rumore
