// After Rittik Wystup, "The Cloud Generator": nine detuned oscillators, a cubic shaper and an elliptic low-pass.
#include <algorithm>
#include <utility>

#include "core/dsp/lone_filter.h"
#include "core/dsp/oversampler.h"
#include "core/sources/cloud/elliptic.h"
#include "core/sources/cloud/oscillators.h"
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
        CloudOscillators::Sweeps sweeps;
        advance(voices, pass, channels, state, sweeps);

        StereoBlock audio;
        for (int side = 0; side < channels; ++side) {
            Channel& channel = state.channels[side];
            if (switches.wave == cloud::Wave::Saw) {
                state.oscillators.render_saws(sweeps, side, voices, new_wave, channel.saws, audio[side]);
            } else {
                state.oscillators.render_sines(sweeps, side, new_wave, channel.sines, audio[side]);
            }
        }
        const Fold layout =
            shape_and_filter(voices, pass.fresh, switches.filter && !old.filter, channels, state, audio);
        mix.add(audio.data(), channels, pass.fader, layout);
    }

private:
    static constexpr int kOscillators = CloudOscillators::kCount;

    struct Channel {
        EdgeState saws;
        CloudOscillators::Sines sines;
        Oversampler oversampler;
        Elliptic filter;
    };

    struct Switches {
        cloud::Wave wave;
        bool filter;
    };

    struct State {
        Switches switches;
        Vibrato lfo;
        Ramp drive;
        CloudOscillators oscillators;
        EllipticTuning tuning;
        LoneFilter<Elliptic> lone_filter;
        Channels<Channel> channels;
    };

    void advance(const Voices& voices, const Strip::Pass& pass, int channels, State& state,
                 CloudOscillators::Sweeps& sweeps) {
        CloudOscillators& oscillators = state.oscillators;
        const float rate = voices.tick.rate;
        const bool starting = any(pass.fresh);
        const bool stirred = voices.stirred || starting;
        if (stirred) ratios_move_ = std::ranges::any_of(ratio_, [&](Knob knob) { return voices.settings.moves(knob); });
        if (stirred || ratios_move_) oscillators.set_ratios(voices, ratio_);
        oscillators.place(voices, channels, voices.centred ? 0.0F : voices[width_]);
        const Vec exponent = 1.0F + state.lfo.next(voices[lfo_rate_], 0.01F * voices[lfo_amount_], pass, rate);
        oscillators.tune(octaves_of(pass.key) * exponent, voices[spread_] * exponent, rate);
        if (starting) oscillators.start(pass, [&](int index) { return first_phase(voices, index); });
        oscillators.advance(sweeps);
    }

    [[nodiscard]] Vec first_phase(const Voices& voices, int index) const {
        if (voices.settings.choice<cloud::Phase>(phase_) == cloud::Phase::Random) {
            return unipolar(voices.random(phase_, static_cast<std::uint32_t>(index)));
        }
        // Where each wave rises through 0.
        return voices.settings.choice<cloud::Wave>(wave_) == cloud::Wave::Saw ? 0.5F : 0.0F;
    }

    /// Returns the layout in which it leaves the frames.
    Fold shape_and_filter(const Voices& voices, Mask fresh, bool filter_came_on, int channels, State& state,
                          StereoBlock& audio) const {
        const bool filter = state.switches.filter;
        const int oversample = voices.settings.integer(oversample_);
        const Line drive = state.drive.to(voices[drive_], fresh);
        for (int side = 0; (filter_came_on || any(fresh)) && side < channels; ++side) {
            Channel& channel = state.channels[side];
            if (filter_came_on) channel.filter.set_steady_state(CloudShaper(drive.value + drive.step)(audio[side][0]));
            channel.oversampler.clear(fresh);
            channel.filter.clear(fresh);
        }
        if (filter) state.tuning.move_to(voices[cutoff_], voices.tick.rate, filter_came_on ? every_lane() : fresh);
        const EllipticSweep& sweep = state.tuning.sweep;
        Elliptic* const left = &state.channels[0].filter;
        const bool lone = filter && voices.fold.lone() && !sweep.moving && !filter_came_on && !any(fresh);
        if (filter && !lone && channels == 1 && oversample == 1 && !drive.moves()) {
            // In one loop, the shaper's work hides the latency of the filter's feedback.
            Elliptic::apply<1>(sweep, {left}, audio.data(), CloudShaper(drive.value));
            return {};
        }
        const Fold layout = filter && !lone ? Fold() : voices.fold;
        for (int side = 0; side < channels; ++side) {
            state.channels[side].oversampler.apply(oversample, voices.fold, Fold(), layout, audio[side],
                                                   [&](const FoldedSamples& samples) { shape(drive, samples); });
        }
        const auto shaped = [](Vec x) { return x; };
        if (lone) {
            state.lone_filter.follow(voices.tick, [&](Elliptic& probe, Vec x) { return probe.tick(x, sweep); });
            for (int side = 0; side < channels; ++side)
                state.lone_filter.run(state.channels[side].filter, floats_of(audio[side]), audio[side].data());
        } else if (filter && channels == 1) {
            Elliptic::apply<1>(sweep, {left}, audio.data(), shaped);
        } else if (filter) {
            Elliptic::apply<2>(sweep, {left, &state.channels[1].filter}, audio.data(), shaped);
        }
        return layout;
    }

    static void shape(const Line& drive, const FoldedSamples& samples) {
        const Vec from = samples.fold.repeat(drive.value);
        if (!drive.moves()) return samples.apply(CloudShaper(from));
        const Vec change = samples.fold.repeat(drive.step) * float{kTick};
        samples.apply_moving([=](Vec x, Vec progress) { return CloudShaper(from + change * progress)(x); });
    }

    Scope scope_{"cloud"};
    Knob wave_ = scope_("wave"), spread_ = scope_("spread"), lfo_amount_ = scope_("lfo_amount"),
         lfo_rate_ = scope_("lfo_rate"), drive_ = scope_("drive"), oversample_ = scope_("oversample"),
         filter_ = scope_("filter"), cutoff_ = scope_("cutoff"), phase_ = scope_("phase"), width_ = scope_("width");
    std::array<Knob, kOscillators> ratio_ = scope_.each<Knob, kOscillators>("ratio");
    bool ratios_move_ = false;
    Strip strip_;
    PerGroup<State> states_;
};

std::unique_ptr<Source> make_cloud(int groups, SourceMemory& /*memory*/) {
    sinc_tables();
    return std::make_unique<Cloud>(groups);
}

RUMORE_KERNEL_END
