// Windowed-sinc tables, for a band-limited impulse (BLIT) or step (BLEP) at a fractional position.
#pragma once

#include <array>

namespace rumore {

inline constexpr int kSincTaps = 16;
inline constexpr int kSincPhases = 128;

/// Row p is for an event p / kSincPhases of a frame after tap 0; interpolate between rows. Each sums to 1.
struct alignas(64) SincTable : std::array<std::array<float, kSincTaps>, kSincPhases + 1> {};

/// How long after an event its kernel's centre comes, in frames.
inline constexpr int kSincDelay = kSincTaps / 2 - 1;

struct SincTables {
    SincTable pulse;
    /// The differences of a band-limited step. Its aliases below 16 kHz are at least 85 dB down.
    SincTable step;
};

/// The first call builds them, so make it off the audio thread.
const SincTables& sinc_tables();

/// A low-pass kernel at time t, with a Kaiser window that ends at ±`half_width`. `cutoff` is in cycles a unit of time.
double windowed_sinc(double t, double cutoff, double half_width, double beta);

}  // namespace rumore
