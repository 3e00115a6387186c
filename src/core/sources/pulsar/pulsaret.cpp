#include "core/sources/pulsar/pulsaret.h"

#include "core/sources/pulsar/table_reader.h"

RUMORE_KERNEL_BEGIN

namespace {

/// The two levels around a length. A smooth wave of many frames has nothing near the band's edge, and needs only one.
template <class Level>
HWY_INLINE TablePair levels_around(int longest, int levels, float frames, bool smooth, const Level& level_at) {
    const float level = std::clamp(mipmap_level(longest, frames), 0.0F, static_cast<float>(levels) - 1.001F);
    const int bright = static_cast<int>(level);
    // Close to a level it is read alone, which halves the work.
    const float dark_share = 2 * (level - static_cast<float>(bright)) - 0.5F;
    if (dark_share <= 0 || smooth) return TablePair(level_at(bright));
    if (dark_share >= 1) return TablePair(level_at(bright + 1));
    return {level_at(bright), level_at(bright + 1), dark_share};
}

HWY_INLINE bool is_smooth(pulsar::Wave wave, float cycle_frames) {
    return (wave == pulsar::Wave::Sine || wave == pulsar::Wave::Triangle) && cycle_frames > 48;
}

HWY_INLINE TablePair shape_levels(ShapeTables& tables, PulsaretShape shape, float frames) {
    return levels_around(ShapeTables::kLongest, ShapeTables::kLevels, frames,
                         is_smooth(shape.wave, frames / static_cast<float>(shape.cycles)),
                         [&](int level) -> auto& { return tables.of(shape, level); });
}

/// One cycle of the wave. For a `pulse` that is too long for the shapes' tables, it is the gate.
HWY_INLINE TablePair cycle_levels(ShapeTables& tables, PulsaretShape shape, float frames) {
    const bool pulse = shape.wave == pulsar::Wave::Pulse;
    if (pulse && frames <= ShapeTables::kLongest)
        return shape_levels(tables, {shape.wave, pulsar::Envelope::Rect, 1, shape.harmonics}, frames);
    return levels_around(pulsar::WaveTables::kLongest, pulsar::WaveTables::kLevels, frames,
                         pulse || is_smooth(shape.wave, frames),
                         [&](int level) -> auto& { return tables.waves.of(shape.wave, level); });
}

/// Fills the row with `sound(x)`, where x runs from 0 to 1 through the pulsaret, and applies the cut.
template <class Sound>
HWY_INLINE void render_frames(const Pulsaret& pulsaret, float ringing, Row& row, const Sound& sound) {
    for (int frame = 0; frame < kTick; frame += kLanes) {
        const float start = pulsaret.age + static_cast<float>(frame);
        if (start >= pulsaret.end || (start + kLanes) * pulsaret.speed <= -ringing) {
            store(&row[frame], 0.0F);
            continue;
        }
        const Vec ages = start + lane_numbers();
        Vec wave = sound(ages * pulsaret.speed);
        if (pulsaret.fade > 0) {
            wave *= square(sin_quarter(0.25F * clamp((pulsaret.end - ages) / pulsaret.fade, 0.0F, 1.0F)));
        }
        store(&row[frame], only(ages < pulsaret.end, wave));
    }
}

/// The modulated phase can run backwards and past both ends, so the wave is read as endless, and a gate ends it.
void render_modulated(const Pulsaret& pulsaret, ShapeTables& tables, Row& row) {
    const PulsaretShape shape = pulsaret.shape;
    const auto cycles = static_cast<float>(shape.cycles);
    const float length = 1 / pulsaret.speed;
    // The wave is band-limited for its highest momentary frequency, with one more sideband.
    const float fastest = 1 + pulsaret.fm_ratio * (2 * kPi * pulsaret.fm_depth + std::min(8 * pulsaret.fm_depth, 1.0F));
    const float cycle = length / (cycles * fastest);
    const TablePair wave = cycle_levels(tables, shape, cycle);
    const int gate_level = static_cast<int>(mipmap_level(pulsar::WaveTables::kLongest, length) + 1);
    const TablePair gate(
        tables.waves.of(pulsar::Wave::Pulse, std::clamp(gate_level, 0, pulsar::WaveTables::kLevels - 1)));
    const auto endless = [&](Vec turns) {
        if (shape.wave == pulsar::Wave::Sine) return sin_turns(turns);
        if (shape.wave == pulsar::Wave::Pulse && cycle > ShapeTables::kLongest)
            return pulse_wave(turns, shape.harmonics, shape.harmonics);
        return read_endless(wave, turns);
    };
    render_frames(pulsaret, gate.ringing(), row, [&](Vec x) {
        const Vec turns = x * cycles + pulsaret.fm_depth * sin_turns(x * (cycles * pulsaret.fm_ratio));
        return endless(turns) * gate.read(x) * pulsaret_envelope(shape.envelope, x);
    });
}

}  // namespace

void render_pulsaret(const Pulsaret& pulsaret, ShapeTables& tables, Row& row) {
    if (pulsaret.fm_depth > 0) return render_modulated(pulsaret, tables, row);
    const PulsaretShape shape = pulsaret.shape;
    const float length = 1 / pulsaret.speed;
    if (length <= ShapeTables::kLongest) {
        const TablePair whole = shape_levels(tables, shape, length);
        return render_frames(pulsaret, whole.ringing(), row, [&](Vec x) { return whole.read(x); });
    }
    const auto cycles = static_cast<float>(shape.cycles);
    const bool summed = shape.wave == pulsar::Wave::Pulse && length > ShapeTables::kLongest * cycles;
    const TablePair table = cycle_levels(tables, shape, summed ? length : length / cycles);
    render_frames(pulsaret, table.ringing(), row, [&](Vec x) {
        const Vec wave = summed ? pulse_wave(x * cycles, shape.harmonics, shape.harmonics) * table.read(x)
                                : read_cycles(table, x * cycles, pulsaret.speed * cycles, cycles);
        return wave * pulsaret_envelope(shape.envelope, x);
    });
}

RUMORE_KERNEL_END
