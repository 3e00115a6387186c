#pragma once

#include "core/sources/pulsar/onsets.h"
#include "core/sources/pulsar/pieces.h"
#include "core/sources/pulsar/shape_settings.h"

RUMORE_KERNEL_BEGIN

using SoundsByTrain = std::array<pulsar::TrainSounds, pulsar::kTrains>;

/// The sounding pulsarets of a group of voices that need a band limit.
class TablePulsarets {
public:
    [[nodiscard]] bool empty() const { return count_ == 0; }

    /// Starts a pulsaret in each of the lanes, and returns how many found no room.
    int start(LaneSet lanes, const Onsets& onsets, const ShapeSettings& settings);

    /// Makes each track's pulsarets go on from the same point, so many times as fast.
    void speed_up(const TrackValues& ratios, const SoundsByTrain& sounds);

    void remove(TrackSet tracks) {
        remove_if([&](const Entry& entry) { return (tracks >> entry.track & 1U) != 0; });
    }

    /// Removes the pulsarets of a train that were taken from its sounds.
    void forget_sounds(int train) {
        remove_if(
            [&](const Entry& entry) { return entry.track / kLanes == train && entry.pulsaret.shape.from_sound(); });
    }

    /// Adds a tick of each to the mixer, and drops those that end in it.
    template <class Mixer>
    HWY_INLINE void render(const Mixer mixer, const SoundsByTrain& sounds, pulsar::PieceCache& cache) {
        int kept = 0;
        for (Entry& entry : std::span(entries_.data(), count_)) {
            const pulsar::TrainSounds& own = sounds[entry.track / kLanes];
            if (entry.plain) [[likely]] {
                const Frames frames = entry.pieces.read(entry.pulsaret, own, cache);
                mixer.add(entry.track, entry.gains, [&](int frame) { return frames[frame / kLanes]; });
            } else if (Row row; render_special(entry, own, cache, row)) {
                mixer.add(entry.track, entry.gains, [&](int frame) { return load(&row[frame]); });
            }
            Entry& moved = entries_[kept] = entry;
            moved.pieces.next_tick();
            moved.pulsaret.age += kTick;
            kept += moved.pulsaret.age < moved.pulsaret.end ? 1 : 0;
        }
        count_ = kept;
    }

private:
    struct Entry {
        Pulsaret pulsaret;
        std::array<float, 2> gains;
        std::uint8_t track;
        bool drawn;  ///< As in ShapeSettings.
        bool plain;  ///< It has begun, is not cut, and comes from pieces.
        PieceReader pieces;

        [[nodiscard]] bool has_begun() const;
        [[nodiscard]] bool from_pieces() const { return !drawn && PieceReader::suits(pulsaret); }
        void update_plain() { plain = pulsaret.fade == 0 && from_pieces() && has_begun(); }
    };

    /// For one that is not `plain`. Returns false if it is silent.
    static bool render_special(Entry& entry, const pulsar::TrainSounds& sounds, pulsar::PieceCache& cache, Row& row);

    template <class Test>
    void remove_if(const Test& test) {
        count_ = static_cast<int>(std::remove_if(entries_.begin(), entries_.begin() + count_, test) - entries_.begin());
    }

    int count_;
    std::array<Entry, kMaxPulsarets> entries_;
};

RUMORE_KERNEL_END
