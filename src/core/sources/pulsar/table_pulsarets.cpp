#include "core/sources/pulsar/table_pulsarets.h"

RUMORE_KERNEL_BEGIN

int TablePulsarets::start(Mask lanes, const Onsets& onsets, const ShapeSettings& shape,
                          const pulsar::WaveTables& tables) {
    using pulsar::WaveTables;
    const bool pulse = shape.wave == pulsar::Wave::Pulse;
    const Vec length = 1.0F / onsets.speed;
    // The default pulsaret has tables of its own, with the envelope applied, so it needs no oversampling.
    const Mask pre_windowed = (shape.hann_sine() ? onsets.cycles : 0.0F) == 1.0F;
    const Mask oversampled =
        ~pre_windowed & (length < (shape.envelope == pulsar::Envelope::Rect ? 0.0F : Pulsaret::kShort));

    // The pulse's gate spans the pulsaret, and takes only half the band so that their product fits in it.
    const Vec cycle = pulse ? length : length / onsets.cycles;
    const Vec table_frames = select(oversampled, 2.0F * cycle, cycle) * (pulse ? 0.5F : 1.0F);
    const Vec level = clamp(round(WaveTables::kLevelsPerOctave * log2(float{WaveTables::kLongest} / table_frames)),
                            0.0F, WaveTables::kLevels - 1.0F);

    // A table that is stretched rings for longer than the train looks ahead, so its pulsaret is delayed by the
    // difference.
    const Vec ringing = max(cycle * (Pulsaret::kRingingFrames / 2 / WaveTables::kLongest), Pulsaret::kRingingFrames);
    const Vec age = onsets.age + Pulsaret::kRingingFrames - ringing;
    const Vec tail = select(oversampled, 0.5F * ringing, ringing);
    const Vec end = select(shape.cut, shape.cut_at, length + tail);
    const Vec fade = only(shape.cut, shape.fade);

    LaneSet waiting = lanes_of(lanes);
    while (waiting != 0 && count_ < kMaxPulsarets) {
        const int lane = pop_lane(waiting);
        const bool enveloped = (lanes_of(pre_windowed) >> lane & 1U) != 0;
        const WaveTables::Levels& levels = enveloped ? tables.hann_sine() : tables.of(shape.wave);
        pulsarets_[count_++] = {&levels[static_cast<std::size_t>(level[lane])],
                                age[lane],
                                onsets.speed[lane],
                                end[lane],
                                fade[lane],
                                {onsets.left[lane], onsets.right[lane]},
                                static_cast<std::uint8_t>(lane),
                                static_cast<std::uint8_t>(onsets.cycles[lane]),
                                static_cast<std::uint8_t>(pulse ? shape.harmonics[lane] : 0),
                                enveloped ? pulsar::Envelope::Rect : shape.envelope,
                                (lanes_of(oversampled) >> lane & 1U) != 0};
    }
    return std::popcount(waiting);
}

RUMORE_KERNEL_END
