// After Rittik Wystup, "The Cloud Generator": nine detuned oscillators, a cubic shaper and an elliptic low-pass.
#include <utility>

#include "core/dsp/edge_bank.h"
#include "core/dsp/oversampler.h"
#include "core/dsp/sine_bank.h"
#include "core/sources/cloud/elliptic.h"
#include "core/sources/cloud/shaper.h"
#include "core/sources/source.h"
#include "core/sources/vibrato.h"

RUMORE_KERNEL_BEGIN

class Cloud final : public Source {
public:
    explicit Cloud(int groups) : strip_(scope_, groups), states_(groups) {}

    void render(const Voices& voices, Mix& mix) override {
        if (!strip_.on(voices.settings)) return;
        State& state = states_[voices];
        const Strip::Pass pass = strip_.begin(voices);
        const int channels = state.channels.use(voices.settings.on(width_) && !voices.centred, voices);

        const Switches switches{voices.settings.choice<cloud::Wave>(wave_), voices.settings[filter_] != 0};
        const Switches old = std::exchange(state.switches, switches);
        const Mask new_wave = switches.wave == old.wave ? pass.fresh : every_lane();
        const Tone tone = tone_of(voices, pass.fresh, switches.filter && !old.filter, state);
        const Sweeps sweeps = advance(voices, pass, state);

        StereoBlock audio;
        for (int side = 0; side < channels; ++side) {
            Channel& channel = state.channels[side];
            const Vec width = voices.centred ? 0.0F : voices[width_];
            const Gains gains = channels == 2 ? side_gains(side == 0 ? width : -width) : unit_gains();
            if (switches.wave == cloud::Wave::Saw) {
                render_saws(sweeps, gains, new_wave, channel.saws, audio[side]);
            } else {
                render_sines(sweeps, gains, new_wave, channel.sines, audio[side]);
            }
            if (voices.settings.moves(drive_)) {
                shape_and_filter(tone, MovingShaper{tone.drive}, channel, audio[side]);
            } else {
                shape_and_filter(tone, SteadyShaper(voices[drive_]), channel, audio[side]);
            }
        }
        mix.add(audio.data(), channels, pass.fader);
    }

private:
    static constexpr int kOscillators = 9;
    using Sines = SineBank<kOscillators>;
    using Gains = Sines::Each;
    using Sweeps = std::array<Sweep, kOscillators>;

    /// Each side gets both sharp and flat oscillators.
    static constexpr std::array<float, kOscillators> kPans{0, -0.25F, 0.25F, 0.5F, -0.5F, -0.75F, 0.75F, 1, -1};

    struct Channel {
        EdgeState saws;
        Sines sines;
        Oversampler oversampler;
        Elliptic filter;
    };

    struct Switches {
        cloud::Wave wave;
        bool filter;
    };

    /// What the shaper and the filter do in one tick.
    struct Tone {
        Mask fresh;
        Line drive;
        int oversample;
        bool filter;
        bool filter_came_on;
        EllipticSweep sweep;
    };

    struct State {
        std::array<Phasor, kOscillators> phasors;
        Vibrato lfo;
        Ramp drive;
        EllipticTuning tuning;
        Channels<Channel> channels;
        Switches switches;
    };

    /// log2 of each oscillator's ratio. It is worked out again only when a ratio has changed.
    const std::array<Vec, kOscillators>& ratio_octaves(const Voices& voices) {
        Mask changed = mask_of(0);
#pragma GCC unroll 9
        for (int index = 0; index < kOscillators; ++index)
            changed = changed | (voices[ratio_[index]] != ratios_[index]);
        if (!any(changed)) return octaves_;
        for (int index = 0; index < kOscillators; ++index) {
            ratios_[index] = voices[ratio_[index]];
            octaves_[index] = log2(ratios_[index]);
        }
        return octaves_;
    }

