// After Rossi, Presti and Avanzini, "Delia: a noise-based virtual synthesizer": two filtered-noise oscillators,
// in parallel or in series, and their product.
#include "core/sources/delia/oscillator.h"
#include "core/sources/source.h"

RUMORE_KERNEL_BEGIN

class Delia final : public Source {
public:
    explicit Delia(int groups)
        : oscillators_(scope_.each<DeliaOscillator, 2>("osc", groups)), strip_(scope_, groups), states_(groups) {}

    [[nodiscard]] bool swallows_mix(const Settings& settings) const override {
        return oscillators_[0].external(settings) && settings.choice<delia::Input>(input_) == delia::Input::Voice;
    }

    void render(const Voices& voices, Mix& mix) override {
        const Settings& settings = voices.settings;
        const bool consumes_mix = swallows_mix(settings);
        const bool has_mix = consumes_mix && mix.channels > 0;
        if (has_mix) mix.lay_out(Fold());
        if (consumes_mix) mix.channels = 0;
        if (!strip_.on(settings)) return;
        const Strip::Pass pass = strip_.begin(voices, 1.0F, false);

        const bool second_on = settings.on(second_level_) || settings.on(ring_);
        const bool in_series = second_on && oscillators_[1].external(settings);
        const bool first_on = settings.on(first_level_) || settings.on(ring_) || in_series;
        const int oversample = settings.integer(oversample_);
        StereoBlock audio;
        if (first_on && second_on && oscillators_[0].pairs_with(oscillators_[1], voices)) {
            oscillators_[0].render_pair(oscillators_[1], voices, pass, oversample, audio);
        } else {
            SteadyState steady_state{};
            if (!first_on || (consumes_mix && !has_mix)) {
                clear(audio[0]);
            } else if (has_mix) {
                copy(mix.blocks[0], audio[0]);
            } else if (oscillators_[0].external(settings)) {
                for (int frame = 0; frame < kTick; ++frame) audio[0][frame] = voices.tick.input[frame];
            }
            if (first_on) oscillators_[0].render(voices, pass, oversample, audio[0], steady_state);
            if (in_series && voices.fold.flat()) copy(audio[0], audio[1]);
            if (in_series && !voices.fold.flat()) unfold_frames(voices.fold, audio[0], audio[1]);
            if (second_on) oscillators_[1].render(voices, pass, oversample, audio[1], steady_state);
        }
        Block both;
        const Fold layout = combine(voices, pass.fresh, audio[0], second_on ? audio[1] : audio[0], both);
        mix.add(&both, 1, pass.fader, layout);
    }

private:
    static constexpr float kDcHertz = 5;

    struct Gains {
        Line first, second, ring;

        template <bool Moving>
        HWY_INLINE Vec mix(Vec a, Vec b) {
            return a * (first.next<Moving>() + b * ring.next<Moving>()) + b * second.next<Moving>();
        }
    };

    struct State {
        Ramp first, second, ring;
        Vec dc;
        LoneFilter<Vec> lone_dc;
    };

    /// Mixes the oscillators' folded frames, and removes the DC that the ring and the even saturator make. Returns the
    /// layout of the result.
    Fold combine(const Voices& voices, Mask fresh, const Block& first, const Block& second, Block& both) {
        State& state = states_[voices];
        const Gains gains{state.first.to(voices[first_level_], fresh), state.second.to(voices[second_level_], fresh),
                          state.ring.to(voices[ring_], fresh)};
        const float feedback = 1 - 2 * kPi * kDcHertz / voices.tick.rate;
        const Fold fold = voices.fold;
        Block missed;
        const bool fast = missed_by_ramps(voices, first, second, missed);
        state.dc = except(fresh, state.dc);
        const bool moving = gains.first.moves() || gains.second.moves() || gains.ring.moves();
        if (fold.lone() && !moving && !fast) {
            Gains each{{gains.first.value[0]}, {gains.second.value[0]}, {gains.ring.value[0]}};
            for (int at = 0; at < kTick / kLanes; ++at) both[at] = each.mix<false>(first[at], second[at]);
            state.lone_dc.follow(voices.tick, [&](Vec& dc, Vec x) { return without_dc(x, feedback, dc); });
            state.lone_dc.run(state.dc, floats_of(both), both.data());
            return fold;
        }
        state.dc = moving ? sum<true>(gains, feedback, state.dc, fold, first, second, both)
                          : sum<false>(gains, feedback, state.dc, fold, first, second, both);
        for (int frame = 0; fast && frame < kTick; ++frame) both[frame] += missed[frame];
        return {};
    }

    static HWY_INLINE Vec without_dc(Vec x, float feedback, Vec& dc) {
        const Vec y = x - dc;
        dc = one_pole_step(dc, feedback, (1 - feedback) * x);
        return y;
    }

    /// Returns the DC as it stands after the tick.
    template <bool Moving>
    static HWY_INLINE Vec sum(Gains gains, float feedback, Vec dc, Fold fold, const Block& first, const Block& second,
                              Block& both) {
#pragma GCC unroll 4
        for (int frame = 0; frame < kTick; ++frame) {
            const Vec mixed = gains.mix<Moving>(fold.get(first.data(), frame), fold.get(second.data(), frame));
            both[frame] = without_dc(mixed, feedback, dc);
        }
        return dc;
    }

    /// The sound that the three gains' ramps miss of a fast envelope. Returns false if there is none.
    bool missed_by_ramps(const Voices& voices, const Block& first, const Block& second, Block& missed) const {
        bool found = false;
        const auto add = [&](Knob gain, const auto& signal) {
            Block deviation;
            if (!voices.deviation(gain, deviation)) return;
            if (!found) clear(missed);
            found = true;
            for (int frame = 0; frame < kTick; ++frame) missed[frame] += deviation[frame] * signal(frame);
        };
        const auto at = [&](const Block& folded, int frame) { return voices.fold.get(folded.data(), frame); };
        add(first_level_, [&](int frame) { return at(first, frame); });
        add(second_level_, [&](int frame) { return at(second, frame); });
        add(ring_, [&](int frame) { return at(first, frame) * at(second, frame); });
        return found;
    }

    Scope scope_{"delia"};
    Knob first_level_ = scope_("osc/1/level"), second_level_ = scope_("osc/2/level"), ring_ = scope_("ring"),
         input_ = scope_("input"), oversample_ = scope_("oversample");
    std::array<DeliaOscillator, 2> oscillators_;
    Strip strip_;
    PerGroup<State> states_;
};

std::unique_ptr<Source> make_delia(int groups, SourceMemory& /*memory*/) { return std::make_unique<Delia>(groups); }

RUMORE_KERNEL_END
