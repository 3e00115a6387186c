// Plays a pulsaret from polynomials. A plain wavetable needs a gather, as each lane falls somewhere else in it. Here
// the table is made for almost the pulsaret's own length, so the lanes fall near consecutive frames, and each frame's
// polynomial covers the distance that is left: a few contiguous loads and multiplications for each vector.
#pragma once

#include "core/sources/pulsar/piece_cache.h"
#include "core/sources/pulsar/pulsaret.h"

RUMORE_KERNEL_BEGIN

/// A tick with consecutive frames in the lanes.
using Frames = std::array<Vec, kTick / kLanes>;

/// A piece's band limit makes a pulsaret ring for so many frames on either side.
inline constexpr float kPieceRinging = 14;

/// Fills a piece with the uncut pulsaret from its age on.
void make_piece(Pulsaret pulsaret, const pulsar::TrainSounds& sounds, pulsar::Piece& piece);

/// Stands for what a pulsaret's shape leaves open: its sounds, where they are taken, and its FM.
std::uint64_t hash_variation(const Pulsaret& pulsaret, const pulsar::TrainSounds& sounds);

/// Which pieces one pulsaret plays, and how fast.
class PieceReader {
public:
    /// A longer pulsaret would fill the cache, and can be drawn as it plays. A sound cannot, since it is band-limited
    /// only by oversampling.
    static bool suits(const Pulsaret& pulsaret) {
        constexpr float kLongest = 1536;
        return pulsaret.shape.from_sound() || pulsaret.speed * kLongest >= 1;
    }

    /// Where the pulsarets of all lanes begin in their tables.
    struct Starts {
        Bits level;
        Bits frame;
        Bits fraction;
        Bits step;
        Vec drift;

        HWY_INLINE Starts(Vec age, Vec speed) : level(level_of(speed)) {
            const Vec stretch = speed / speed_of_level(level);
            // The table's frames are lined up with the tick's at its middle, and drift apart towards its ends.
            const Vec place = (age + kMiddle) * stretch + (kLeadIn - kMiddle + 0.5F);
            frame = to_int(floor(place));
            fraction = to_int((place - floor(place)) * float{kOne});
            drift = stretch - 1.0F;
            step = to_int(drift * float{kTick * kOne});
        }
    };

    PieceReader() = default;

    HWY_INLINE PieceReader(const Pulsaret& pulsaret, const pulsar::TrainSounds& sounds, const Starts& starts, int lane)
        : name_(std::uint64_t{std::bit_cast<std::uint32_t>(pulsaret.shape)} << 32 | starts.level[lane] << kPieceBits),
          place_(static_cast<std::int32_t>(starts.frame[lane]) * kOne + starts.fraction[lane]),
          step_(static_cast<std::int32_t>(starts.step[lane])),
          drift_(starts.drift[lane]) {
        if (pulsaret.shape.from_sound() || pulsaret.fm_depth > 0) name_ += hash_variation(pulsaret, sounds);
    }

    HWY_INLINE Frames read(const Pulsaret& pulsaret, const pulsar::TrainSounds& sounds,
                           pulsar::PieceCache& cache) const {
        const auto frame = static_cast<int>(place_ >> kFractionBits);
        const int number = frame >> std::countr_zero(unsigned{pulsar::Piece::kSpacing});
        const int start = number * pulsar::Piece::kSpacing;
        const pulsar::Piece& piece = cache.find(name_ + static_cast<std::uint64_t>(number), [&](pulsar::Piece& empty) {
            Pulsaret model = pulsaret;
            model.speed = first(speed_of_level(level_of(pulsaret.speed)));
            model.age = static_cast<float>(start) - kLeadIn;
            make_piece(model, sounds, empty);
        });

        Frames times;
        Frames sums;
        const Vec rounding = static_cast<float>(place_ & (kOne - 1)) * (1.0F / kOne) - 0.5F;
        const float* weights = &piece.weights[piece.terms - 1][frame - start];
#pragma GCC unroll 8
        for (int at = 0; at < std::ssize(sums); ++at) {
            times[at] = rounding + drift_ * (lane_numbers() + (static_cast<float>(at * kLanes) - kMiddle));
            sums[at] = load(weights + at * kLanes);
        }
        for (int term = piece.terms - 2; term >= 0; --term) {
            weights = &piece.weights[term][frame - start];
#pragma GCC unroll 8
            for (int at = 0; at < std::ssize(sums); ++at) sums[at] = sums[at] * times[at] + load(weights + at * kLanes);
        }
        return sums;
    }

    HWY_INLINE void next_tick() { place_ += kTick * kOne + step_; }

private:
    static constexpr float kMiddle = 0.5F * (kTick - 1);
    static constexpr int kFractionBits = 30;
    static constexpr std::int64_t kOne = std::int64_t{1} << kFractionBits;

    /// The first piece starts so long before the onset.
    static constexpr float kLeadIn = kTick + Pulsaret::kRingingFrames + 2;
    static constexpr int kPieceBits = 19;

    /// Rounding a speed to five bits gives 32 levels an octave. It is then out by 1/64 at most, which in half a tick
    /// is a quarter of a frame. With half a frame of rounding, that is the polynomials' reach.
    static constexpr int kDroppedBits = 23 - 5;
    static HWY_INLINE Bits level_of(Vec speed) {
        return shift_right<kDroppedBits>(bits_of(speed) + (1U << (kDroppedBits - 1)));
    }
    static HWY_INLINE Vec speed_of_level(Bits level) { return from_bits(shift_left<kDroppedBits>(level)); }

    std::uint64_t name_;  ///< Of the first piece.
    /// The tick's first frame in the table, plus a half. In fixed point the address is ready long before the loads.
    std::int64_t place_;
    std::int32_t step_;  ///< These two: how much faster than ours the table's frames pass, in a tick and in a frame.
    float drift_;
};

RUMORE_KERNEL_END
