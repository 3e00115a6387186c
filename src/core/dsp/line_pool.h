// The delay lines that the voices of all parts share. They are taken and given back on the audio thread.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/dsp/tick.h"

namespace rumore {

class LinePool {
public:
    /// The longest delay is one period of this.
    static constexpr float kLowestHertz = 20;

    LinePool(int lines, float rate)
        : length_((static_cast<int>(rate / kLowestHertz) / kTick + 2) * kTick),
          samples_(static_cast<std::size_t>(lines) * stride()) {
        for (std::size_t line = samples_.size() / stride(); line-- > 0;) free_.push_back(&samples_[line * stride()]);
    }

    /// The frames in a line: a whole number of ticks.
    [[nodiscard]] int length() const { return length_; }
    /// Each line is followed by a copy of its first tick, so that no read has to wrap.
    [[nodiscard]] std::size_t stride() const { return static_cast<std::size_t>(length_) + kTick; }

    /// Returns null if none is free. A line holds what its last user left.
    float* take() {
        if (free_.empty()) return nullptr;
        float* const line = free_.back();
        free_.pop_back();
        return line;
    }

    /// The list never outgrows its first size, so this does not allocate.
    void give_back(float* line) { free_.push_back(line); }

private:
    int length_;
    std::vector<float> samples_;
    std::vector<float*> free_;
};

}  // namespace rumore
