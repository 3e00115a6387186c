#pragma once

#include "core/dsp/edge_bank.h"
#include "core/dsp/ramp.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// The saws and squares share one EdgeBank, whose gains cannot change much within a tick. A bank whose level a fast
/// envelope moves leaves it until the group falls silent, and is rendered here at a level of 1 and then scaled. What
/// one loses in that tick the other gains, so the move is not heard.
class SoloBank {
public:
    /// Call once a tick. Returns true if the bank is to be rendered here.
    bool begin(const Voices& voices, Knob level, Block& deviation) {
        deviates_ = voices.deviation(level, deviation);
        in_use_ = deviates_ || (in_use_ && !voices.woke && voices.settings.on(level));
        return in_use_;
    }

    /// `add_bank_to` adds the bank's waves to an EdgeBank.
    template <class AddTo>
    void add(const Voices& voices, Knob level, const Block& deviation, const AddTo& add_bank_to, Block& audio) {
        const Mask fresh = skipped_ticks_.fresh(voices);
        edges_.clear(lanes_of(fresh));
        EdgeBank bank(edges_, voices.active, voices.fresh);
        add_bank_to(bank);
        Block unity;
        bank.render(unity);
        Line gain = level_.to(voices[level], fresh);
        for (int frame = 0; frame < kTick; ++frame)
            audio[frame] += unity[frame] * (deviates_ ? gain.next() + deviation[frame] : gain.next());
    }

private:
    EdgeState edges_;
    Ramp level_;
    SkippedTickDetector skipped_ticks_;
    bool in_use_;
    bool deviates_;
};

RUMORE_KERNEL_END
