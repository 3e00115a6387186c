#pragma once

#include <atomic>

#include "core/bank/modules.h"
#include "core/bank/voice_bank.h"

namespace rumore {

/// What the builder makes for a part: a whole patch or, with no `bank`, more modules for the patch that it has.
/// It belongs to the builder until it is `ready`, then to the audio thread until it is `retired`, and is then freed
/// by the control thread.
struct BuiltPatch {
    std::unique_ptr<VoiceBank> bank;
    std::unique_ptr<EffectChain> chain;
    Modules modules;
    std::atomic<bool> ready = false;
    std::atomic<bool> installed = false;
    std::atomic<bool> retired = false;
};

}  // namespace rumore
