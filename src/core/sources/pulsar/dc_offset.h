// A train of lopsided pulsarets has a mean, which would come and go with the note as a thump. A high-pass is too slow
// to catch that, so the mean is worked out from the pulsaret's shape and subtracted from the start.
#pragma once

#include "core/sources/pulsar/mixer.h"
#include "core/sources/pulsar/piece_cache.h"
#include "core/sources/pulsar/shape_settings.h"

RUMORE_KERNEL_BEGIN

/// The mean of each voice's pulsaret over its uncut length. It is measured again only when the shape changes.
class PulsaretMeans {
public:
    Vec of(Mask lanes, const Onsets& onsets, const ShapeSettings& settings, pulsar::PieceCache& cache);

    /// For a change that the settings do not show.
    void forget() { measured_[Position] = -1.0F; }

private:
    enum Trait : std::uint8_t { ShapeLow, ShapeHigh, Position, End, Fade, FmDepth, FmRatio, Traits };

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

    [[nodiscard]] bool on() const { return on_; }

    /// Call on every tick while it is on. It follows its aim within about a period, and `fresh` notes start there.
    /// The trains' offsets after their faders are summed in `offsets`, so that they are all subtracted at once.
    HWY_INLINE void advance(Mask fresh, Vec speed, const TrackFaders& faders, int train, std::array<Line, 2>& offsets,
                            VoiceRows& rows) {
        const Vec pace = clamp(speed * (2.0F * kTick), 0.01F, 1.0F);
        for (int side = 0; side < 2; ++side) {
            const Vec from = select(fresh, wanted_[side], now_[side]);
            const Vec to = mix(from, wanted_[side], pace);
            now_[side] = only(abs(to) > 1e-7F, to);
            const Line gain = faders.line(side, train);
            const Vec start = from * gain.value;
            offsets[side].value += start;
            offsets[side].step += (to * (gain.value + gain.step * float{kTick}) - start) * (1.0F / kTick);
            if (faders.motion == FaderMotion::Traced) [[unlikely]]
                subtract_deviation(from, to, (*faders.deviations)[side][train], rows[side]);
        }
        on_ = any((now_[0] != 0.0F) | (now_[1] != 0.0F));
    }

private:
    static HWY_NOINLINE void subtract_deviation(Vec from, Vec to, const std::array<Row, kLanes>& deviations,
                                                std::array<Row, kLanes>& rows) {
        for (int frame = 0; frame < kTick; ++frame) {
            const Vec offset = mix(from, to, progress(frame));
            for (int lane = 0; lane < kLanes; ++lane) rows[lane][frame] -= offset[lane] * deviations[lane][frame];
        }
    }

    bool on_;
    std::array<Vec, 2> wanted_;
    std::array<Vec, 2> now_;
};

RUMORE_KERNEL_END
