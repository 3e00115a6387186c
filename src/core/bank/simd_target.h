#pragma once

#include "core/bank/modules.h"
#include "core/bank/voice_bank.h"

namespace rumore {

/// Builds banks and modules from one vector target's kernels. `slots` is how many voices they have room for.
struct SimdTarget {
    std::string_view name;
    std::unique_ptr<VoiceBank> (*make_bank)(const std::vector<float>& values, int slots, std::uint32_t seed,
                                            float rate);
    Modules (*make_modules)(ModuleSet wanted, int slots, SourceMemory& memory);
};

/// The widest that this machine has, or the one that RUMORE_SIMD names.
const SimdTarget& chosen_target();

}  // namespace rumore
