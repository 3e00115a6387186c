#include "core/sources/atomic/freeze_buffer.h"

#include "core/sources/atomic/pulse.h"

RUMORE_KERNEL_BEGIN

void FreezeBuffer::start(int sides) {
    side_count_ = sides;
    start_ = 0;
    for (Side& side : sides_) {
        side.tail = {};
        side.sum = side.weight = side.mean = 0;
    }
}

void FreezeBuffer::release() {
    for (Side& side : sides_) side.pages.shrink(0);
    recorded_ = 0;
}

bool FreezeBuffer::needs_recording(float period) {
    if (recorded_ >= std::min<double>(period, kTick - std::floor(start_))) return false;
    if (!has_room() && sides_[0].pages.grow() && side_count_ == 2 && !sides_[1].pages.grow()) {
        sides_[0].pages.shrink(sides_[1].pages.size());
    }
    return has_room() || recorded_ == 0;
}

void FreezeBuffer::record(int lane, const AtomicRows& rows) {
    if (!has_room()) return;
    for (int side = 0; side < side_count_; ++side) {
        std::copy_n(rows[side][lane].data(), kTick, &sides_[side].pages[recorded_ / kPage].frames[recorded_ % kPage]);
    }
    recorded_ += kTick;
}

void FreezeBuffer::play(float period, float rate, int sides, int lane, AtomicRows& rows) {
    if (recorded_ == 0) return;
    std::array<TickWithTail, 2> out;
    for (int side = 0; side < side_count_; ++side) {
        std::copy_n(sides_[side].tail.data(), kSincTaps, out[side].data());
        std::fill_n(&out[side][kSincTaps], kTick, 0.0F);
    }
    // With no fade at the loop point, low-passed noise would click once a period.
    const float fade_frames = std::clamp(period / 32, 1.0F, 0.002F * rate);
    while (true) {
        // A period that has shrunk to less than what is already played ends now.
        const double due = std::max<double>(period, -start_);
        const double length = std::min<double>(due, recorded_);
        for (int side = 0; side < side_count_; ++side) add_repeat({due, length, fade_frames}, sides_[side], out[side]);
        // On the first pass the recording ends exactly where the tick does, and the repeat continues.
        if (start_ + length >= kTick) break;
        start_ += length;
        for (Side& side : sides_)
            side.mean = std::exchange(side.sum, 0.0F) / std::max(std::exchange(side.weight, 0.0F), 1.0F);
    }
    start_ -= kTick;
    for (int side = 0; side < side_count_; ++side) std::copy_n(&out[side][kTick], kSincTaps, sides_[side].tail.data());
    for (int side = 0; side < sides; ++side) {
        std::copy_n(out[std::min(side, side_count_ - 1)].data(), kTick, rows[side][lane].data());
    }
}

/// Adds the samples of this repeat that start in the tick.
void FreezeBuffer::add_repeat(const Repeat& repeat, Side& side, TickWithTail& out) const {
    const double whole = std::floor(start_);
    const int offset = static_cast<int>(whole);
    const int end = std::min(kTick - offset, static_cast<int>(std::ceil(repeat.length)));

    alignas(64) std::array<float, kSincTaps + kTick + kSincTaps> padded{};
    float* const samples = &padded[kSincTaps];
    for (int index = std::max(-offset, 0); index < end;) {
        const int run = std::min(end - index, kPage - index % kPage);
        std::copy_n(&side.pages[index / kPage].frames[index % kPage], run, samples + offset + index);
        index += run;
    }
    Vec sum = 0.0F;
    Vec weights = 0.0F;
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const Vec index = lane_numbers() + static_cast<float>(frame - offset);
        const Vec inside = min(index + 1.0F, static_cast<float>(repeat.period) - index);
        const Vec rise = only(index < static_cast<float>(end), clamp(inside * (1 / repeat.fade_frames), 0.0F, 1.0F));
        const Vec weight = rise * rise * (3.0F - 2.0F * rise);
        const Vec value = load(samples + frame);
        sum += value * weight;
        weights += weight;
        store(samples + frame, (value - side.mean) * weight);
    }
    side.sum += first(hn::SumOfLanes(Floats(), sum.raw));
    side.weight += first(hn::SumOfLanes(Floats(), weights.raw));

    const PulseTaps taps(*table_, static_cast<float>(start_ - whole));
    for (int frame = 0; frame < kTick + kSincTaps; frame += kLanes) {
        Vec value = load(&out[frame]);
#pragma GCC unroll 16
        for (int tap = 0; tap < kSincTaps; ++tap) value += taps[tap] * load(samples + frame - tap);
        store(&out[frame], value);
    }
}

RUMORE_KERNEL_END
