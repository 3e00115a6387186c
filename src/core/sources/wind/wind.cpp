// After Baroli, Ferrando, Mauri and Passoni, "Synthesis of a wind instrument through Subtractive synthesis":
// three banks of five tapered harmonics and breath noise, through one band-pass.
#include <utility>

#include "core/sources/source.h"
#include "core/sources/vibrato.h"
#include "core/sources/wind/band_pass.h"
#include "core/sources/wind/banks.h"
#include "core/sources/wind/breath.h"
#include "core/sources/wind/solo_bank.h"
#include "core/voice/watch.h"

RUMORE_KERNEL_BEGIN

class Wind final : public Source {
public:
    Wind(int groups, float rate) : noise_design_(rate), strip_(scope_, groups), states_(groups) {}

    void render(const Voices& voices, Mix& mix) override {
        if (!strip_.on(voices.settings)) return;
        State& state = states_[voices];
        const Strip::Pass pass = strip_.begin(voices, kTrim * voices[gain_]);
        if (any(pass.fresh | (pass.key != state.key))) state.hertz = hertz_of(state.key = pass.key);
        const Vec hertz = state.hertz;
        // The banks' phases advance even while they are off, so that they are in phase when they are turned on.
        const Sweep sine = advance(sine_, state.sine, voices, pass, hertz);
        const Sweep saw = advance(saw_, state.saw, voices, pass, hertz);
        const Sweep square = advance(square_, state.square, voices, pass, hertz);

        tune(voices, pass, state);

        // A bank that is turned on in mid-note fades in.
        Block audio;
        if (voices.settings.on(saw_.level) || voices.settings.on(square_.level)) {
            render_edges(voices, saw, square, state, audio);
        } else {
            clear(audio);
        }
        if (voices.settings.on(sine_.level)) add_sine_bank(voices, sine, state, audio);
        const Fold layout = add_breath_and_filter(voices, pass.fresh, state, audio);
        mix.add(&audio, 1, pass.fader, layout);
    }

private:
    /// These bring the default bank, and the noise alone, to the loudness of the other sources.
    static constexpr float kTrim = 0.5F;
    static constexpr float kNoiseTrim = 3;
    static constexpr float kOpeningSeconds = 0.01F;

    struct Bank {
        explicit Bank(const Scope& scope)
            : level(scope("level")),
              taper(scope("taper")),
              rate(scope("vibrato_rate")),
              depth(scope("vibrato_depth")) {}
        Knob level, taper, rate, depth;
        Watch<2> gains{level, taper};
    };

    struct BankState {
        Phasor phasor;
        Vibrato vibrato;
        bool whole;  ///< No harmonic was above Nyquist when the gains were last set.
    };

    struct State {
        Vec key, hertz;
        BankState sine, saw, square;
        SkippedTickDetector edge_resume, sine_resume, noise_resume;
        EdgeState edges;
        WindWaves<false> saws;
        WindWaves<true> squares;
        SoloBank saw_solo, square_solo;
        WindSines sines;
        Breath breath;
        Ramp breath_level;
        Vec age, tuned_key;
        BandPassTuning tuning;
        BandPass filter;
        LoneFilter<BandPass> lone_filter;
    };

    static HWY_INLINE Sweep advance(const Bank& bank, BankState& state, const Voices& voices, const Strip::Pass& pass,
                                    Vec hertz) {
        const Vec vibrato = state.vibrato.next(voices[bank.rate], 0.01F * voices[bank.depth], pass, voices.tick.rate);
        const Vec speed = speed_of(hertz * (1.0F + vibrato), voices.tick.rate);
        if (!any(pass.fresh)) return state.phasor.advance(speed);
        state.phasor.restart(pass.fresh, 0.0F, speed, pass.onset);
        Sweep sweep = state.phasor.advance(speed);
        // A note starts just past its first edge wherever in the tick it falls, so the phase before it is not wrapped.
        const Mask late = pass.onset > 0.0F;
        sweep.from = select(late, -speed * pass.onset, sweep.from);
        sweep.wraps = select(late, round(sweep.from + speed * float{kTick} - sweep.to), sweep.wraps);
        return sweep;
    }

