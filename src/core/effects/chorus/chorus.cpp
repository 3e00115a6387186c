// Chorus, ensemble, flanger and phaser: a sine sweeps a delay or a row of all-passes, a quarter turn apart on the
// sides.
#include <utility>

#include "core/dsp/gain.h"
#include "core/effects/chorus/phaser.h"
#include "core/effects/chorus/swept_line.h"
#include "core/effects/factories.h"

RUMORE_KERNEL_BEGIN

class Chorus final : public Effect {
public:
    explicit Chorus(float rate)
        : rate_(rate), lines_{SweptLine(kLongestSeconds * rate), SweptLine(kLongestSeconds * rate)} {}

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override;
    void clear() override;
    [[nodiscard]] int tail_frames() const override { return static_cast<int>(2 * kLongestSeconds * rate_); }

private:
    using Mode = chorus::Mode;
    static constexpr float kLongestSeconds = 0.018F;
    static constexpr int kEnsembleTaps = 3;

    /// For each tap, the left and then the right side's.
    using Sweeps = std::array<float, 16>;

    bool follow_mode(Mode wanted);
    [[nodiscard]] Sweeps sweeps_at(float depth) const;
    template <int Taps>
    void sweep_line(int side, const Sweeps& to, float feedback, const Row& dry, Row& wet);

    Scope scope_{"chorus"};
    Knob mode_knob_ = scope_("mode"), speed_ = scope_("rate"), depth_ = scope_("depth"), feedback_ = scope_("feedback");
    float rate_;
    std::array<SweptLine, 2> lines_;
    Phaser phaser_;
    Mode mode_ = Mode::Chorus;
    Gain presence_;  ///< Of the mode, against the dry signal.
    double phase_ = 0;
    std::uint64_t last_tick_ = 0;
    Sweeps last_sweeps_{};
    float last_feedback_ = 0;
    float last_gain_ = 1;
    bool started_ = false;
};

void Chorus::render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) {
    // The sweep goes on while the effect sleeps, so that separate notes do not all start at the same place in it.
    const auto ticks = static_cast<double>(controls.tick.number - std::exchange(last_tick_, controls.tick.number));
    phase_ += ticks * kTick * controls[speed_] / rate_;
    phase_ -= std::floor(phase_);

    const bool new_mode = follow_mode(controls.settings.choice<Mode>(mode_knob_));
    const float last_presence = presence_.value();
    const float presence = presence_.advance();
    const float feedback = controls[feedback_] * presence;
    // Noise comes out as loud at any feedback.
    const float gain = std::sqrt(1 - feedback * feedback) * presence;
    const Sweeps sweeps = sweeps_at(controls[depth_]);
    if (new_mode) last_sweeps_ = sweeps;
    if (!std::exchange(started_, true)) {
        last_feedback_ = feedback;
        last_gain_ = gain;
    }

    if (mode_ == Mode::Phaser) {
        phaser_.render({sweeps[0], sweeps[1]}, rate_, {last_feedback_, (feedback - last_feedback_) / kTick}, dry, wet);
    }
    for (int side = 0; side < 2; ++side) {
        const Row& input = side == 0 ? dry.left : dry.right;
        Row& output = side == 0 ? wet.left : wet.right;
        if (mode_ == Mode::Phaser) {
            // The line is kept full for the next mode.
            for (int frame = 0; frame < kTick; frame += kLanes) lines_[side].write(load(&input[frame]));
        } else if (mode_ == Mode::Ensemble) {
            sweep_line<kEnsembleTaps>(side, sweeps, feedback, input, output);
        } else {
            sweep_line<1>(side, sweeps, feedback, input, output);
        }
    }
    scale(wet, last_gain_, gain);
    if (last_presence < 1 || presence < 1) {
        StereoRow rest = dry;
        scale(rest, 1 - last_presence, 1 - presence);
        add(wet, rest);
    }
    last_sweeps_ = sweeps;
    last_feedback_ = feedback;
    last_gain_ = gain;
}

void Chorus::clear() {
    for (SweptLine& line : lines_) line.clear();
    presence_.move_to(1, 0);
    started_ = false;
}

/// The old mode fades out before the new one fades in, because feedback would repeat a jump between them. Returns true
/// as a mode starts.
bool Chorus::follow_mode(Mode wanted) {
    const int ticks = ticks_in(kGlideSeconds, rate_);
    if (started_ && !presence_.closed()) {
        if (wanted != mode_ && !presence_.closing()) presence_.move_to(0, ticks);
        return false;
    }
    presence_.move_to(1, started_ ? ticks : 0);
    mode_ = wanted;
    phaser_.clear();
    return true;
}

/// Delays in frames, or the phaser's corners in hertz, at the end of the tick.
Chorus::Sweeps Chorus::sweeps_at(float depth) const {
    static constexpr Sweeps kTurns{0, 3 / 12.0F, 4 / 12.0F, 7 / 12.0F, 8 / 12.0F, 11 / 12.0F};
    const auto phase = static_cast<float>(phase_);
    Sweeps sweeps{};
    for (int tap = 0; tap < 2 * (mode_ == Mode::Ensemble ? kEnsembleTaps : 1); tap += kLanes) {
        const Vec turns = load(&kTurns[tap]);
        const Vec swing = depth * sin_turns(phase + turns);
        Vec seconds = 0.012F + 0.005F * swing;
        if (mode_ == Mode::Ensemble) seconds = 0.01F + 0.004F * swing + 0.0003F * depth * sin_turns(12 * phase + turns);
        if (mode_ == Mode::Flanger) seconds = 0.002F * exp2(2.0F * swing);
        store(&sweeps[tap],
              mode_ == Mode::Phaser ? 800.0F * exp2(2.5F * swing) : max(seconds * rate_, SweptLine::kShortest));
    }
    return sweeps;
}

template <int Taps>
void Chorus::sweep_line(int side, const Sweeps& to, float feedback, const Row& dry, Row& wet) {
    SweptLine& line = lines_[side];
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const Vec share = (lane_numbers() + static_cast<float>(frame + 1)) * (1.0F / kTick);
        Vec sum = 0.0F;
        for (int tap = side; tap < 2 * Taps; tap += 2) sum += line.read(mix(last_sweeps_[tap], to[tap], share));
        line.write(load(&dry[frame]) + mix(last_feedback_, feedback, share) * (sum * (1.0F / Taps)));
        store(&wet[frame], sum * (1 / std::sqrt(float{Taps})));
    }
}

std::unique_ptr<Effect> make_chorus(float rate) { return std::make_unique<Chorus>(rate); }

RUMORE_KERNEL_END
