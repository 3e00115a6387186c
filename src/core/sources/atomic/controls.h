// The atomic source's parameters, in the units that its generators work in.
#pragma once

#include "core/sources/atomic/parameters.h"
#include "core/sources/strip.h"

RUMORE_KERNEL_BEGIN

/// The RMS of dice, of a cymbal, and of atoms and pulses once they overlap.
inline constexpr float kAtomicLevel = 0.3F;

/// A tick of audio for each side and voice.
using AtomicRows = std::array<std::array<Row, kLanes>, 2>;

/// One tick of a group's controls. Times are in frames, and frequencies are normalised (cycles per frame).
struct AtomicControls {
    atomic::Mode mode;
    atomic::Distribution distribution;
    float rate;
    int first_voice;
    Bits seed;
    Vec onset;
    Vec pitch;
    Vec density;
    Vec sigma;
    Vec sigma_octaves;  ///< The largest deviation from sigma, up or down.
    Vec amp_mean;
    Vec amp_spread;
    Vec phase_spread;  ///< The largest phase offset, in cycles.
    Vec low;
    Vec high;
    Vec sines;
    Vec time_harmonicity;
    Vec freq_harmonicity;
    Vec width;

    // False if the control is 0 for every voice.
    bool sigma_varies;
    bool amp_varies;
    bool harmonic_in_time;
    bool harmonic_in_frequency;
};

class AtomicKnobs {
public:
    explicit AtomicKnobs(const Scope& scope) : scope_(scope) {}

    [[nodiscard]] bool stereo(const Voices& voices) const { return voices.settings.on(width_) && !voices.centred; }

    [[nodiscard]] AtomicControls read(const Voices& voices, const Strip::Pass& pass) const {
        const Settings& settings = voices.settings;
        const float rate = voices.tick.rate;
        return {.mode = settings.choice<atomic::Mode>(mode_),
                .distribution = settings.choice<atomic::Distribution>(distribution_),
                .rate = rate,
                .first_voice = voices.group * kLanes,
                .seed = voices.random(mode_),
                .onset = pass.onset,
                .pitch = max(speed_of(hertz_of(pass.key), rate), kSlowestHertz / rate),
                .density = voices[density_] * (1 / rate),
                .sigma = voices[sigma_] * rate,
                .sigma_octaves = 2.0F * voices[sigma_spread_],
                .amp_mean = voices[amp_mean_],
                .amp_spread = voices[amp_spread_],
                .phase_spread = 0.5F * voices[phase_spread_],
                .low = speed_of(min(voices[low_], voices[high_]), rate),
                .high = speed_of(max(voices[low_], voices[high_]), rate),
                .sines = voices[sines_],
                .time_harmonicity = voices[time_harmonicity_],
                .freq_harmonicity = voices[freq_harmonicity_],
                .width = stereo(voices) ? voices[width_] : 0.0F,
                .sigma_varies = settings.on(sigma_spread_),
                .amp_varies = settings.on(amp_spread_),
                .harmonic_in_time = settings.on(time_harmonicity_),
                .harmonic_in_frequency = settings.on(freq_harmonicity_)};
    }

private:
    /// Slower than this, a phase in a float could not place an onset within a tick.
    static constexpr float kSlowestHertz = 0.01F;

    Scope scope_;
    Knob mode_ = scope_("mode"), density_ = scope_("density"), sigma_ = scope_("sigma"),
         sigma_spread_ = scope_("sigma_spread"), amp_mean_ = scope_("amp_mean"), amp_spread_ = scope_("amp_spread"),
         distribution_ = scope_("distribution"), phase_spread_ = scope_("phase_spread"), low_ = scope_("low"),
         high_ = scope_("high"), sines_ = scope_("sines"), time_harmonicity_ = scope_("time_harmonicity"),
         freq_harmonicity_ = scope_("freq_harmonicity"), width_ = scope_("width");
};

/// Detects changes in a few controls, so that values derived from them are recomputed only then.
template <std::size_t Count>
struct AtomicChangeDetector {
    std::array<Vec, Count> last;

    /// Returns those of `lanes` whose values have changed since they were last checked.
    Mask moved(Mask lanes, const std::array<Vec, Count>& now) {
        Mask differs = mask_of(0);
        for (std::size_t index = 0; index < Count; ++index) {
            differs = differs | (now[index] != last[index]);
            last[index] = select(lanes, now[index], last[index]);
        }
        return lanes & differs;
    }
};

RUMORE_KERNEL_END
