#include "core/sources/pulsar/table_pulsarets.h"

RUMORE_KERNEL_BEGIN

int TablePulsarets::start(Mask lanes, const Onsets& onsets, const Form& form, const pulsar::WaveTables& tables) {
    using pulsar::WaveTables;
    const bool pulse = form.wave == pulsar::Wave::Pulse;
    const Vec length = 1.0F / onsets.speed;
    // The default pulsaret has tables of its own, which spare it the envelope and so the oversampling.
    const Mask whole = (form.hann_sine() ? onsets.cycles : 0.0F) == 1.0F;
    const Mask oversampled = ~whole & (length < (form.envelope == pulsar::Envelope::Rect ? 0.0F : Pulsaret::kShort));

    // The pulse's gate spans the pulsaret, and takes only half the band so that their product fits in it.
    const Vec cycle = pulse ? length : length / onsets.cycles;
    const Vec table_frames = select(oversampled, 2.0F * cycle, cycle) * (pulse ? 0.5F : 1.0F);
    const Vec level = clamp(round(WaveTables::kLevelsAnOctave * log2(float{WaveTables::kLongest} / table_frames)), 0.0F,
                            WaveTables::kLevels - 1.0F);

    // A table that is stretched rings for longer than the train looks ahead, so its pulsaret waits for the excess.
    const Vec ring = max(cycle * (Pulsaret::kRing / 2 / WaveTables::kLongest), Pulsaret::kRing);
    const Vec age = onsets.age + Pulsaret::kRing - ring;
    const Vec tail = select(oversampled, 0.5F * ring, ring);
    const Vec end = select(form.cut, form.cut_at, length + tail);
    const Vec fade = only(form.cut, form.fade);

    LaneSet waiting = lanes_of(lanes);
    while (waiting != 0 && count_ < kPulsaretRoom) {
        const int lane = pop_lane(waiting);
        const bool enveloped = (lanes_of(whole) >> lane & 1U) != 0;
        const WaveTables::Levels& levels = enveloped ? tables.hann_sine() : tables.of(form.wave);
        pulsarets_[count_++] = {&levels[static_cast<std::size_t>(level[lane])],
                                age[lane],
                                onsets.speed[lane],
                                end[lane],
                                fade[lane],
                                {onsets.left[lane], onsets.right[lane]},
                                static_cast<std::uint8_t>(lane),
                                static_cast<std::uint8_t>(onsets.cycles[lane]),
                                static_cast<std::uint8_t>(pulse ? form.harmonics[lane] : 0),
                                enveloped ? pulsar::Envelope::Rect : form.envelope,
                                (lanes_of(oversampled) >> lane & 1U) != 0};
    }
    return std::popcount(waiting);
}

RUMORE_KERNEL_END
