// After Rittik Wystup, "The Cloud Generator": nine detuned oscillators, a cubic shaper and an elliptic low-pass.
#include "dsp/edge_bank.h"
#include "dsp/oversampler.h"
#include "dsp/saturator.h"
#include "dsp/sine_bank.h"
#include "sources/cloud/elliptic.h"
#include "sources/source.h"
#include "sources/vibrato.h"

RUMORE_KERNEL_BEGIN

class Cloud final : public Source {
public:
    explicit Cloud(int groups) : strip_(scope_, groups), states_(groups) {}

    void render(const Voices& voices, Mix& mix) override {
        if (!strip_.on(voices.settings)) return;
        State& state = states_[voices];
        const Strip::Pass pass = strip_.begin(voices);
        const int channels = state.channels.use(voices.settings.on(width_) && !voices.centred, voices);

        StereoBlock audio;
        const Sines::Sweeps sweeps = advance(voices, pass, state);
        const Mask restart = state.wave == voices.settings.choice<cloud::Wave>(wave_) ? pass.fresh : every_lane();
        state.wave = voices.settings.choice<cloud::Wave>(wave_);
        for (int channel = 0; channel < channels; ++channel) {
            const Vec width = channels == 2 && !voices.centred ? voices[width_] : 0.0F;
            const Sines::Gains gains = channels == 2 ? side_gains(channel == 0 ? width : -width) : unit_gains();
            oscillate(state.wave, sweeps, gains, restart, state.channels[channel], audio[channel]);
        }
        shape(voices, pass.fresh, state, channels, audio);
        if (voices.settings[filter_] != 0) filter(voices, state, channels, audio);
        mix.add(audio.data(), channels, pass.fader);
    }

private:
    static constexpr int kOscillators = 9;
    using Sines = SineBank<kOscillators>;

    /// log2 of V = 1, 1.25, 0.8, 1.5, 0.66, 1.75, 0.57, 2, 0.5.
    static constexpr std::array<float, kOscillators> kOctaves{
        0, 0.321928095F, -0.321928095F, 0.584962501F, -0.59946207F, 0.807354922F, -0.810966176F, 1, -1};
    /// Each side gets both sharp and flat oscillators.
    static constexpr std::array<float, kOscillators> kPans{0, -0.25F, 0.25F, 0.5F, -0.5F, -0.75F, 0.75F, 1, -1};

    struct Channel {
        EdgeState saws;
        Sines sines;
        Oversampler oversampler;
        Elliptic filter;
    };

    struct State {
        std::array<Phasor, kOscillators> phasors;
        Vibrato lfo;
        Ramp drive;
        Attendance filtering;
        EllipticTuning tuning;
        Channels<Channel> channels;
        cloud::Wave wave;
    };

    Sines::Sweeps advance(const Voices& voices, const Strip::Pass& pass, State& state) const {
        const float rate = voices.tick.rate;
        const Vec exponent = 1.0F + 0.01F * voices[lfo_amount_] * state.lfo.next(voices[lfo_rate_], pass, rate);
        const Vec centre = octaves_of(pass.key) * exponent;
        const Vec spread = voices[spread_] * exponent;
        const bool starting = any(pass.fresh);
        Sines::Sweeps sweeps;
        for (int index = 0; index < kOscillators; ++index) {
            const Vec speed = speed_of(exp2(centre + spread * kOctaves[index]), rate);
            if (starting) state.phasors[index].restart(pass.fresh, first_phase(voices, index), speed, pass.onset);
            sweeps[index] = state.phasors[index].advance(speed);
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

    static Sines::Gains unit_gains() {
        Sines::Gains gains;
        for (Vec& gain : gains) gain = 1.0F;
        return gains;
    }

    static Sines::Gains side_gains(Vec width) {
        Sines::Gains gains;
        for (int index = 0; index < kOscillators; ++index) gains[index] = pan_gains(width * kPans[index]).left;
        return gains;
    }

    static void oscillate(cloud::Wave wave, const Sines::Sweeps& sweeps, const Sines::Gains& gains, Mask fresh,
                          Channel& channel, Block& block) {
        if (wave == cloud::Wave::Sine) {
            clear(block);
            channel.sines.add(sweeps, gains, fresh, block);
            return;
        }
        EdgeBank bank(channel.saws, fresh);
        for (int index = 0; index < kOscillators; ++index) {
            bank.add_saw(sweeps[index], only(sweeps[index].speed < 0.495F, gains[index]));
        }
        bank.render(block);
    }

    /// y = cubic(0.2 · drive · x) / min(drive, 1), written so that a moving drive needs no division.
    void shape(const Voices& voices, Mask fresh, State& state, int channels, StereoBlock& audio) const {
        const Vec drive = voices[drive_];
        const Vec old_drive = state.drive.to(drive, fresh).value;
        const Line gain{0.2F * max(old_drive, 1.0F), 0.2F * (max(drive, 1.0F) - max(old_drive, 1.0F))};
        const Line knee{min(old_drive, 1.0F), min(drive, 1.0F) - min(old_drive, 1.0F)};
        const Vec ceiling = 1.0F / min(drive, 1.0F);
        const int factor = voices.settings.integer(oversample_);
        for (int channel = 0; channel < channels; ++channel) {
            Oversampler& oversampler = state.channels[channel].oversampler;
            if (any(fresh)) oversampler.clear(fresh);
            if (voices.settings.moves(drive_)) {
                oversampler.apply(factor, audio[channel], [=](Vec x, int frame) {
                    const Vec bend = knee.value + knee.step * progress(frame);
                    return cubic_clip(x * bend * (gain.value + gain.step * progress(frame))) / bend;
                });
            } else {
                const Vec into = 0.2F * drive;
                oversampler.apply(factor, audio[channel], [=](Vec x, int) { return cubic_clip(x * into) * ceiling; });
            }
        }
    }

    void filter(const Voices& voices, State& state, int channels, StereoBlock& audio) const {
        const Mask fresh = state.filtering.fresh(voices);
        const EllipticSweep start = state.tuning.to(voices[cutoff_], voices.tick.rate, fresh);
        for (int channel = 0; channel < channels; ++channel) {
            Elliptic filter = state.channels[channel].filter;
            EllipticSweep sweep = start;
            filter.clear(fresh);
            for (Vec& x : audio[channel]) x = filter.tick(x, sweep);
            state.channels[channel].filter = filter;
        }
    }

    Scope scope_{"cloud"};
    Knob wave_ = scope_("wave"), spread_ = scope_("spread"), lfo_amount_ = scope_("lfo_amount"),
         lfo_rate_ = scope_("lfo_rate"), drive_ = scope_("drive"), oversample_ = scope_("oversample"),
         filter_ = scope_("filter"), cutoff_ = scope_("cutoff"), phase_ = scope_("phase"), width_ = scope_("width");
    Strip strip_;
    PerGroup<State> states_;
};

std::unique_ptr<Source> make_cloud(int groups, SourceMemory& /*memory*/) {
    sinc_tables();
    return std::make_unique<Cloud>(groups);
}

RUMORE_KERNEL_END
