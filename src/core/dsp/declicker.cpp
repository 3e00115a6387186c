#include "core/dsp/declicker.h"

namespace rumore {

void LinearPredictor::fit(const History& history) {
    std::array<double, kHistory> forward{};
    std::ranges::copy(history, forward.begin());
    std::array<double, kHistory> backward = forward;
    // Detail more than 100 dB down is not modelled. Rounding noise would make the prediction swing wide.
    double noise_floor = 1e-30;
    for (const double x : forward) noise_floor += 1e-10 * x * x;

    // After each stage, forward[n] is the error at frame n + stage + 1, and backward[n] the one that pairs with it.
    for (int stage = 0; stage < kOrder; ++stage) {
        const int count = kHistory - 1 - stage;
        backward_errors_[stage] = backward[count];
        double correlation = 0;
        double power = noise_floor;
        for (int n = 0; n < count; ++n) {
            correlation += forward[n + 1] * backward[n];
            power += forward[n + 1] * forward[n + 1] + backward[n] * backward[n];
        }
        const double reflection = reflections_[stage] = 2 * correlation / power;
        for (int n = 0; n < count; ++n) {
            forward[n] = forward[n + 1] - reflection * backward[n];
            backward[n] -= reflection * forward[n + 1];
        }
    }
}

float LinearPredictor::next() {
    double forward = reflections_.back() * backward_errors_.back();
    for (int stage = kOrder - 2; stage >= 0; --stage) {
        forward += reflections_[stage] * backward_errors_[stage];
        backward_errors_[stage + 1] = backward_errors_[stage] - reflections_[stage] * forward;
    }
    backward_errors_[0] = forward;
    return static_cast<float>(forward);
}

bool Declicker::start(float rate) {
    if (fading() && restarts_ == kMostRestarts) return false;
    restarts_ = fading() ? restarts_ + 1 : 0;
    ticks_left_ = ticks_ = ticks_in(kFadeSeconds, rate);

    LinearPredictor::History left;
    LinearPredictor::History right;
    for (std::size_t tick = 0; tick < history_.size(); ++tick) {
        const StereoRow& audio = history_[(oldest_ + tick) % history_.size()];
        std::ranges::copy(audio.left, &left[tick * kTick]);
        std::ranges::copy(audio.right, &right[tick * kTick]);
    }
    left_.fit(left);
    if (left == right) {
        right_ = left_;
    } else {
        right_.fit(right);
    }
    return true;
}

/// A raised cosine.
float Declicker::gain(int ticks_left) const {
    return 0.5F + 0.5F * std::cos(kPi * static_cast<float>(ticks_left) / static_cast<float>(ticks_));
}

void Declicker::add_prediction(StereoRow& audio) {
    StereoRow old;
    for (int frame = 0; frame < kTick; ++frame) {
        old.left[frame] = left_.next();
        old.right[frame] = right_.next();
    }
    const FadeIn fade = fade_in();
    scale(old, 1 - fade.from, 1 - fade.to);
    add(audio, old);
    --ticks_left_;
}

}  // namespace rumore
