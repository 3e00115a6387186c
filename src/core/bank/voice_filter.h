#pragma once

#include "core/dsp/svf.h"
#include "core/voice/mix.h"
#include "core/voice/parameters.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

class VoiceFilter {
public:
    VoiceFilter(const Scope& scope, int groups)
        : type_(scope("type")),
          slope_(scope("slope")),
          cutoff_(scope("cutoff")),
          resonance_(scope("resonance")),
          keytrack_(scope("keytrack")),
          states_(groups) {}

    [[nodiscard]] bool on(const Settings& settings) const { return settings[type_] != 0; }

    void process(const Voices& voices, Mix& mix) {
        if (!on(voices.settings)) return;
        State& state = states_[voices];
        const Mask fresh = state.skipped_ticks.fresh(voices);
        const int channels = state.channels.use(mix.channels == 2, voices);
        if (channels == 2) mix.widen();

        const Vec g = filter_gain(voices[cutoff_] * exp2(voices.tracked(keytrack_) * (1.0F / 12)), voices.tick.rate);
        // Full resonance takes the gain at the cutoff from −3 dB to 24 dB.
        const Vec sharpening = exp2(voices[resonance_] * -4.4866F);
        const bool steep = voices.settings.integer(slope_) == 24;
        const Sweeps sweeps{state.tunings[0].to(g, kSteepDamping[0], fresh),
                            state.tunings[1].to(g, sharpening * (steep ? kSteepDamping[1] : kGentleDamping), fresh)};
        const auto type = voices.settings.choice<engine::FilterType>(type_);
        for (int channel = 0; channel < channels; ++channel) {
            Stages& stages = state.channels[channel];
            stages[0].clear(steep ? fresh : every_lane());
            stages[1].clear(fresh);
            if (steep) {
                run<true>(type, sweeps, stages, mix.blocks[channel]);
            } else {
                run<false>(type, sweeps, stages, mix.blocks[channel]);
            }
        }
    }

private:
    /// 1/Q of the Butterworth sections.
    static constexpr float kGentleDamping = std::numbers::sqrt2_v<float>;
    static constexpr std::array kSteepDamping{1.847759F, 0.765367F};

    using Stages = std::array<Svf, 2>;
    using Sweeps = std::array<SvfSweep, 2>;

    struct State {
        SkippedTickDetector skipped_ticks;
        std::array<SvfTuning, 2> tunings;
        Channels<Stages> channels;
    };

    template <bool Steep>
    static void run(engine::FilterType type, const Sweeps& sweeps, Stages& stages, Block& block) {
        switch (type) {
        case engine::FilterType::Lowpass: return run<Steep, Response::Lowpass>(sweeps, stages, block);
        case engine::FilterType::Bandpass: return run<Steep, Response::Bandpass>(sweeps, stages, block);
        case engine::FilterType::Highpass: return run<Steep, Response::Highpass>(sweeps, stages, block);
        default: return run<Steep, Response::Notch>(sweeps, stages, block);
        }
    }

    template <bool Steep, Response Kind>
    static void run(Sweeps sweeps, Stages& state, Block& block) {
        Stages stages = state;
        if constexpr (Steep) {
            // The second stage works a frame behind the first, so that neither waits for the other.
            Vec between = step<Kind>(block[0], sweeps[0], stages[0]);
            for (int frame = 1; frame < kTick; ++frame) {
                block[frame - 1] = step<Kind>(between, sweeps[1], stages[1]);
                between = step<Kind>(block[frame], sweeps[0], stages[0]);
            }
            block.back() = step<Kind>(between, sweeps[1], stages[1]);
        } else {
            for (Vec& x : block) x = step<Kind>(x, sweeps[1], stages[1]);
        }
        state = stages;
    }

    template <Response Kind>
    static HWY_INLINE Vec step(Vec x, SvfSweep& sweep, Svf& stage) {
        sweep.next();
        return stage.filter<Kind>(Kind == Response::Bandpass ? x * sweep.damping.value : x, sweep);
    }

    Knob type_, slope_, cutoff_, resonance_, keytrack_;
    PerGroup<State> states_;
};

RUMORE_KERNEL_END