    /// level · 1, r, r², r³, r⁴, but nothing for a silent voice or a harmonic above Nyquist.
    static WindGains tapered(const Bank& bank, const Voices& voices, const Sweep& sweep, Vec level) {
        WindGains gains;
        Vec gain = only(mask_of(voices.active), level);
        for (int index = 0; index < kWindHarmonics; ++index, gain *= voices[bank.taper]) {
            gains[index] = only(sweep.speed * static_cast<float>(index + 1) < kTopSpeed, gain);
        }
        return gains;
    }

    /// True if `tapered` would give what it gave in the last tick.
    static HWY_INLINE bool gains_hold(Bank& bank, BankState& state, const Voices& voices, const Sweep& sweep) {
        const bool whole = (voices.active & lanes_of(sweep.speed * float{kWindHarmonics} >= kTopSpeed)) == 0;
        return std::exchange(state.whole, whole) && whole && bank.gains.still(voices);
    }

    void render_edges(const Voices& voices, const Sweep& saw, const Sweep& square, State& state, Block& audio) {
        const auto saws = [&](EdgeBank& bank, Vec level) {
            if (!gains_hold(saw_, state.saw, voices, saw))
                state.saws.set(voices.fold, tapered(saw_, voices, saw, level));
            state.saws.add(voices.fold, saw, bank);
        };
        const auto squares = [&](EdgeBank& bank, Vec level) {
            if (!gains_hold(square_, state.square, voices, square))
                state.squares.set(voices.fold, tapered(square_, voices, square, level));
            state.squares.add(voices.fold, square, bank);
        };
        Block saw_deviation;
        Block square_deviation;
        const bool saw_solo = state.saw_solo.begin(voices, saw_.level, saw_deviation);
        const bool square_solo = state.square_solo.begin(voices, square_.level, square_deviation);

        if (const Mask fresh = state.edge_resume.fresh(voices); any(fresh)) state.edges.clear(lanes_of(fresh));
        EdgeBank shared(state.edges, voices.active, voices.fresh);
        if (voices.settings.on(saw_.level) && !saw_solo) saws(shared, voices[saw_.level]);
        if (voices.settings.on(square_.level) && !square_solo) squares(shared, voices[square_.level]);
        shared.render(audio);
        if (saw_solo)
            state.saw_solo.add(voices, saw_.level, saw_deviation, [&](EdgeBank& bank) { saws(bank, 1.0F); }, audio);
        if (square_solo)
            state.square_solo.add(
                voices, square_.level, square_deviation, [&](EdgeBank& bank) { squares(bank, 1.0F); }, audio);
    }

    void add_sine_bank(const Voices& voices, const Sweep& sweep, State& state, Block& audio) {
        if (const Mask fresh = state.sine_resume.fresh(voices); any(fresh)) state.sines.clear(voices.fold, fresh);
        if (!gains_hold(sine_, state.sine, voices, sweep))
            state.sines.set(voices.fold, tapered(sine_, voices, sweep, voices[sine_.level]));
        state.sines.add(voices.fold, sweep, voices.fresh, audio);
        Block deviation;
        if (!voices.deviation(sine_.level, deviation)) return;
        // What the ramp misses of a fast envelope comes from a second rendering, at a level of 1.
        WindSines sines{};
        sines.set(voices.fold, tapered(sine_, voices, sweep, 1.0F));
        Block unity;
        clear(unity);
        sines.add(voices.fold, sweep, every_lane(), unity);
        for (int frame = 0; frame < kTick; ++frame) audio[frame] += deviation[frame] * unity[frame];
    }

