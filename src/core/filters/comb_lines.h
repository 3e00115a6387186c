#pragma once

#include "core/dsp/lanes.h"
#include "core/dsp/line_pool.h"

RUMORE_KERNEL_BEGIN

/// One channel's delay lines for a group of voices. A voice that has none reads silence.
class CombLines {
public:
    /// Gives a voice a silent line, or a copy of the one that it has in `original`.
    void start(int lane, LinePool& pool, const CombLines* original = nullptr) {
        float*& line = lines_[lane];
        if (line == nullptr) line = pool.take();
        if (line == nullptr) return;
        if (original != nullptr && original->lines_[lane] != nullptr) {
            std::copy_n(original->lines_[lane], pool.stride(), line);
        } else {
            std::fill_n(line, pool.stride(), 0.0F);
        }
    }

    void stop(int lane, LinePool& pool) {
        if (lines_[lane] != nullptr) pool.give_back(lines_[lane]);
        lines_[lane] = nullptr;
    }

    /// Fills a tick of `frames` from each line, starting `age` frames before `head`. That is at least a tick.
    void read(int head, int length, Vec age, Vec* frames) const {
        static constexpr Row kSilence{};
        const Vec position = static_cast<float>(head) - age;
        const Bits start = to_int(position + only(position < 0.0F, static_cast<float>(length)));
        std::array<const float*, kLanes> rows;
        for (int lane = 0; lane < kLanes; ++lane)
            rows[lane] = lines_[lane] != nullptr ? lines_[lane] + start[lane] : kSilence.data();
        for (int frame = 0; frame < kTick; frame += kLanes) {
            Square square;
#pragma GCC unroll 16
            for (int lane = 0; lane < kLanes; ++lane) square[lane] = load(rows[lane] + frame);
            transpose(square);
#pragma GCC unroll 16
            for (int offset = 0; offset < kLanes; ++offset) frames[frame + offset] = square[offset];
        }
    }

    /// Writes a tick of `frames` at `head`.
    void write(int head, int length, const Vec* frames) {
        Row unused;
        std::array<float*, kLanes> rows;
        for (int lane = 0; lane < kLanes; ++lane)
            rows[lane] = lines_[lane] != nullptr ? lines_[lane] + head : unused.data();
        for (int frame = 0; frame < kTick; frame += kLanes) {
            Square square;
#pragma GCC unroll 16
            for (int offset = 0; offset < kLanes; ++offset) square[offset] = frames[frame + offset];
            transpose(square);
#pragma GCC unroll 16
            for (int lane = 0; lane < kLanes; ++lane) store(rows[lane] + frame, square[lane]);
        }
        if (head != 0) return;
        for (float* line : lines_) {
            if (line != nullptr) std::copy_n(line, kTick, line + length);
        }
    }

private:
    std::array<float*, kLanes> lines_{};
};

RUMORE_KERNEL_END
