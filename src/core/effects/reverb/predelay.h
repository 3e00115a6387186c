#pragma once

#include <utility>

#include "core/dsp/gain.h"
#include "core/effects/reverb/tick_lines.h"

RUMORE_KERNEL_BEGIN

/// A stereo delay of whole frames, from none at all. A change fades from one time to the other.
class Predelay {
public:
    static constexpr float kLongestSeconds = 0.25F;

    explicit Predelay(float rate)
        : rate_(rate), longest_(static_cast<int>(kLongestSeconds * rate) + kTick), lines_({longest_, longest_}) {}

    /// Unless it is `on`, the time must be 0.
    void process(float seconds, bool on, StereoRow& audio) {
        const bool first = !std::exchange(started_, true);
        if (!on && frames_ == 0 && old_share_.closed() && !first) {
            filled_ = 0;
            return;
        }
        write(audio);
        const auto wanted = static_cast<int>(std::lround(seconds * rate_));
        if (first) {
            frames_ = wanted;
            filled_ = longest_;
            old_share_.move_to(0, 0);
        } else if (wanted != frames_ && wanted + kTick <= filled_ && old_share_.closed()) {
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
        lines_.clear();
        started_ = false;
    }

    [[nodiscard]] int frames() const { return frames_; }

private:
    /// The time may leap, so the lines keep all that they can.
    void write(const StereoRow& audio) {
        std::ranges::copy(audio.left, lines_.next(0));
        std::ranges::copy(audio.right, lines_.next(1));
        lines_.advance({longest_, longest_});
        filled_ = std::min(filled_ + kTick, longest_ + kTick);
    }

    [[nodiscard]] StereoRow read(int frames) const {
        const auto [left, right] = lines_.pasts({frames + kTick, frames + kTick});
        StereoRow audio;
        std::copy_n(lines_.at(left), kTick, audio.left.begin());
        std::copy_n(lines_.at(right), kTick, audio.right.begin());
        return audio;
    }

    float rate_;
    int longest_;
    int frames_ = 0;
    int old_frames_ = 0;
    /// The lines rest while the time is 0. A time that rises from there waits until they hold this much of the past.
    int filled_ = 0;
    Gain old_share_;
    bool started_ = false;
    TickLines<2> lines_;
};

RUMORE_KERNEL_END