    /// Returns the layout in which it leaves the frames.
    Fold add_breath_and_filter(const Voices& voices, Mask fresh, State& state, Block& audio) const {
        const bool breathes = voices.settings.on(noise_level_);
        const Line level = breathes ? breath_level(voices, state) : Line{0.0F, 0.0F};
        const auto color = voices.settings.choice<wind::Color>(color_);
        Block deviation;
        const bool fast = breathes && voices.deviation(noise_level_, deviation);
        const bool plain = !fast && !any(fresh);
        BandPassSweep& sweep = state.tuning.sweep;
        if (plain && voices.fold.lone() && !sweep.moving) {
            fold_frames(voices.fold, audio, audio);
            if (breathes) state.breath.add_lone(color, noise_design_, level, audio);
            state.lone_filter.follow(voices.tick, [&](BandPass& probe, Vec x) { return probe.step<false>(sweep, x); });
            state.lone_filter.run(state.filter, floats_of(audio), audio.data());
            return voices.fold;
        }
        const auto filter = [&](const auto& input) { state.filter.apply(sweep, fresh, audio, input); };
        if (plain && breathes) {
            // In one loop, the noise's work hides the latency of the filter's feedback.
            state.breath.render(color, noise_design_, level, filter);
            return {};
        }
        if (breathes && !fast) clear(deviation);
        if (breathes) add_traced_breath(color, level, deviation, state, audio);
        silence_before_onset(voices, audio);
        filter([](Vec x) { return x; });
        return {};
    }

    Line breath_level(const Voices& voices, State& state) const {
        const Mask fresh = state.noise_resume.fresh(voices);
        if (any(fresh)) state.breath.start(fresh, voices.random(noise_level_));
        state.breath_level.last = except(fresh, state.breath_level.last);
        return state.breath_level.to(kNoiseTrim * voices[noise_level_], voices.fresh);
    }

    void add_traced_breath(wind::Color color, Line level, const Block& deviation, State& state, Block& audio) const {
        state.breath.render(color, noise_design_, {1.0F, 0.0F}, [&](const auto& add_noise) {
            for (int frame = 0; frame < kTick; ++frame)
                audio[frame] += add_noise(0.0F) * (level.next() + kNoiseTrim * deviation[frame]);
        });
    }

    void tune(const Voices& voices, const Strip::Pass& pass, State& state) {
        const float rate = voices.tick.rate;
        const Mask changing = pass.fresh | (state.age < kOpeningSeconds * rate + 1) | (voices.key != state.tuned_key);
        if (filter_knobs_.still(voices) && !state.tuning.sweep.moving && !any(changing)) return;
        state.tuned_key = voices.key;
        state.age = min(select(pass.fresh, -pass.onset, state.age) + float{kTick}, rate);
        // It holds for a tick's length, so that it opens alike wherever in the tick a note falls.
        const Vec opened = min(max(state.age, float{kTick}) * (1 / (kOpeningSeconds * rate)), 1.0F);
        const Vec octaves = voices.tracked(keytrack_) * (1.0F / 12) + opened * log2(10.0F * voices[smooth_]);
        state.tuning.move_to(0.1F * voices[frequency_] * exp2(octaves), voices[bandwidth_], rate, pass.fresh);
    }

    Scope scope_{"wind"};
    Bank sine_{scope_.inside("sine")}, saw_{scope_.inside("saw")}, square_{scope_.inside("square")};
    Knob noise_level_ = scope_("noise/level"), color_ = scope_("noise/color"), frequency_ = scope_("filter/frequency"),
         bandwidth_ = scope_("filter/bandwidth"), gain_ = scope_("filter/gain"), smooth_ = scope_("filter/smooth"),
         keytrack_ = scope_("filter/keytrack");
    Watch<4> filter_knobs_{frequency_, bandwidth_, smooth_, keytrack_};
    NoiseFilterDesign noise_design_;
    Strip strip_;
    PerGroup<State> states_;
};

std::unique_ptr<Source> make_wind(int groups, SourceMemory& memory) {
    sinc_tables();
    return std::make_unique<Wind>(groups, memory.rate);
}

RUMORE_KERNEL_END
