#pragma once

#include "core/sources/pulsar/onsets.h"
#include "core/sources/pulsar/pulsaret.h"

RUMORE_KERNEL_BEGIN

/// The sounding pulsarets of a group of voices that need a band limit.
class TablePulsarets {
public:
    /// What such a pulsaret needs beyond its onset, for each voice. Times are in frames.
    struct ShapeSettings {
        pulsar::Wave wave;
        pulsar::Envelope envelope;
        Vec harmonics;
        Mask cut;
        Vec cut_at;
        Vec fade;
        Vec fm_depth;
        Vec fm_ratio;

        [[nodiscard]] PulsaretShape shape(int lane, const Onsets& onsets) const {
            return {wave, envelope, static_cast<std::uint8_t>(onsets.cycles[lane]),
                    static_cast<std::uint8_t>(wave == pulsar::Wave::Pulse ? harmonics[lane] : 0)};
        }

        [[nodiscard]] bool hann_sine() const {
            return wave == pulsar::Wave::Sine && envelope == pulsar::Envelope::Hann;
        }
    };

    /// Starts a pulsaret in each of the lanes, and returns how many found no room.
    int start(Mask lanes, const Onsets& onsets, const ShapeSettings& settings);

    void speed_up(Vec ratios) {
        for (Pulsaret& pulsaret : std::span(pulsarets_.data(), count_)) pulsaret.speed_up(ratios[pulsaret.lane]);
    }

    void remove_voices(LaneSet lanes) {
        keep_if([&](const Pulsaret& pulsaret) { return (lanes >> pulsaret.lane & 1U) == 0; });
    }

    /// Adds a tick of each to the mixer, and drops those that end in it.
    template <class Mixer>
    void render(const Mixer& mixer, ShapeTables& tables) {
        keep_if([&](Pulsaret& pulsaret) {
            Row row;
            render_pulsaret(pulsaret, tables, row);
            mixer.add(pulsaret.lane, pulsaret.gains, [&](int frame) { return load(&row[frame]); });
            pulsaret.age += kTick;
            return pulsaret.age < pulsaret.end;
        });
    }

private:
    template <class Visit>
    HWY_INLINE void keep_if(const Visit& visit) {
        int kept = 0;
        for (int index = 0; index < count_; ++index) {
            pulsarets_[kept] = pulsarets_[index];
            kept += visit(pulsarets_[kept]) ? 1 : 0;
        }
        count_ = kept;
    }

    std::array<Pulsaret, kMaxPulsarets> pulsarets_;
    int count_;
};

RUMORE_KERNEL_END
