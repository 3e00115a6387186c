#include <utility>

#include "core/effects/delay/echo_line.h"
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
    using Frame = EchoLine::Frame;

    /// The loop's settings for one tick.
    struct Loop {
        float follow;  ///< The damping filter's coefficient.
        float feedback_step;
        float crossing_step;
    };

    [[nodiscard]] double wanted_delay(const PartControls& controls) const;
    void read(double slide, float rate, std::span<Frame> echoes);
    void feed_back(const Loop& loop, const StereoRow& dry, int first, std::span<Frame> echoes);

    Scope scope_{"delay"};
    Knob time_ = scope_("time"), sync_ = scope_("sync"), feedback_ = scope_("feedback"), damping_ = scope_("damping"),
         pingpong_ = scope_("pingpong");
    EchoLine line_;
    double delay_ = 0;
    double old_delay_ = 0;
    float old_share_ = 0;
    float last_feedback_ = 0;
    float crossing_ = 0;  ///< From 0 to 1 as `pingpong` comes on.
    Frame damped_{};
};

namespace {

constexpr double kLongestDelaySeconds = 4;

/// The fastest that the time may slide, in frames a tick: an octave down, or a fifth up.
constexpr double kFastestSlide = kTick / 2.0;

}  // namespace

Delay::Delay(float rate) : line_(static_cast<int>(kLongestDelaySeconds * rate) + kTick) {}

void Delay::render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) {
    const float rate = controls.tick.rate;
    const double wanted = wanted_delay(controls);
    const float pingpong = controls.settings[pingpong_];
    if (line_.empty()) {
        delay_ = wanted;
        last_feedback_ = controls[feedback_];
        crossing_ = pingpong;
    }
    const bool leap = std::abs(wanted - delay_) > kFastestSlide;
    if (leap && old_share_ <= 0) {
        old_delay_ = std::exchange(delay_, wanted);
        old_share_ = 1;
    }
    const double slide = leap ? 0 : (wanted - delay_) / kTick;
    const float damping = controls[damping_];
    // The switch glides, or the line would hold a step that comes back with every echo.
    const float fastest_crossing = 1 / (kGlideSeconds * rate);
    const Loop loop{damping > 0 ? 1 - std::exp(-2 * kPi * 500 / (damping * damping * rate)) : 1,
                    (controls[feedback_] - last_feedback_) / kTick,
                    std::clamp((pingpong - crossing_) / kTick, -fastest_crossing, fastest_crossing)};

    // An echo that comes back within the tick is taken in shorter runs.
    const double shortest = std::min({delay_, delay_ + slide * kTick, old_share_ > 0 ? old_delay_ : delay_});
    const int run = std::clamp(static_cast<int>(shortest) - 2, 1, kTick);
    std::array<Frame, kTick> frames;
    for (int first = 0; first < kTick; first += run) {
        const std::span echoes = std::span(frames).first(std::min(run, kTick - first));
        read(slide, rate, echoes);
        for (int frame = 0; frame < std::ssize(echoes); ++frame) {
            wet.left[first + frame] = echoes[frame].left;
            wet.right[first + frame] = echoes[frame].right;
        }
        feed_back(loop, dry, first, echoes);
        line_.write(echoes);
    }
}

void Delay::read(double slide, float rate, std::span<Frame> echoes) {
    line_.read(delay_, slide, echoes);
    delay_ += slide * static_cast<double>(echoes.size());
    if (old_share_ <= 0) return;
    std::array<Frame, kTick> old;
    line_.read(old_delay_, 0, std::span(old).first(echoes.size()));
    for (std::size_t frame = 0; frame < echoes.size() && old_share_ > 0; ++frame) {
        Frame& echo = echoes[frame];
        echo = {std::lerp(echo.left, old[frame].left, old_share_), std::lerp(echo.right, old[frame].right, old_share_)};
        old_share_ -= 1 / (kGlideSeconds * rate);
    }
}

/// Turns the echoes into what goes back into the line.
void Delay::feed_back(const Loop& loop, const StereoRow& dry, int first, std::span<Frame> echoes) {
    const float kept = 1 - loop.follow;
    Frame damped = damped_;
    for (Frame& echo : echoes) {
        echo = damped = {kept * damped.left + loop.follow * echo.left, kept * damped.right + loop.follow * echo.right};
    }
    damped_ = damped;

    const int count = static_cast<int>(echoes.size());
    for (int frame = 0; frame < count; ++frame) {
        const float feedback = last_feedback_ + loop.feedback_step * static_cast<float>(frame + 1);
        const float crossing = crossing_ + loop.crossing_step * static_cast<float>(frame + 1);
        const Frame in{dry.left[first + frame], dry.right[first + frame]};
        const Frame back{feedback * echoes[frame].left, feedback * echoes[frame].right};
        echoes[frame] = {(1 - crossing) * (in.left + back.left) + crossing * (0.5F * (in.left + in.right) + back.right),
                         (1 - crossing) * (in.right + back.right) + crossing * back.left};
    }
    last_feedback_ += loop.feedback_step * static_cast<float>(count);
    crossing_ += loop.crossing_step * static_cast<float>(count);
}

void Delay::clear() {
    line_.clear();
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

std::unique_ptr<Effect> make_delay(float rate) { return std::make_unique<Delay>(rate); }

RUMORE_KERNEL_END
