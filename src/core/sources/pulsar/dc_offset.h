// A train of lopsided pulsarets has a mean, which would come and go with the note as a thump. A high-pass is too slow
// to catch that, so the mean is worked out from the pulsaret's shape and subtracted from the start.
#pragma once

#include "core/sources/pulsar/table_pulsarets.h"
#include "core/voice/mix.h"

RUMORE_KERNEL_BEGIN

/// The mean of each voice's pulsaret over its uncut length. It is measured again only when the shape changes.
class PulsaretMeans {
public:
    Vec of(Mask lanes, const Onsets& onsets, const TablePulsarets::ShapeSettings& settings, ShapeTables& tables);

private:
    enum Trait : std::uint8_t { Kind, Cycles, Harmonics, End, Fade, FmDepth, FmRatio, Traits };

    std::array<Vec, Traits> measured_;
    Vec means_;
};

/// The offset of one train's two sides, before its fader.
class DcOffset {
public:
    void aim(Mask lanes, StereoGain mean) {
        wanted_ = {select(lanes, mean.left, wanted_[0]), select(lanes, mean.right, wanted_[1])};
        on_ |= any((wanted_[0] != 0.0F) | (wanted_[1] != 0.0F));
    }

    /// Call on every tick. It follows its aim within about a period, and `fresh` notes start there.
    HWY_INLINE void subtract(Mask fresh, Vec speed, const Fader& fader, int channels, StereoBlock& audio) {
        if (!on_) return;
        on_ = false;
        for (int side = 0; side < 2; ++side) {
            const Vec from = select(fresh, wanted_[side], now_[side]);
            const Vec to = mix(from, wanted_[side], clamp(speed * (2.0F * kTick), 0.01F, 1.0F));
            now_[side] = only(abs(to) > 1e-7F, to);
            on_ |= any(now_[side] != 0.0F);
            if (side >= channels) continue;
            if (fader.deviation != nullptr) [[unlikely]] {
                Block gains;
                fader.trace(side, gains);
                for (int frame = 0; frame < kTick; ++frame)
                    audio[side][frame] -= mix(from, to, progress(frame)) * gains[frame];
                continue;
            }
            const Line& gain = side == 0 ? fader.left : fader.right;
            const Vec start = from * gain.value;
            Line offset{start, (to * (gain.value + gain.step * float{kTick}) - start) * (1.0F / kTick)};
            for (Vec& x : audio[side]) x -= offset.next();
        }
    }

private:
    std::array<Vec, 2> wanted_;
    std::array<Vec, 2> now_;
    bool on_;
};

RUMORE_KERNEL_END
