#pragma once

#include <algorithm>

#include "core/bank/modules.h"

namespace rumore {

/// Knows which modules one part has been sent, and so what a load or an edit must build.
/// Loads and edits may be sent out of the order of their frames.
class ModulePlanner {
public:
    ModulePlanner() { built_from_.fill(UINT64_MAX); }

    ModuleSet for_load(std::span<const float> values, std::uint64_t frame) {
        ModuleSet modules = modules_for(values);
        for (std::size_t module = 0; module < kModules; ++module) {
            // An edit that was sent earlier, for a later frame, will land on this patch.
            if (last_edit_[module] > frame) modules.set(module);
            if (frame >= last_load_) built_from_[module] = modules[module] ? frame : UINT64_MAX;
        }
        last_load_ = std::max(last_load_, frame);
        return modules;
    }

    ModuleSet for_edit(ParameterIndex index, float value, std::uint64_t frame) {
        ModuleSet modules = modules_for(index, value);
        for (std::size_t module = 0; module < kModules && modules.any(); ++module) {
            if (!modules[module]) continue;
            last_edit_[module] = std::max(last_edit_[module], frame);
            modules[module] = frame < built_from_[module];
            if (frame >= last_load_) built_from_[module] = std::min(built_from_[module], frame);
        }
        return modules;
    }

private:
    std::array<std::uint64_t, kModules> built_from_{};  ///< The frame from which the last patch loaded has it.
    std::array<std::uint64_t, kModules> last_edit_{};   ///< The latest frame of an edit that needs it.
    std::uint64_t last_load_ = 0;
};

}  // namespace rumore
