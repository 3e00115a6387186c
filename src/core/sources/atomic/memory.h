// The memory pools that the atomic sources of all parts share. It holds no vector type, so every vector target shares
// it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "core/dsp/pool.h"
#include "core/dsp/tick.h"
#include "core/sources/atomic/parameters.h"

namespace rumore::atomic {

/// The state of an atom that lasts for several ticks, as of the frame before the tick.
enum AtomField : std::uint8_t {
    kReal,  ///< With kImaginary, the complex phasor amplitude · exp(i · phase).
    kImaginary,
    kFrameCosine,  ///< With kFrameSine, the phasor's rotation per frame.
    kFrameSine,
    kTickCosine,  ///< With kTickSine, its rotation per tick.
    kTickSine,
    kAge,           ///< Frames since the centre, so at first negative.
    kInverseSigma,  ///< 1 / sigma
    kSide,          ///< The side signal's ratio to the mid, which is what the phasor holds.
    kAtomFields
};

struct alignas(64) AtomPage {
    static constexpr int kSize = 128;
    std::array<std::array<float, kSize>, kAtomFields> fields;
};

struct alignas(64) SinePage {
    static constexpr int kSize = 256;
    std::array<float, kSize> phase, speed, amplitude;
};

/// A voice's future output, left and right, to which short atoms and pulses are added.
struct alignas(64) OverlapAddBuffer {
    static constexpr int kSize = 896;
    std::array<std::array<float, kSize>, 2> sides;
};

/// The sum of a voice's slow atoms on its way up to the full rate. Each filter's input follows a tick of its past.
struct alignas(64) SlowBuffer {
    struct Side {
        std::array<float, 2 * kTick> samples;
        std::array<float, 3 * kTick> doubled;
        std::array<float, 4 * kTick> frames;
    };

    std::array<Side, 2> sides;
};

/// A block of one channel of frozen noise.
struct alignas(64) FreezePage {
    static constexpr int kSize = 2048;
    std::array<float, kSize> frames;
};

struct Memory {
    static constexpr int kMinAtomCapacity = 32768;

    /// Twice `voices` may sound while stolen ones fade, and each can leave a page of atoms part empty. Few have
    /// a second such page, of slow atoms.
    Memory(int voices, float rate)
        : atom_capacity(std::max(kMinAtomCapacity, 512 * voices)),
          atoms(pages(atom_capacity / AtomPage::kSize + 3 * voices)),
          sines(pages((voices + voices / 8 + 1) * (kMaxSines / SinePage::kSize))),
          overlap_add_buffers(pages(2 * voices)),
          slow_buffers(pages(voices)),
          freeze_pages(pages(std::max(voices, 40) * static_cast<int>(0.5F * rate) / FreezePage::kSize)) {}

    int atom_capacity;   ///< How many atoms all voices together may hold.
    int atom_users = 0;  ///< Voices that are making atoms.
    Pool<AtomPage> atoms;
    Pool<SinePage> sines;
    Pool<OverlapAddBuffer> overlap_add_buffers;
    Pool<SlowBuffer> slow_buffers;
    Pool<FreezePage> freeze_pages;

private:
    static std::size_t pages(int wanted) { return static_cast<std::size_t>(std::min(wanted, 65535)); }
};

}  // namespace rumore::atomic
