#pragma once

#include <optional>

#include "core/modulation/voice_view.h"
#include "core/voice/expression.h"

namespace rumore {

/// What a display shows of a part, or of one zone of its kit.
struct PartView {
    modulation::VoiceView voice;  ///< The newest that sounds. It is empty if none does.
    Expression expression;
    bool sustain = false;
    std::optional<float> step;  ///< While the sequencer runs: the step from 0, plus the share of it that is done.
    bool step_sounds = false;
};

}  // namespace rumore
