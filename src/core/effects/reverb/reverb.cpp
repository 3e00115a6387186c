// A feedback delay network after Jot and Chaigne, "Digital Delay Networks for Designing Artificial Reverberators":
// sixteen slowly wandering lines joined by a Hadamard matrix, behind all-passes that smear each attack.
#include <utility>
#include <vector>

#include "core/effects/factories.h"
#include "core/effects/reverb/low_cut.h"
#include "core/effects/reverb/predelay.h"
#include "core/effects/reverb/tick_line.h"

RUMORE_KERNEL_BEGIN

class Reverb final : public Effect {
public:
    explicit Reverb(float rate);

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override;
    void clear() override;
    [[nodiscard]] int tail_frames() const override { return tail_frames_ + predelay_.frames(); }

private:
    static constexpr int kLines = 16;
    using Rows = std::array<Row, kLines>;

    struct Diffuser {
        TickLine line;
        float delay;
    };

    struct Loop {
        TickLine line;
        float delay = 0;   ///< As last read.
        float wander = 0;  ///< Phase, 0..1.
        float gain = 0;
        float pole = 0;
        float damped = 0;
    };

    void tune(const PartControls& controls);
    [[nodiscard]] float length(int index) const;
    Row diffuse(Row row, int side);
    void read_loops(Rows& rows);

    Scope scope_{"reverb"};
    Knob size_ = scope_("size"), decay_ = scope_("decay"), damping_ = scope_("damping"),
         predelay_time_ = scope_("predelay"), low_cut_hertz_ = scope_("low_cut");
    float rate_;
    int tail_frames_;
    LowCut low_cut_;
    Predelay predelay_;
    std::vector<Diffuser> diffusers_;
    std::vector<Loop> loops_;
    std::array<float, 3> tuned_for_{};
    float scale_ = 0;
    float input_gain_ = 0;
    float last_input_gain_ = 0;
    bool started_ = false;
};

namespace {

/// At size 0.5. Primes in tenths of a millisecond, so that no two lines share their resonances.
constexpr std::array<float, 16> kLoopSeconds{0.0233F, 0.0599F, 0.0353F, 0.0877F, 0.0277F, 0.0701F, 0.0431F, 0.0521F,
                                             0.0811F, 0.0311F, 0.0557F, 0.0251F, 0.0647F, 0.0389F, 0.0757F, 0.0479F};
/// Left, then right.
constexpr std::array<float, 8> kDiffuserSeconds{0.0047F, 0.0073F, 0.0107F, 0.0151F, 0.0053F, 0.0067F, 0.0113F, 0.0139F};
constexpr float kDiffusion = 0.6F;
constexpr float kLargestScale = 3;
constexpr float kWanderSeconds = 0.00025F;
/// How far a line's length may move in a tick, in frames, before fading between two readings would be heard.
constexpr float kFastestChange = 4;
constexpr float kTrebleHertz = 4000;

/// With a quarter of the gain taken elsewhere, this loses no energy.
template <std::size_t Count>
void hadamard(std::array<Row, Count>& rows) {
    for (std::size_t span = 1; span < Count; span *= 2) {
        for (std::size_t first = 0; first < Count; ++first) {
            if ((first & span) != 0) continue;
            const Row a = rows[first];
            const Row b = rows[first + span];
            for (int frame = 0; frame < kTick; ++frame) rows[first][frame] = a[frame] + b[frame];
            for (int frame = 0; frame < kTick; ++frame) rows[first + span][frame] = a[frame] - b[frame];
        }
    }
}

/// The pole of the one-pole low-pass whose gain is `gain` at the angle `omega`.
float pole_for(float gain, float omega) {
    const float power = gain * gain;
    if (power > 0.99999F) return 0;
    const float middle = (1 - power * std::cos(omega)) / (1 - power);
    return middle - std::sqrt(middle * middle - 1);
}

}  // namespace

Reverb::Reverb(float rate) : rate_(rate), tail_frames_(static_cast<int>(0.4F * rate)), predelay_(rate) {
    for (const float seconds : kDiffuserSeconds)
        diffusers_.push_back({TickLine(seconds * rate), std::round(seconds * rate)});
    for (const float seconds : kLoopSeconds)
        loops_.push_back({TickLine((seconds * kLargestScale + kWanderSeconds) * rate)});
}

