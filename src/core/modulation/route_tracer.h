#pragma once

#include "core/modulation/matrix.h"

RUMORE_KERNEL_BEGIN

/// Works a parameter's routes out again for every frame of the tick that the matrix has just run for a group.
class RouteTracer final : public FastModulation {
public:
    RouteTracer(Matrix& matrix, const Notes& notes, const Controls& controls)
        : matrix_(matrix), notes_(notes), controls_(controls) {}

    bool deviation(const Voices& voices, Knob knob, Block& frames) const override;

private:
    /// A signal through the tick.
    struct Track {
        Block frames;
        Vec start;  ///< Where a ramp starts. For a new note that is where it ends.
    };

    [[nodiscard]] LaneSet turning(const Voices& voices, modulation::Signal signal) const;
    void trace(const Voices& voices, modulation::Signal signal, Track& track) const;

    Matrix& matrix_;
    const Notes& notes_;
    const Controls& controls_;
};

RUMORE_KERNEL_END
