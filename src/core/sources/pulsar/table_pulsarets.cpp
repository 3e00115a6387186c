#include "core/sources/pulsar/table_pulsarets.h"

#include "core/sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

namespace {

/// How long a wave's table rings for each frame of a cycle that is longer than the table's own.
constexpr float kStretchedRinging = float{pulsar::WaveTable::kRingingFrames} / pulsar::WaveTables::kLongest;

}  // namespace

bool TablePulsarets::Entry::has_begun() const {
    const float age = pulsaret.age + kTick;
    return age > -Pulsaret::kRingingFrames || age * pulsaret.speed > -kStretchedRinging;
}

int TablePulsarets::start(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings) {
    // A table that is stretched rings for longer than the train looks ahead, so its pulsaret is delayed by the
    // difference. A gate's table spans the whole pulsaret, and a sound's edges are never stretched.
    const Vec length = 1.0F / onsets.speed;
    const Mask gated = settings.wave == pulsar::Wave::Pulse ? every_lane() : settings.fm_depth > 0.0F;
    const Vec cycle = settings.wave == pulsar::Wave::Sound ? 0.0F : length / onsets.cycles;
    const Vec ringing = max(select(gated, length, cycle) * kStretchedRinging, Pulsaret::kRingingFrames);
    const Vec age = onsets.age + Pulsaret::kRingingFrames - ringing;
    const Vec end = select(settings.cut, settings.cut_at, length + ringing);
    const Vec fade = only(settings.cut, settings.fade);
    const LaneSet drawn = lanes_of(settings.drawn);
    const PieceReader::Starts starts(age, onsets.speed);

    int skipped = 0;
    for (LaneSet waiting = lanes; waiting != 0;) {
        const int lane = pop_lane(waiting);
        const Pulsaret whole{.age = age[lane],
                             .speed = onsets.speed[lane],
                             .end = end[lane],
                             .fade = fade[lane],
                             .fm_depth = settings.fm_depth[lane],
                             .fm_ratio = settings.fm_ratio[lane],
                             .shape = settings.shape(lane)};
        settings.for_each_slice(whole, lane, [&](const Pulsaret& pulsaret, float share) {
            if (count_ == kMaxPulsarets) {
                ++skipped;
                return;
            }
            entries_[count_] = {.pulsaret = pulsaret,
                                .gains = {share * onsets.left[lane], share * onsets.right[lane]},
                                .track = static_cast<std::uint8_t>(onsets.train * kLanes + lane),
                                .drawn = (drawn >> lane & 1U) != 0,
                                .pieces = PieceReader(pulsaret, settings.sounds, starts, lane)};
            entries_[count_++].update_plain();
        });
    }
    return skipped;
}

void TablePulsarets::speed_up(const TrackValues& ratios, const SoundsByTrain& sounds) {
    for (Entry& entry : std::span(entries_.data(), count_)) {
        if (ratios[entry.track] == 1) continue;
        entry.pulsaret.speed_up(ratios[entry.track]);
        entry.pieces =
            PieceReader(entry.pulsaret, sounds[entry.track / kLanes], {entry.pulsaret.age, entry.pulsaret.speed}, 0);
        entry.update_plain();
    }
}

bool TablePulsarets::render_special(Entry& entry, const pulsar::TrainSounds& sounds, pulsar::PieceCache& cache,
                                    Row& row) {
    const Pulsaret& pulsaret = entry.pulsaret;
    if (!entry.has_begun()) return false;
    if (!entry.from_pieces()) {
        draw_pulsaret(pulsaret, sounds, Bandwidth::Whole, row);
        return true;
    }
    entry.update_plain();
    const Frames frames = entry.pieces.read(pulsaret, sounds, cache);
    const bool fading = pulsaret.fade > 0 && pulsaret.age + kTick > pulsaret.end - pulsaret.fade;
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const Vec gain = fading ? pulsaret.cut(pulsaret.age + static_cast<float>(frame) + lane_numbers()) : 1.0F;
        store(&row[frame], frames[frame / kLanes] * gain);
    }
    return true;
}

RUMORE_KERNEL_END