void Reverb::render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) {
    tune(controls);
    StereoRow sent = dry;
    low_cut_.process(controls[low_cut_hertz_], rate_, sent);
    predelay_.process(controls[predelay_time_], sent);
    std::array<Row, 2> input{diffuse(sent.left, 0), diffuse(sent.right, 1)};
    for (Row& side : input) scale(side, last_input_gain_, input_gain_);
    last_input_gain_ = input_gain_;

    Rows rows;
    read_loops(rows);
    hadamard(rows);
    // Any two rows of the matrix are unrelated mixes of all the lines.
    wet = {rows[5], rows[10]};
    for (int index = 0; index < kLines; ++index) {
        const float sign = (0x6A39 >> index & 1) != 0 ? 1.0F : -1.0F;
        for (int frame = 0; frame < kTick; ++frame) rows[index][frame] += sign * input[index % 2][frame];
        loops_[index].line.write(rows[index]);
    }
}

void Reverb::clear() {
    low_cut_.clear();
    predelay_.clear();
    for (Diffuser& diffuser : diffusers_) diffuser.line.clear();
    for (Loop& loop : loops_) {
        loop.line.clear();
        loop.damped = 0;
    }
    started_ = false;
}

void Reverb::tune(const PartControls& controls) {
    const std::array wanted{controls[size_], controls[decay_], controls[damping_]};
    if (started_ && wanted == tuned_for_) return;
    tuned_for_ = wanted;
    const auto [size, decay, damping] = wanted;
    scale_ = std::pow(kLargestScale, 2 * size - 1);
    float kept_power = 0;
    for (int index = 0; index < kLines; ++index) {
        Loop& loop = loops_[index];
        const float loss = -3 * std::numbers::ln10_v<float> * kLoopSeconds[index] * scale_ / decay;
        const float gain = std::exp(loss);
        loop.gain = gain / 4;
        // The treble's decay time is decay / (1 + 9 · damping²).
        loop.pole = pole_for(std::max(std::exp(9 * damping * damping * loss), 0.2F),
                             2 * kPi * std::min(kTrebleHertz / rate_, 0.4F));
        kept_power += gain * gain / kLines;
        if (started_) continue;
        loop.delay = length(index);
        loop.wander = static_cast<float>(index) / kLines;
    }
    // A steady noise comes out as loud as it went in, whatever the decay.
    input_gain_ = std::sqrt((1 - kept_power) / std::max(kept_power, 0.01F));
    if (!started_) last_input_gain_ = input_gain_;
    started_ = true;
}

float Reverb::length(int index) const { return kLoopSeconds[index] * scale_ * rate_; }

Row Reverb::diffuse(Row row, int side) {
    for (Diffuser& diffuser : std::span(diffusers_).subspan(static_cast<std::size_t>(side) * 4, 4)) {
        const Row past = diffuser.line.read(diffuser.delay);
        Row stored;
        for (int frame = 0; frame < kTick; ++frame) {
            stored[frame] = row[frame] + kDiffusion * past[frame];
            row[frame] = past[frame] - kDiffusion * stored[frame];
        }
        diffuser.line.write(stored);
    }
    return row;
}

void Reverb::read_loops(Rows& rows) {
    for (int index = 0; index < kLines; ++index) {
        Loop& loop = loops_[index];
        loop.wander += (0.31F + 0.043F * static_cast<float>(index)) * kTick / rate_;
        if (loop.wander >= 1) loop.wander -= 1;
        const float x = 2 * loop.wander - 1;
        const float wanted = length(index) + kWanderSeconds * rate_ * 4 * x * (1 - std::abs(x));
        const Row from = loop.line.read(loop.delay);
        loop.delay += std::clamp(wanted - loop.delay, -kFastestChange, kFastestChange);
        const Row to = loop.line.read(loop.delay);
        for (int frame = 0; frame < kTick; ++frame) {
            const float share = static_cast<float>(frame + 1) / kTick;
            rows[index][frame] = (from[frame] + (to[frame] - from[frame]) * share) * (loop.gain * (1 - loop.pole));
        }
    }
    // Frame by frame across the lines, so that the sixteen filters do not wait on themselves.
    for (int frame = 0; frame < kTick; ++frame) {
        for (int index = 0; index < kLines; ++index) {
            Loop& loop = loops_[index];
            rows[index][frame] = loop.damped = rows[index][frame] + loop.pole * loop.damped;
        }
    }
}

std::unique_ptr<Effect> make_reverb(float rate) { return std::make_unique<Reverb>(rate); }

RUMORE_KERNEL_END