    Sweeps advance(const Voices& voices, const Strip::Pass& pass, State& state) {
        const float rate = voices.tick.rate;
        const Vec exponent = 1.0F + 0.01F * voices[lfo_amount_] * state.lfo.next(voices[lfo_rate_], pass, rate);
        const Vec centre = octaves_of(pass.key) * exponent;
        const Vec spread = voices[spread_] * exponent;
        const std::array<Vec, kOscillators>& octaves = ratio_octaves(voices);
        std::array<Vec, kOscillators> speeds;
#pragma GCC unroll 9
        for (int index = 0; index < kOscillators; ++index) {
            speeds[index] = speed_of(exp2(centre + spread * octaves[index]), rate);
        }
        if (any(pass.fresh)) {
            for (int index = 0; index < kOscillators; ++index) {
                state.phasors[index].restart(pass.fresh, first_phase(voices, index), speeds[index], pass.onset);
            }
        }
        Sweeps sweeps;
#pragma GCC unroll 9
        for (int index = 0; index < kOscillators; ++index) {
            sweeps[index] = state.phasors[index].advance(speeds[index]);
            sweeps[index].wraps = only(mask_of(voices.active), sweeps[index].wraps);
        }
        return sweeps;
    }

    [[nodiscard]] Vec first_phase(const Voices& voices, int index) const {
        if (voices.settings.choice<cloud::Phase>(phase_) == cloud::Phase::Random) {
            return unipolar(voices.random(phase_, static_cast<std::uint32_t>(index)));
        }
        // Where each wave rises through 0.
        return voices.settings.choice<cloud::Wave>(wave_) == cloud::Wave::Saw ? 0.5F : 0.0F;
    }

    static Gains unit_gains() {
        Gains gains;
        for (Vec& gain : gains) gain = 1.0F;
        return gains;
    }

    static Gains side_gains(Vec width) {
        Gains gains;
        for (int index = 0; index < kOscillators; ++index) gains[index] = pan_gains(width * kPans[index]).left;
        return gains;
    }

    static void render_saws(const Sweeps& sweeps, const Gains& gains, Mask fresh, EdgeState& saws, Block& block) {
        EdgeBank bank(saws, fresh);
        for (int index = 0; index < kOscillators; ++index) {
            bank.add_saw(sweeps[index], only(sweeps[index].speed < kTopSpeed, gains[index]));
        }
        bank.render(block);
    }

    static void render_sines(const Sweeps& sweeps, const Gains& gains, Mask fresh, Sines& sines, Block& block) {
        clear(block);
        sines.add([&](int index) { return Sine{sweeps[index].from, sweeps[index].speed}; }, gains, fresh, block);
    }

    Tone tone_of(const Voices& voices, Mask fresh, bool filter_came_on, State& state) const {
        const bool filter = state.switches.filter;
        const Mask jump = filter_came_on ? every_lane() : fresh;
        return {fresh,
                state.drive.to(voices[drive_], fresh),
                voices.settings.integer(oversample_),
                filter,
                filter_came_on,
                filter ? state.tuning.to(voices[cutoff_], voices.tick.rate, jump) : EllipticSweep{}};
    }

    template <class Shaper>
    static void shape_and_filter(const Tone& tone, const Shaper& shaper, Channel& channel, Block& block) {
        if (tone.filter_came_on) channel.filter.set_steady_state(shaper(block[0], 0));
        if (any(tone.fresh)) {
            channel.oversampler.clear(tone.fresh);
            channel.filter.clear(tone.fresh);
        }
        if (tone.filter && tone.oversample == 1) {
            // In one loop, the shaper's work hides the latency of the filter's feedback.
            channel.filter.apply(tone.sweep, block, shaper);
            return;
        }
        channel.oversampler.apply(tone.oversample, block, shaper);
        if (tone.filter) channel.filter.apply(tone.sweep, block, [](Vec x, int) { return x; });
    }

    Scope scope_{"cloud"};
    Knob wave_ = scope_("wave"), spread_ = scope_("spread"), lfo_amount_ = scope_("lfo_amount"),
         lfo_rate_ = scope_("lfo_rate"), drive_ = scope_("drive"), oversample_ = scope_("oversample"),
         filter_ = scope_("filter"), cutoff_ = scope_("cutoff"), phase_ = scope_("phase"), width_ = scope_("width");
    std::array<Knob, kOscillators> ratio_ = scope_.each<Knob, kOscillators>("ratio");
    std::array<Vec, kOscillators> ratios_{};
    std::array<Vec, kOscillators> octaves_{};
    Strip strip_;
    PerGroup<State> states_;
};

std::unique_ptr<Source> make_cloud(int groups, SourceMemory& /*memory*/) {
    sinc_tables();
    return std::make_unique<Cloud>(groups);
}

RUMORE_KERNEL_END
