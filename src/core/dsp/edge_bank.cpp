#include "core/dsp/edge_bank.h"

#include "core/dsp/lanes.h"

RUMORE_KERNEL_BEGIN

void EdgeState::clear(LaneSet lanes) {
    value = except(mask_of(lanes), value);
    slope = except(mask_of(lanes), slope);
    while (lanes != 0) rows[pop_lane(lanes)].fill(0);
}

EdgeBank::EdgeBank(EdgeState& state, LaneSet voices, Mask fresh)
    : state_(state),
      voices_(voices),
      fold_(voices),
      fresh_(fresh),
      end_(0.0F),
      rise_(0.0F),
      row_starts_((lane_indices() & static_cast<std::uint32_t>(fold_.width() - 1)) *
                      std::uint32_t{(kTick + kSincTaps) << kFractionBits} +
                  (0U - std::bit_cast<std::uint32_t>(float{kTick}))) {
    if (any(fresh)) state.clear(lanes_of(fresh));
}

void EdgeBank::render_edges(std::ptrdiff_t edges) {
    // Addresses and weights are worked out in lanes, so the loop over the edges only has to add.
    std::array<std::uint32_t, kCapacity> targets;
    std::array<std::uint32_t, kCapacity> kernels;
    std::array<float, kCapacity> early_weights;
    std::array<float, kCapacity> late_weights;
    for (std::ptrdiff_t edge = 0; edge < edges; edge += kLanes) {
        constexpr int kBlendBits = kFractionBits - std::countr_zero(unsigned{kSincPhases});
        const Bits position = bits_of(load(&positions_[edge]));
        const Vec height = load(&heights_[edge]);
        const Vec late = height * to_float(position & ((1U << kBlendBits) - 1)) * (1.0F / (1U << kBlendBits));
        store(&targets[edge], shift_right<kFractionBits>(position));
        store(&kernels[edge], (shift_right<kBlendBits>(position) & (kSincPhases - 1U)) * std::uint32_t{kSincTaps});
        store(&late_weights[edge], late);
        store(&early_weights[edge], height - late);
    }
    const auto* table = reinterpret_cast<const float*>(&sinc_tables().step);
    auto* rows = reinterpret_cast<float*>(state_.rows.data());
    for (std::ptrdiff_t edge = 0; edge < edges; ++edge) {
        float* target = rows + targets[edge];
        const float* kernel = table + kernels[edge];
        const Vec early = early_weights[edge];
        const Vec late = late_weights[edge];
#pragma GCC unroll 4
        for (int tap = 0; tap < kSincTaps; tap += kLanes) {
            store(target + tap,
                  load(target + tap) + early * load(kernel + tap) + late * load(kernel + kSincTaps + tap));
        }
    }
}

void EdgeBank::render(Block& block) {
    render_edges(count_);
    Square totals;
#pragma GCC unroll 16
    for (Vec& total : totals) total = 0.0F;
    for (LaneSet lanes = voices_; lanes != 0;) {
        const int lane = pop_lane(lanes);
        const float* row = state_.rows[lane].data();
        Vec total = load(row);
#pragma GCC unroll 12
        for (int frame = kLanes; frame < kTick + kSincTaps; frame += kLanes) total += load(row + frame);
        totals[lane] = total;
    }

    // The integrator's slope is chosen to end the tick on the naive waveform's value. That makes gain changes smooth,
    // and keeps rounding errors from accumulating. It is delayed to match the edges.
    constexpr float kLag = kDelay + 1;  // the first frame is a step in already
    const Vec goal = fold_.total(end_) - sum_each(totals.data());
    Vec old_slope = state_.slope;
    Vec value = state_.value;
    if (any(fresh_)) {
        const Vec rise = fold_.total(rise_);
        old_slope = select(fresh_, rise, old_slope);
        value = select(fresh_, goal - rise * (kTick + kLag), value);
    }
    const Vec slope = (goal - value - old_slope * kLag) * (1.0F / kTick);
    // Frames are summed in pairs, which halves the chain of additions that wait for each other.
    Vec pair = 0.0F;
    each_frame_of(state_.rows, fold_, [&](int frame, Vec edges) {
        const Vec step = edges + (frame < kSincDelay    ? old_slope
                                  : frame == kSincDelay ? 0.5F * (old_slope + slope)
                                                        : slope);
        pair = frame % 2 == 0 ? step : pair + step;
        block[frame] = value + pair;
        if (frame % 2 == 1) value += pair;
    });
    state_.value = value;
    state_.slope = slope;

    for (LaneSet lanes = voices_; lanes != 0;) {
        float* row = state_.rows[pop_lane(lanes)].data();
#pragma GCC unroll 12
        for (int frame = 0; frame < kTick + kSincTaps; frame += kLanes)
            store(row + frame, frame < kSincTaps ? load(row + kTick + frame) : Vec(0.0F));
    }
}

RUMORE_KERNEL_END
