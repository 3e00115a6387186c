#pragma once

#include <vector>

#include "core/dsp/tick.h"

namespace rumore {

/// A delay line that is read and written a tick at a time. It circles through only as much of its memory as the
/// delay needs, which keeps many reverbs in the cache.
class TickLine {
public:
    /// How far the delay may grow in a tick, in frames.
    static constexpr int kFastestGrowth = 4;

    explicit TickLine(float longest)
        : longest_lap_((static_cast<int>(longest) / kTick + 2) * kTick),
          last_lap_(longest_lap_),
          rows_(longest_lap_ / kTick + kRepeatedRows) {}

    /// The frames from `age` before the next tick on. A tick and four more may be read, as far as they are written.
    [[nodiscard]] const float* past(int age) const {
        return frame(head_ - age + last_lap_ * static_cast<int>(head_ < age));
    }

    /// Asks for the memory that this tick will use. A band's reverbs have hundreds of lines, which is more than a
    /// processor's own prefetcher follows.
    void prefetch(int age) const {
        constexpr int kCacheLine = 16;
        for (int offset = 0; offset <= kTick; offset += kCacheLine) __builtin_prefetch(past(age) + offset);
        for (int offset = 0; offset < kTick; offset += kCacheLine) __builtin_prefetch(frame(head_ + offset), 1);
    }

    /// Where the next tick is to be put, before `advance`.
    Row& next() { return rows_[head_ / kTick]; }

    /// `age` is the greatest that `past` is being asked for.
    void advance(int age) {
        // The start is repeated after the end, so that no read has to wrap.
        if (head_ < kRepeatedRows * kTick) rows_[(last_lap_ + head_) / kTick] = next();
        head_ += kTick;
        // The lap is long enough for an age that grows as fast as it may all through the next.
        if (head_ >= std::min(age * kTick / (kTick - kFastestGrowth) + kRepeatedRows * kTick, longest_lap_)) {
            used_ = std::max(used_, head_);
            last_lap_ = head_;
            head_ = 0;
        }
    }

    void clear() {
        std::fill_n(rows_.begin(), std::max(used_, head_) / kTick + kRepeatedRows, Row{});
        std::fill(rows_.end() - kRepeatedRows, rows_.end(), Row{});
        last_lap_ = longest_lap_;
        head_ = used_ = 0;
    }

private:
    static constexpr int kRepeatedRows = 2;

    [[nodiscard]] const float* frame(int index) const { return reinterpret_cast<const float*>(rows_.data()) + index; }

    int longest_lap_;
    int last_lap_;
    std::vector<Row> rows_;
    int head_ = 0;
    int used_ = 0;  ///< The longest lap since it was cleared.
};

}  // namespace rumore
