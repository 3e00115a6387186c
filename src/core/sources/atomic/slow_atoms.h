#pragma once

#include "core/sources/atomic/long_atoms.h"

RUMORE_KERNEL_BEGIN

/// The atoms of one voice that are low and long enough to be rendered at a half or a quarter of the rate. They are
/// rendered ahead, kTick samples at a time, and their sum is interpolated to within 5e-5.
class SlowAtoms {
public:
    explicit SlowAtoms(atomic::Memory& memory) : buffer_(memory.slow_buffers), atoms_(memory) {}

    /// Frames in a sample for a stream of atoms: 4, 2, or 1 if it is too high, too short or too sparse to gain.
    static HWY_INLINE Vec stride_for(Vec high, Vec sigma, Vec density) {
        constexpr float kFewestOverlapping = 16;
        const auto fits = [&](int stride) {
            const float most_ahead = static_cast<float>((stride - 1) * kTick) + delay(stride) - atomic::kPulseMargin;
            return (reach_of(high, sigma) <= kPassband / static_cast<float>(stride)) & (sigma * kLatest >= most_ahead);
        };
        const Mask dense = 2 * atomic::kExtent * sigma * density >= kFewestOverlapping;
        return select(dense & fits(2), select(fits(4), Vec(4.0F), 2.0F), 1.0F);
    }

    /// If the atom in this lane can be one of these, it is put in their units and must then be added.
    bool admit(atomic::BasicAtom<Vec>& atoms, int lane, int stride);
    HWY_INLINE bool add(const LongAtoms::Fields& atoms, int lane) { return atoms_.add(atoms, lane); }

    HWY_INLINE void render(int sides, int lane, AtomicRows& rows) {
        if (buffer_.size() != 0) play(sides, lane, rows);
    }

    void release() {
        atoms_.release();
        buffer_.shrink(0);
    }

private:
    /// In cycles a sample.
    static constexpr float kPassband = 0.4F;
    /// An atom may be scheduled after its first samples were rendered. It can lose this many sigmas, all 73 dB down.
    static constexpr float kLatest = 0.1F;
    /// Half of each filter that finds the midpoints between samples. They are minimax fits up to 0.4 and 0.2 cycles.
    static constexpr std::array kSteep{0.633395838F,    -0.202707528F,   0.112049763F,   -0.0706716179F,
                                       0.0464339788F,   -0.0306218675F,  0.0198519894F,  -0.0124645202F,
                                       0.00747838784F,  -0.00422434339F, 0.00220337772F, -0.00103006598F,
                                       0.000408682206F, -0.000124595943F};
    static constexpr std::array kGentle{0.61207133F, -0.148115513F, 0.0452831991F, -0.0105591944F, 0.00132341964F};

    /// The highest frequency at which an atom is above the level at which it is cut.
    static HWY_INLINE Vec reach_of(Vec speed, Vec sigma) { return speed + (atomic::kExtent / kPi) / sigma; }

    /// Of the filters, in frames.
    static constexpr float delay(int stride) {
        return static_cast<float>(stride == 2 ? 2 * kSteep.size() : 4 * kSteep.size() + 2 * kGentle.size());
    }

    void play(int sides, int lane, AtomicRows& rows);
    void render_ahead(int sides);

    PageList<atomic::SlowBuffer, 1> buffer_;
    int stride_ = 1;
    int frames_left_ = 0;  ///< In the buffer. It starts below 0, since the first samples only fill the filters.
    int sides_ = 2;
    bool drained_ = false;  ///< The last samples were rendered from no atoms.
    LongAtoms atoms_;
};

RUMORE_KERNEL_END
