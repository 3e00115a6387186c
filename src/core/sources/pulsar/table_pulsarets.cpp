#include "core/sources/pulsar/table_pulsarets.h"

RUMORE_KERNEL_BEGIN

int TablePulsarets::start(Mask lanes, const Onsets& onsets, const ShapeSettings& settings) {
    // A table that is stretched rings for longer than the train looks ahead, so its pulsaret is delayed by the
    // difference. A gate's table spans the whole pulsaret.
    const Vec length = 1.0F / onsets.speed;
    const Mask gated = settings.wave == pulsar::Wave::Pulse ? every_lane() : settings.fm_depth > 0.0F;
    const Vec stretched = select(gated, length, length / onsets.cycles) *
                          (float{pulsar::WaveTable::kRingingFrames} / pulsar::WaveTables::kLongest);
    const Vec ringing = max(stretched, Pulsaret::kRingingFrames);
    const Vec age = onsets.age + Pulsaret::kRingingFrames - ringing;
    const Vec end = select(settings.cut, settings.cut_at, length + ringing);
    const Vec fade = only(settings.cut, settings.fade);

    LaneSet waiting = lanes_of(lanes);
    while (waiting != 0 && count_ < kMaxPulsarets) {
        const int lane = pop_lane(waiting);
        pulsarets_[count_++] = {.age = age[lane],
                                .speed = onsets.speed[lane],
                                .end = end[lane],
                                .fade = fade[lane],
                                .fm_depth = settings.fm_depth[lane],
                                .fm_ratio = settings.fm_ratio[lane],
                                .gains = {onsets.left[lane], onsets.right[lane]},
                                .shape = settings.shape(lane, onsets),
                                .lane = static_cast<std::uint8_t>(lane)};
    }
    return std::popcount(waiting);
}

RUMORE_KERNEL_END
