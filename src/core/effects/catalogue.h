// The list of effects. To add one, give it a folder with NAME::kTables and make_NAME, and name it here.
#pragma once

#include <array>
#include <string_view>

#include "core/effects/chorus/parameters.h"
#include "core/effects/delay/parameters.h"
#include "core/effects/distortion/parameters.h"
#include "core/effects/eq/parameters.h"
#include "core/effects/reverb/parameters.h"

// In the order in which a patch's sound passes through them.
#define RUMORE_FOR_EACH_EFFECT(DO) DO(distortion) DO(chorus) DO(eq) DO(delay) DO(reverb)

namespace rumore {

#define RUMORE_EFFECT_NAME(name) std::string_view(#name),
inline constexpr std::array kEffectNames{RUMORE_FOR_EACH_EFFECT(RUMORE_EFFECT_NAME)};
#undef RUMORE_EFFECT_NAME

}  // namespace rumore
