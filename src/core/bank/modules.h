// Sources, effects and the combs' delay lines are modules. A patch is built with only those that it uses.
#pragma once

#include <bitset>
#include <span>

#include "core/effects/effect_chain.h"
#include "core/sounds/slot.h"
#include "core/sources/catalogue.h"

namespace rumore {

inline constexpr std::size_t kCombLinesModule = kSourceNames.size() + kEffectNames.size();
inline constexpr std::size_t kModules = kCombLinesModule + 1;

/// The sources in their catalogue's order, then the effects in theirs, then the delay lines.
using ModuleSet = std::bitset<kModules>;

struct Modules {
    Sources sources;
    Effects effects;
    std::shared_ptr<LinePool> comb_lines;
    SoundSlots sounds;
};

/// The modules that can be heard once this parameter has this value.
ModuleSet modules_for(ParameterIndex index, float value);

/// The same for a whole patch.
ModuleSet modules_for(std::span<const float> values);

}  // namespace rumore
