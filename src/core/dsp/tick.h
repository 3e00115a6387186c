// The engine's grid, and plain stereo audio on it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/dsp/quad.h"

namespace rumore {

/// Frames in a tick. Everything is rendered in whole ticks and controls are computed once in each, so the sound
/// cannot depend on the size of the host's buffer.
inline constexpr int kTick = 32;

/// The rate at which a noise of a given amplitude has its nominal spectral density.
inline constexpr float kReferenceRate = 48000;

inline constexpr float kPi = std::numbers::pi_v<float>;

/// How long a changed parameter takes to arrive.
inline constexpr float kGlideSeconds = 0.02F;

/// No healthy signal comes near this, and no NaN is below it.
inline constexpr float kRunaway = 1e6F;

/// A tick of one signal.
struct alignas(64) Row : std::array<float, kTick> {};

struct StereoRow {
    Row left{};
    Row right{};
};

/// The largest magnitude in a tick, or a NaN if it holds one.
inline float peak_of(const StereoRow& audio) {
    // Magnitudes sort as their bits do, with NaN on top, and an integer maximum vectorises.
    std::int32_t peak = 0;
    for (int frame = 0; frame < kTick; ++frame) {
        peak = std::max(peak, std::max(std::bit_cast<std::int32_t>(audio.left[frame]) & INT32_MAX,
                                       std::bit_cast<std::int32_t>(audio.right[frame]) & INT32_MAX));
    }
    return std::bit_cast<float>(peak);
}

inline bool is_silent(const StereoRow& audio) {
    const auto zero = [](float sample) { return sample == 0; };
    return std::ranges::all_of(audio.left, zero) && std::ranges::all_of(audio.right, zero);
}

/// The sum of the squares, which is not finite unless every sample is.
inline float energy_of(const StereoRow& audio) {
    Quad sum{};
    for (int frame = 0; frame < kTick; frame += 4) {
        const Quad left = load_quad(&audio.left[frame]);
        const Quad right = load_quad(&audio.right[frame]);
        sum += left * left + right * right;
    }
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

/// Multiplies by a gain that moves in a line, and reaches `to` on the last frame.
inline void scale(Row& row, float from, float to) {
    if (from == 1 && to == 1) return;
    if (from == to) {
        for (float& sample : row) sample *= to;
        return;
    }
    const float step = (to - from) / kTick;
    for (int frame = 0; frame < kTick; ++frame) row[frame] *= from + step * static_cast<float>(frame + 1);
}

inline void scale(StereoRow& audio, float from, float to) {
    scale(audio.left, from, to);
    scale(audio.right, from, to);
}

inline void add(StereoRow& sum, const StereoRow& audio) {
    for (int frame = 0; frame < kTick; ++frame) {
        sum.left[frame] += audio.left[frame];
        sum.right[frame] += audio.right[frame];
    }
}

/// Adds `audio` with a gain that moves as `scale`'s does.
inline void add_scaled(StereoRow& sum, const StereoRow& audio, float from, float to) {
    if (from != to) {
        StereoRow scaled = audio;
        scale(scaled, from, to);
        return add(sum, scaled);
    }
    for (int frame = 0; frame < kTick; frame += 4) {
        store_quad(&sum.left[frame], load_quad(&sum.left[frame]) + to * load_quad(&audio.left[frame]));
        store_quad(&sum.right[frame], load_quad(&sum.right[frame]) + to * load_quad(&audio.right[frame]));
    }
}

inline int ticks_in(float seconds, float rate) {
    return std::max(1, static_cast<int>(std::lround(seconds * rate / kTick)));
}

/// What every module may know about the tick being rendered.
struct Tick {
    std::uint64_t number = 0;  ///< From 1.
    float rate = kReferenceRate;
    double beat = 0;  ///< Quarter notes since the start.
    double beats_a_frame = 0;
    bool outside_clock = false;  ///< `beat` is following another device.
    float thinning = 1;          ///< The share of atoms that there is time for.
    std::uint64_t slept = 0;     ///< How many ticks before this one a kit's silent zone was not run for.
    Row input{};

    [[nodiscard]] std::uint64_t first_frame() const { return (number - 1) * kTick; }
};

}  // namespace rumore
