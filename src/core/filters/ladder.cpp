#include "core/filters/ladder.h"

#include "core/dsp/svf.h"

RUMORE_KERNEL_BEGIN

void Ladder::process(const Voices& voices, const FilterControls& controls, Vec make_up, Mix& mix) {
    constexpr float kMostFeedback = 4.1F;
    const Mask fresh = skipped_ticks_.fresh(voices);
    const int channels = channels_.use(mix.channels == 2, voices);
    if (channels == 2) mix.widen();

    const Vec g = filter_gain(controls.hertz, voices.tick.rate);
    const Vec feedback = kMostFeedback * controls.resonance;
    // Feedback takes the bass down by 1 + feedback, and the output brings it back. The saturator closes in as that
    // gain rises, so that the oscillation is about as loud as a source.
    const Vec range = 1.5F / sqrt(square((1.0F + 0.8F * feedback) * (1 / 1.5F)) +
                                  square(controls.hardness * (0.75F + 0.3F * feedback)));
    const Sweep sweep{gain_.to(g / (1.0F + g), fresh), feedback_.to(feedback, fresh), range_.to(range, fresh),
                      output_.to((1.0F + feedback) * make_up, fresh)};
    for (int channel = 0; channel < channels; ++channel) {
        Poles& poles = channels_[channel];
        for (Vec& pole : poles) pole = except(fresh, pole);
        if (const Mask lanes = feedback > 4.0F; any(lanes)) start_oscillating(lanes, range, poles);
        if (controls.steep) {
            run<true>(sweep, poles, mix.blocks[channel]);
        } else {
            run<false>(sweep, poles, mix.blocks[channel]);
        }
    }
}

/// A circuit starts from its own noise, which at a low cutoff would take seconds. This starts it at nearly full swing.
void Ladder::start_oscillating(Mask lanes, Vec range, Poles& poles) {
    const Vec size = abs(poles[0]) + abs(poles[1]) + abs(poles[2]) + abs(poles[3]);
    poles[0] += only(lanes & (size < 1e-4F), 0.55F * range);
}

template <bool Steep>
void Ladder::run(Sweep sweep, Poles& state, Block& block) {
    Poles poles = state;
    for (Vec& x : block) {
        const Vec g = sweep.gain.next();
        const Vec feedback = sweep.feedback.next();
        const Vec range = sweep.range.next();
        const Vec g2 = g * g;
        const Vec g3 = g2 * g;
        // Each later pole gives its share of the saturator's output, plus what the states alone would give.
        const Vec rest = 1.0F - g;
        const Vec second = rest * poles[1];
        const Vec third = g * second + rest * poles[2];
        const Vec fourth = g * third + rest * poles[3];
        const Vec loop = g * feedback;
        const Vec first = (g * x + rest * poles[0]) - loop * fourth;
        const Vec u = clamp(first * (1.0F / (range * (1.0F + loop * g3))), -1.0F, 1.0F);
        const Vec bent = (range * u) * (1.0F - u * u * (1.0F / 3));
        const Poles outputs{first - (loop * g3) * bent, g * bent + second, g2 * bent + third, g3 * bent + fourth};
#pragma GCC unroll 4
        for (int pole = 0; pole < 4; ++pole) poles[pole] = 2.0F * outputs[pole] - poles[pole];
        x = soft_limit(outputs[Steep ? 3 : 1] * sweep.output.next());
    }
    state = poles;
}

RUMORE_KERNEL_END
