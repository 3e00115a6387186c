// After Baroli, Ferrando, Mauri and Passoni, "Synthesis of a wind instrument through Subtractive synthesis":
// three banks of five tapered harmonics and breath noise, through one band-pass.
#include "core/sources/source.h"
#include "core/sources/vibrato.h"
#include "core/sources/wind/band_pass.h"
#include "core/sources/wind/banks.h"
#include "core/sources/wind/breath.h"
#include "core/sources/wind/solo_bank.h"

RUMORE_KERNEL_BEGIN

class Wind final : public Source {
public:
    Wind(int groups, float rate) : noise_design_(rate), strip_(scope_, groups), states_(groups) {}

    void render(const Voices& voices, Mix& mix) override {
        if (!strip_.on(voices.settings)) return;
        State& state = states_[voices];
        const Strip::Pass pass = strip_.begin(voices, kTrim * voices[gain_]);
        const Vec hertz = hertz_of(pass.key);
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
        add_breath_and_filter(voices, pass.fresh, state, audio);
        mix.add(&audio, 1, pass.fader);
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
    };

    struct BankState {
        Phasor phasor;
        Vibrato vibrato;
    };

    struct State {
        BankState sine, saw, square;
        SkippedTickDetector edge_resume, sine_resume, noise_resume;
        EdgeState edges;
        SoloBank saw_solo, square_solo;
        SineBank<kWindHarmonics> sines;
        Breath breath;
        Ramp breath_level;
        Vec age;
        BandPassTuning tuning;
        BandPass filter;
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

    void render_edges(const Voices& voices, const Sweep& saw, const Sweep& square, State& state, Block& audio) const {
        const auto saws = [&](EdgeBank& bank, Vec level) {
            add_waves<false>(voices.fold, saw, tapered(saw_, voices, saw, level), bank);
        };
        const auto squares = [&](EdgeBank& bank, Vec level) {
            add_waves<true>(voices.fold, square, tapered(square_, voices, square, level), bank);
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

    void add_sine_bank(const Voices& voices, const Sweep& sweep, State& state, Block& audio) const {
        if (const Mask fresh = state.sine_resume.fresh(voices); any(fresh)) state.sines.clear(voices.fold, fresh);
        add_sines(voices.fold, sweep, tapered(sine_, voices, sweep, voices[sine_.level]), voices.fresh, state.sines,
                  audio);
        Block deviation;
        if (!voices.deviation(sine_.level, deviation)) return;
        // What the ramp misses of a fast envelope comes from a second rendering, at a level of 1.
        SineBank<kWindHarmonics> sines{};
        Block unity;
        clear(unity);
        add_sines(voices.fold, sweep, tapered(sine_, voices, sweep, 1.0F), every_lane(), sines, unity);
        for (int frame = 0; frame < kTick; ++frame) audio[frame] += deviation[frame] * unity[frame];
    }

    void add_breath_and_filter(const Voices& voices, Mask fresh, State& state, Block& audio) const {
        const auto filter = [&](const auto& input) { state.filter.apply(state.tuning.sweep, fresh, audio, input); };
        if (voices.settings.on(noise_level_)) {
            const Line level = breath_level(voices, state);
            const auto color = voices.settings.choice<wind::Color>(color_);
            Block deviation;
            const bool fast = voices.deviation(noise_level_, deviation);
            // In one loop, the noise's work hides the latency of the filter's feedback.
            if (!fast && !any(fresh)) return state.breath.render(color, noise_design_, level, filter);
            if (!fast) clear(deviation);
            add_traced_breath(color, level, deviation, state, audio);
        }
        silence_before_onset(voices, audio);
        filter([](Vec x) { return x; });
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

    void tune(const Voices& voices, const Strip::Pass& pass, State& state) const {
        const float rate = voices.tick.rate;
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
    NoiseFilterDesign noise_design_;
    Strip strip_;
    PerGroup<State> states_;
};

std::unique_ptr<Source> make_wind(int groups, SourceMemory& memory) {
    sinc_tables();
    return std::make_unique<Wind>(groups, memory.rate);
}

RUMORE_KERNEL_END
