#pragma once

#include <atomic>

#include "core/bank/modules.h"
#include "core/bank/voice_bank.h"
#include "core/kit/kit.h"

namespace rumore {

/// What the builder makes for a part: a whole patch or, with no `bank`, more modules or zones for the patch that it
/// has. It belongs to the builder until it is `ready`, then to the audio thread until it is `retired`, and is then
/// freed by the control thread. Each zone is retired and freed by itself, at any time after `installed`.
struct BuiltPatch {
    std::unique_ptr<VoiceBank> bank;
    std::unique_ptr<EffectChain> chain;
    std::unique_ptr<Kit> kit;
    Modules modules;
    int slots = 0;  ///< How many voices the modules have room for.
    std::vector<std::unique_ptr<ZoneBank>> zones;
    std::optional<ZoneSpan> replaced;  ///< With no `bank`: the zones that give way to these.
    std::optional<int> for_zone;       ///< The modules are for this zone.
    std::ptrdiff_t weight = 1;         ///< About how much memory it takes, in plain patches.
    std::atomic<bool> ready = false;
    std::atomic<bool> installed = false;
    std::atomic<bool> retired = false;
};

}  // namespace rumore
