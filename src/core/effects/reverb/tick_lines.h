#pragma once

#include <vector>

#include "core/dsp/vector.h"

RUMORE_KERNEL_BEGIN

/// Delay lines that are read and then written, a tick at a time. Each circles through only as much of its memory as
/// its delay needs, so that it writes where it has just read, and many reverbs fit in the cache.
template <int Count>
class TickLines {
public:
    /// A number of frames for each line.
    using Frames = std::array<int, Count>;

    explicit TickLines(const Frames& longest) {
        int size = 0;
        for (int line = 0; line < Count; ++line) {
            starts_[line] = size;
            last_laps_[line] = longest_laps_[line] = (longest[line] / kTick + 2) * kTick;
            size += longest_laps_[line] + kRepeated;
        }
        rows_.resize(size / kTick);
    }

    /// The places of the frames that are `ages` before the next tick. A tick and four more may be read from each, as
    /// far as they are written.
    [[nodiscard]] HWY_INLINE Frames pasts(const Frames& ages) const {
        Frames places;
        for (int line = 0; line < Count; ++line) {
            const int place = heads_[line] - ages[line];
            places[line] = starts_[line] + place + (place < 0 ? last_laps_[line] : 0);
        }
        return places;
    }

    /// The greatest age that the line still holds.
    [[nodiscard]] HWY_INLINE int oldest(int line) const { return std::max(last_laps_[line], heads_[line]); }

    [[nodiscard]] HWY_INLINE const float* at(int place) const {
        return reinterpret_cast<const float*>(rows_.data()) + place;
    }

    /// Where the next tick is to be put, before `advance`.
    HWY_INLINE float* next(int line) { return frame(starts_[line] + heads_[line]); }

    /// A band's reverbs have hundreds of lines, which is more than a processor's own prefetcher follows.
    /// GCC drops a call that only prefetches, so this must be inlined into one that does more.
    HWY_INLINE void prefetch(const Frames& places) const {
#pragma GCC unroll 16
        for (const int place : places) {
            for (int offset = 0; offset <= kTick; offset += kCacheLine) __builtin_prefetch(at(place + offset + 2));
        }
    }

    /// Asks for what follows a read, for the next tick. It has left the caches for a whole lap, and is slow to come.
    static HWY_INLINE void prefetch_next(const float* past) {
        for (int offset = kCacheLine; offset <= kTick; offset += kCacheLine)
            __builtin_prefetch(past + kTick + offset + 2);
    }

    /// `laps` are the greatest ages that will be asked for until the lines next come round.
    HWY_INLINE void advance(const Frames& laps) {
        // The start is repeated after the end, so that no read has to wrap.
        for (int line = 0; line < Count; ++line) {
            if (heads_[line] >= kRepeated) continue;
            float* const row = next(line);
#pragma GCC unroll 8
            for (int at = 0; at < kTick; at += kLanes) store(row + last_laps_[line] + at, load(row + at));
        }
        for (int line = 0; line < Count; ++line) {
            const int head = heads_[line] + kTick;
            const int round = head >= std::min(int{laps[line]}, int{longest_laps_[line]}) ? -1 : 0;
            used_[line] = std::max(int{used_[line]}, head);
            last_laps_[line] += (head - last_laps_[line]) & round;
            heads_[line] = head & ~round;
        }
    }

    void clear() {
        for (int line = 0; line < Count; ++line) {
            std::fill_n(frame(starts_[line]), used_[line] + kRepeated, 0.0F);
            std::fill_n(frame(starts_[line] + longest_laps_[line]), kRepeated, 0.0F);
        }
        last_laps_ = longest_laps_;
        heads_ = used_ = {};
    }

private:
    static constexpr int kRepeated = 2 * kTick;
    static constexpr int kCacheLine = 16;

    HWY_INLINE float* frame(int place) { return reinterpret_cast<float*>(rows_.data()) + place; }

    std::vector<Row> rows_;
    Frames starts_{};
    Frames heads_{};
    Frames last_laps_{};
    Frames longest_laps_{};
    Frames used_{};  ///< How far each has been written since it was cleared.
};

RUMORE_KERNEL_END
