#pragma once

#include "core/sources/pulsar/shape.h"
#include "core/sources/pulsar/wave_tables.h"

RUMORE_KERNEL_BEGIN

/// Mipmaps of whole short pulsarets. An envelope widens a short wave's spectrum, so the band limit has to come after
/// it. There are too many shapes to make in advance, so each level is made when it is first asked for, in memory that
/// is already there, and the shape that has waited longest makes room.
class ShapeTables {
public:
    static constexpr int kLongest = 192;  ///< Frames. Four octaves under the waves' own, so that the levels line up.
    static constexpr int kLevels = 24;

    ShapeTables();
    ShapeTables(const ShapeTables&) = delete;
    ShapeTables& operator=(const ShapeTables&) = delete;
    ~ShapeTables() = default;

    /// It is valid until another shape is asked for.
    const pulsar::WaveTable& of(PulsaretShape shape, int level) {
        if (slots_[last_].shape != shape) find(shape);
        const pulsar::WaveTable& table = slots_[last_].levels[level];
        if (table.entries.empty()) make(level);
        return table;
    }

    const pulsar::WaveTables& waves = pulsar::WaveTables::get();

private:
    static constexpr std::size_t kSlots = 32;

    struct Slot {
        PulsaretShape shape{};  ///< With no cycles it matches nothing.
        std::array<pulsar::WaveTable, kLevels> levels;
    };

    void find(PulsaretShape shape);
    void make(int level);

    std::array<Slot, kSlots> slots_;
    std::size_t last_ = 0;
    std::size_t oldest_ = 0;
    std::array<std::size_t, kLevels + 1> offsets_{};  ///< Of each level within a slot's entries.
    std::vector<float> entries_;
    std::vector<float> scratch_;
};

RUMORE_KERNEL_END
