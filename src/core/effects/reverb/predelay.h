#pragma once

#include <utility>

#include "core/dsp/gain.h"
#include "core/effects/reverb/tick_line.h"

namespace rumore {

/// A stereo delay of whole frames, from none at all. A change fades from one time to the other.
class Predelay {
public:
    static constexpr float kLongestSeconds = 0.25F;

    explicit Predelay(float rate)
        : rate_(rate), left_(kLongestSeconds * rate + kTick), right_(kLongestSeconds * rate + kTick) {}

    void process(float seconds, StereoRow& audio) {
        // The lines are written even at 0, or a time that rose from there would start on a step.
        write(left_, audio.left);
        write(right_, audio.right);
        const float wanted = std::round(seconds * rate_);
        if (!std::exchange(started_, true)) {
            frames_ = wanted;
            old_share_.move_to(0, 0);
        } else if (wanted != frames_ && old_share_.closed()) {
            old_frames_ = std::exchange(frames_, wanted);
            old_share_.move_to(1, 0);
            old_share_.move_to(0, ticks_in(kGlideSeconds, rate_));
        }
        if (frames_ > 0) audio = read(frames_);
        if (old_share_.closed()) return;
        StereoRow old = read(old_frames_);
        const float from = old_share_.value();
        old_share_.apply(old);
        scale(audio, 1 - from, 1 - old_share_.value());
        add(audio, old);
    }

    void clear() {
        left_.clear();
        right_.clear();
        started_ = false;
    }

    [[nodiscard]] int frames() const { return static_cast<int>(frames_); }

private:
    /// The time may leap, so the lines keep all that they can.
    void write(TickLine& line, const Row& row) const {
        line.next() = row;
        line.advance(static_cast<int>(kLongestSeconds * rate_) + kTick);
    }

    [[nodiscard]] StereoRow read(float frames) const {
        StereoRow audio;
        std::copy_n(left_.past(static_cast<int>(frames) + kTick), kTick, audio.left.begin());
        std::copy_n(right_.past(static_cast<int>(frames) + kTick), kTick, audio.right.begin());
        return audio;
    }

    float rate_;
    TickLine left_;
    TickLine right_;
    float frames_ = 0;
    float old_frames_ = 0;
    Gain old_share_;
    bool started_ = false;
};

}  // namespace rumore
