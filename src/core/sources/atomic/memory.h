// What the atomic sources of all parts borrow from. It holds no vector type, so every vector target shares it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "core/dsp/pool.h"
#include "core/sources/atomic/parameters.h"

namespace rumore::atomic {

/// What is kept of an atom that lasts for several ticks. Its state is that of the frame before the tick.
enum AtomField : std::uint8_t {
    kReal,  ///< With the next, amplitude · exp(i · phase).
    kImaginary,
    kFrameCosine,  ///< With the next, how far that turns in a frame.
    kFrameSine,
    kTickCosine,  ///< With the next, how far it turns in a tick.
    kTickSine,
    kAge,        ///< Frames since the centre, so at first negative.
    kSharpness,  ///< 1 / sigma
    kPan,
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

/// A voice's coming audio, left and right, on which short atoms and pulses are drawn.
struct alignas(64) Canvas {
    static constexpr int kSize = 896;
    std::array<std::array<float, kSize>, 2> sides;
};

/// A stretch of one side of a frozen noise.
struct alignas(64) TapePage {
    static constexpr int kSize = 2048;
    std::array<float, kSize> frames;
};

struct Memory {
    static constexpr int kLeastAtoms = 32768;

    /// Twice `voices` may sound while stolen ones fade, and each can leave a page of atoms part empty.
    Memory(int voices, float rate)
        : atom_room(std::max(kLeastAtoms, 512 * voices)),
          atoms(pages(atom_room / AtomPage::kSize + 2 * voices)),
          sines(pages((voices + voices / 8 + 1) * (kMostSines / SinePage::kSize))),
          canvases(pages(2 * voices)),
          tape(pages(std::max(voices, 40) * static_cast<int>(0.5F * rate) / TapePage::kSize)) {}

    int atom_room;       ///< How many atoms the voices may plan on, between them.
    int atom_users = 0;  ///< Voices that are making atoms.
    Pool<AtomPage> atoms;
    Pool<SinePage> sines;
    Pool<Canvas> canvases;
    Pool<TapePage> tape;

private:
    static std::size_t pages(int wanted) { return static_cast<std::size_t>(std::min(wanted, 65535)); }
};

}  // namespace rumore::atomic
