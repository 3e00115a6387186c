#include "core/sources/pulsar/shape_tables.h"

#include "core/sources/pulsar/table_reader.h"

RUMORE_KERNEL_BEGIN

namespace {

constexpr int kDrawingMargin = 16;
using Drawing = std::array<float, ShapeTables::kLongest * pulsar::WaveTable::kEntriesPerFrame + 2 * kDrawingMargin>;

/// Draws a pulsaret of so many `points`. That is long enough for its envelope to cause no aliasing.
void draw_shape(PulsaretShape shape, float points, const pulsar::WaveTables& waves, Drawing& drawing) {
    const auto cycles = static_cast<float>(shape.cycles);
    const bool pulse = shape.wave == pulsar::Wave::Pulse;
    const float level = mipmap_level(pulsar::WaveTables::kLongest, pulse ? points : points / cycles);
    const TablePair table(waves.of(shape.wave, static_cast<int>(level) + 1));
    // The harmonics that are left out are far above the band of every level.
    const int sounding = std::min<int>(shape.harmonics, static_cast<int>(0.2F * points / cycles));
    for (int point = 0; point < std::ssize(drawing); point += kLanes) {
        const Vec x = (lane_numbers() + static_cast<float>(point - kDrawingMargin)) / points;
        const Vec wave = pulse ? pulse_wave(x * cycles, sounding, shape.harmonics) * table.read(x)
                               : read_cycles(table, x * cycles, cycles / points, cycles);
        store(&drawing[point], wave * pulsaret_envelope(shape.envelope, x));
    }
}

}  // namespace

ShapeTables::ShapeTables() {
    for (int level = 0; level < kLevels; ++level)
        offsets_[level + 1] = offsets_[level] + pulsar::WaveTable::size(kLongest, level);
    entries_.resize(kSlots * offsets_.back());
    scratch_.resize(offsets_[1] + std::size_t{2} * pulsar::WaveTable::kMargin);
}

void ShapeTables::find(PulsaretShape shape) {
    last_ = static_cast<std::size_t>(std::ranges::find(slots_, shape, &Slot::shape) - slots_.begin());
    if (last_ < kSlots) return;
    last_ = oldest_;
    oldest_ = (oldest_ + 1) % kSlots;
    slots_[last_] = {shape, {}};
}

void ShapeTables::make(int level) {
    constexpr int kOctave = pulsar::WaveTable::kLevelsPerOctave;
    Slot& slot = slots_[last_];
    for (int at = level % kOctave; at <= level; at += kOctave) {
        if (!slot.levels[at].entries.empty()) continue;
        const std::span entries(&entries_[last_ * offsets_.back() + offsets_[at]], offsets_[at + 1] - offsets_[at]);
        if (at >= kOctave) {
            slot.levels[at] = pulsar::decimate(slot.levels[at - kOctave], entries, scratch_);
            continue;
        }
        const float points = pulsar::WaveTable::cycle_entries(kLongest, at);
        Drawing drawing;
        draw_shape(slot.shape, points, waves, drawing);
        const std::span drawn(drawing.data(), static_cast<std::size_t>(points + 2 * kDrawingMargin));
        slot.levels[at] = pulsar::band_limit(drawn, points, kDrawingMargin, entries, scratch_);
    }
}

RUMORE_KERNEL_END
