#include "core/sources/atomic/slow_atoms.h"

#include <utility>

RUMORE_KERNEL_BEGIN

/// Doubles the rate of the samples that follow a tick of history, and then keeps their last tick as the history.
template <std::size_t Size, std::size_t Taps>
HWY_INLINE void add_midpoints(std::array<float, Size>& samples, const std::array<float, Taps>& taps, float* doubled) {
    constexpr int kCount = static_cast<int>(Size) - kTick;
    for (int sample = 0; sample < kCount; sample += kLanes) {
        const float* const before = &samples[kTick + sample - Taps];
        std::array<Vec, 2> sums{0.0F, 0.0F};
#pragma GCC unroll 16
        for (std::size_t tap = 0; tap < Taps; ++tap)
            sums[tap % 2] += taps[tap] * (load(before - tap) + load(before + 1 + tap));
        hn::StoreInterleaved2(load(before).raw, (sums[0] + sums[1]).raw, Floats(), doubled + 2 * sample);
    }
    std::copy_n(&samples[kCount], kTick, samples.begin());
}

bool SlowAtoms::admit(atomic::BasicAtom<Vec>& atoms, int lane, int stride) {
    if (buffer_.size() == 0) {
        if (!buffer_.grow()) return false;
        buffer_[0] = {};
        stride_ = stride;
        frames_left_ = -stride * kTick;
    }
    const auto frames = static_cast<float>(stride_);
    const float sigma = atoms.sigma[lane];
    const float centre = atoms.centre[lane] - (static_cast<float>(frames_left_) + delay(stride_));
    const bool too_late = frames_left_ >= 0 && centre < (atomic::kExtent - kLatest) * sigma;
    if (too_late || sigma < atomic::kShortSigma * frames ||
        reach_of(atoms.speed, atoms.sigma)[lane] * frames > kPassband)
        return false;
    atoms.centre.set(lane, centre / frames);
    atoms.sigma.set(lane, sigma / frames);
    atoms.speed.set(lane, atoms.speed[lane] * frames);
    return true;
}

void SlowAtoms::play(int sides, int lane, AtomicRows& rows) {
    if (frames_left_ == 0 && drained_ && atoms_.empty()) return buffer_.shrink(0);
    auto& buffers = buffer_[0].sides;
    if (std::exchange(sides_, sides) < sides) buffers[1] = buffers[0];
    for (; frames_left_ <= 0; frames_left_ += stride_ * kTick) render_ahead(sides);
    for (int side = 0; side < sides; ++side) {
        const float* const frames = &buffers[side].frames[stride_ * kTick - frames_left_];
        for (int frame = 0; frame < kTick; frame += kLanes) add_to(&rows[side][lane][frame], load(frames + frame));
    }
    frames_left_ -= kTick;
}

void SlowAtoms::render_ahead(int sides) {
    drained_ = atoms_.empty();
    AtomicRows samples;
    for (int side = 0; side < sides; ++side) samples[side][0] = {};
    atoms_.render(sides, 0, samples);
    for (int side = 0; side < sides; ++side) {
        atomic::SlowBuffer::Side& buffer = buffer_[0].sides[side];
        std::ranges::copy(samples[side][0], &buffer.samples[kTick]);
        add_midpoints(buffer.samples, kSteep, stride_ == 2 ? buffer.frames.data() : &buffer.doubled[kTick]);
        if (stride_ == 4) add_midpoints(buffer.doubled, kGentle, buffer.frames.data());
    }
}

RUMORE_KERNEL_END
