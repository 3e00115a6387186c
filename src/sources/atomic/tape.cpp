#include "sources/atomic/tape.h"

#include "sources/atomic/pulse.h"

RUMORE_KERNEL_BEGIN

void Tape::start(int sides) {
    side_count_ = sides;
    start_ = 0;
    for (Side& side : sides_) {
        side.tail = {};
        side.sum = side.mean = 0;
    }
}

void Tape::release() {
    for (Side& side : sides_) side.pages.shrink(0);
    recorded_ = 0;
}

bool Tape::wants_noise(float period) {
    if (recorded_ >= std::min<double>(period, kTick - std::floor(start_))) return false;
    if (!has_room() && sides_[0].pages.grow() && side_count_ == 2 && !sides_[1].pages.grow()) {
        sides_[0].pages.shrink(sides_[1].pages.size());
    }
    return has_room() || recorded_ == 0;
}

void Tape::record(int lane, const AtomicRows& rows) {
    if (!has_room()) return;
    for (int side = 0; side < side_count_; ++side) {
        std::copy_n(rows[side][lane].data(), kTick, &sides_[side].pages[recorded_ / kPage].frames[recorded_ % kPage]);
    }
    recorded_ += kTick;
}

void Tape::play(float period, int sides, int lane, AtomicRows& rows) {
    if (recorded_ == 0) return;
    std::array<Stretch, 2> out;
    for (int side = 0; side < side_count_; ++side) {
        std::copy_n(sides_[side].tail.data(), kSincTaps, out[side].data());
        std::fill_n(&out[side][kSincTaps], kTick, 0.0F);
    }
    while (true) {
        // A period that has shrunk to less than what is already played ends now.
        const double length = std::min<double>(std::max<double>(period, -start_), recorded_);
        for (int side = 0; side < side_count_; ++side) add_repeat(length, sides_[side], out[side]);
        // On its first pass the tape ends just where the tick does, and the repeat goes on.
        if (start_ + length >= kTick) break;
        start_ += length;
        for (Side& side : sides_) side.mean = std::exchange(side.sum, 0.0F) / static_cast<float>(length);
    }
    start_ -= kTick;
    for (int side = 0; side < side_count_; ++side) std::copy_n(&out[side][kTick], kSincTaps, sides_[side].tail.data());
    for (int side = 0; side < sides; ++side) {
        std::copy_n(out[std::min(side, side_count_ - 1)].data(), kTick, rows[side][lane].data());
    }
}

/// Adds the samples of this repeat that start in the tick. The last counts for as much of it as lies within `length`.
void Tape::add_repeat(double length, Side& side, Stretch& out) const {
    const double whole = std::floor(start_);
    const int offset = static_cast<int>(whole);
    const int end = std::min(kTick - offset, static_cast<int>(std::ceil(length)));

    alignas(64) std::array<float, kSincTaps + kTick + kSincTaps> padded{};
    float* const samples = &padded[kSincTaps];
    for (int index = std::max(-offset, 0); index < end;) {
        const int run = std::min(end - index, kPage - index % kPage);
        std::copy_n(&side.pages[index / kPage].frames[index % kPage], run, samples + offset + index);
        index += run;
    }
    const auto last = static_cast<float>(length + whole);
    Vec sum = 0.0F;
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const Vec frames = lane_numbers() + static_cast<float>(frame);
        const Vec weight = only(frames >= static_cast<float>(offset), clamp(last - frames, 0.0F, 1.0F));
        const Vec value = load(samples + frame);
        sum += value * weight;
        store(samples + frame, (value - side.mean) * weight);
    }
    side.sum += first(hn::SumOfLanes(Floats(), sum.raw));

    const PulseTaps taps(*table_, static_cast<float>(start_ - whole));
    for (int frame = 0; frame < kTick + kSincTaps; frame += kLanes) {
        Vec value = load(&out[frame]);
#pragma GCC unroll 16
        for (int tap = 0; tap < kSincTaps; ++tap) value += taps[tap] * load(samples + frame - tap);
        store(&out[frame], value);
    }
}

RUMORE_KERNEL_END
