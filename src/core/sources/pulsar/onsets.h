#pragma once

#include "core/dsp/vector.h"
#include "core/sources/pulsar/parameters.h"

RUMORE_KERNEL_BEGIN

/// The trains of a group of voices share their lists of pulsarets. A track is one train of one voice, numbered
/// train · kLanes + lane.
inline constexpr int kTracks = pulsar::kTrains * kLanes;

/// A bit for each track.
using TrackSet = std::uint64_t;

constexpr TrackSet tracks_of(int train, LaneSet lanes) { return TrackSet{lanes} << (train * kLanes); }

/// Pulsarets that a list has room for. On each track 17 may overlap, and at the top pitches as many again start within
/// a tick and its margins.
inline constexpr int kMaxPulsarets = 40 * kTracks;

/// The next pulsaret of each voice in one train. Times are in frames.
struct Onsets {
    Vec age;     ///< At the start of the tick; below 0 before the onset.
    Vec speed;   ///< One over the length.
    Vec cycles;  ///< Of the wave.
    Vec left;
    Vec right;
    int train;
};

/// A number for each track.
using TrackValues = std::array<float, kTracks>;

RUMORE_KERNEL_END
