#pragma once

#include "core/sources/pulsar/onsets.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// Random offsets for each pulsaret. Each is drawn from the note's seed and the pulsaret's `number`.
class PulsarJitter {
public:
    explicit PulsarJitter(const Scope& scope)
        : formant_(scope("formant")), level_(scope("level")), pan_(scope("pan")), time_(scope("time")) {}

    [[nodiscard]] bool stereo(const Settings& settings) const { return settings.on(pan_); }
    [[nodiscard]] bool moves_formant(const Settings& settings) const { return settings.on(formant_); }
    [[nodiscard]] bool moves_onsets(const Settings& settings) const {
        return settings.on(level_) || settings.on(pan_) || settings.on(time_);
    }

    [[nodiscard]] HWY_INLINE Vec formant_ratio(const Voices& voices, Bits number) const {
        return exp2(voices[formant_] * bipolar(draw(voices.random(formant_), number)));
    }

    HWY_INLINE void apply(const Voices& voices, Bits number, Vec period, Onsets& onsets) const {
        onsets.age -= voices[time_] * unipolar(draw(voices.random(time_), number)) * period;
        const Vec gain = 1.0F - voices[level_] * unipolar(draw(voices.random(level_), number));
        const StereoGain pan = pan_gains(pan_amount(voices) * bipolar(draw(voices.random(pan_), number)));
        onsets.left *= gain * pan.left;
        onsets.right *= gain * pan.right;
    }

    /// What jitter does to a pulsaret's area on average. The squares are the first terms of sinh(x)/x and sin(x)/x.
    [[nodiscard]] HWY_INLINE Vec mean_gain(const Voices& voices) const {
        return (1.0F - 0.5F * voices[level_]) * (1.0F + 0.081F * square(voices[formant_])) *
               (1.0F - 0.1F * square(pan_amount(voices)));
    }

private:
    [[nodiscard]] HWY_INLINE Vec pan_amount(const Voices& voices) const { return voices.centred ? 0.0F : voices[pan_]; }

    Knob formant_, level_, pan_, time_;
};

RUMORE_KERNEL_END
