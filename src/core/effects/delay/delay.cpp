#include <utility>
#include <vector>

#include "core/effects/factories.h"

RUMORE_KERNEL_BEGIN

/// A stereo echo. A slowly moving time bends the pitch, as tape would; a leap fades from one time to the other.
class Delay final : public Effect {
public:
    explicit Delay(float rate);

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override;
    void clear() override;
    [[nodiscard]] int tail_frames() const override {
        return static_cast<int>(std::max(delay_, old_delay_)) + 2 * kTick;
    }

private:
    struct Frame {
        float left = 0;
        float right = 0;
    };

    [[nodiscard]] double wanted_delay(const PartControls& controls) const;
    [[nodiscard]] Frame read(double delay) const;

    Scope scope_{"delay"};
    Knob time_ = scope_("time"), sync_ = scope_("sync"), feedback_ = scope_("feedback"), damping_ = scope_("damping"),
         pingpong_ = scope_("pingpong");
    std::vector<Frame> line_;
    int head_ = 0;
    int filled_ = 0;  ///< Anything older reads as silence, so that clearing takes no time.
    double delay_ = 0;
    double old_delay_ = 0;
    float old_share_ = 0;
    float last_feedback_ = 0;
    float crossing_ = 0;  ///< From 0 to 1 as `pingpong` comes on.
    Frame damped_;
};

namespace {

constexpr double kLongestDelaySeconds = 4;

/// The fastest that the time may slide, in frames a tick: an octave down, or a fifth up.
constexpr double kFastestSlide = kTick / 2.0;

}  // namespace

Delay::Delay(float rate) : line_(static_cast<std::size_t>(kLongestDelaySeconds * rate) + kTick) {}

void Delay::render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) {
    const float rate = controls.tick.rate;
    const double wanted = wanted_delay(controls);
    if (filled_ == 0) {
        delay_ = wanted;
        last_feedback_ = controls[feedback_];
    }
    const bool leap = std::abs(wanted - delay_) > kFastestSlide;
    if (leap && old_share_ <= 0) {
        old_delay_ = std::exchange(delay_, wanted);
        old_share_ = 1;
    }
    const double slide = leap ? 0 : (wanted - delay_) / kTick;
    const float feedback_step = (controls[feedback_] - last_feedback_) / kTick;
    const float damping = controls[damping_];
    const float follow = damping > 0 ? 1 - std::exp(-2 * kPi * 500 / (damping * damping * rate)) : 1;
    // The switch glides, or the line would hold a step that comes back with every echo.
    const float pingpong = controls.settings[pingpong_];
    if (filled_ == 0) crossing_ = pingpong;
    const float crossing_step = 1 / (kGlideSeconds * rate);
    const int size = static_cast<int>(line_.size());

    for (int frame = 0; frame < kTick; ++frame) {
        Frame echo = read(delay_ += slide);
        if (old_share_ > 0) {
            const Frame old = read(old_delay_);
            echo = {std::lerp(echo.left, old.left, old_share_), std::lerp(echo.right, old.right, old_share_)};
            old_share_ -= 1 / (kGlideSeconds * rate);
        }
        wet.left[frame] = echo.left;
        wet.right[frame] = echo.right;
        damped_.left += follow * (echo.left - damped_.left);
        damped_.right += follow * (echo.right - damped_.right);
        const float feedback = last_feedback_ += feedback_step;
        const Frame in{dry.left[frame], dry.right[frame]};
        const Frame straight{in.left + feedback * damped_.left, in.right + feedback * damped_.right};
        const Frame crossed{0.5F * (in.left + in.right) + feedback * damped_.right, feedback * damped_.left};
        if (crossing_ == pingpong) {
            line_[head_] = pingpong != 0 ? crossed : straight;
        } else {
            crossing_ = std::clamp(pingpong, crossing_ - crossing_step, crossing_ + crossing_step);
            line_[head_] = {std::lerp(straight.left, crossed.left, crossing_),
                            std::lerp(straight.right, crossed.right, crossing_)};
        }
        head_ = head_ + 1 == size ? 0 : head_ + 1;
        filled_ = std::min(filled_ + 1, size);
    }
}

void Delay::clear() {
    filled_ = 0;
    old_delay_ = 0;
    old_share_ = 0;
    damped_ = {};
}

double Delay::wanted_delay(const PartControls& controls) const {
    const double beats = sync_beats(controls.settings.integer(sync_));
    double frames = beats > 0 ? beats / controls.tick.beats_a_frame : double{controls[time_]} * controls.tick.rate;
    while (frames > kLongestDelaySeconds * controls.tick.rate) frames /= 2;  // still in time
    return frames;
}

Delay::Frame Delay::read(double delay) const {
    const int whole = static_cast<int>(delay);
    const std::array<float, 4> weights = cubic_weights(static_cast<float>(delay - whole));
    Frame sum;
    for (int tap = 0; tap < 4; ++tap) {
        const int age = whole - 1 + tap;
        if (age > filled_) break;
        const Frame& past = line_[age > head_ ? head_ - age + line_.size() : head_ - age];
        sum.left += weights[tap] * past.left;
        sum.right += weights[tap] * past.right;
    }
    return sum;
}

std::unique_ptr<Effect> make_delay(float rate) { return std::make_unique<Delay>(rate); }

RUMORE_KERNEL_END
