// Opens any ALSA device so that it takes floats. RtAudio's own conversions write S24_LE as packed samples, which is
// noise at full scale, and it knows neither S24_3LE nor the IEC958 frames of the Pi's HDMI. ALSA's plugins know all.
#pragma once

#include "io/audio/alsa/handles.h"
#include "io/audio/alsa/targets.h"
#include "support/error.h"

namespace rumore::alsa {

class BusyError : public Error {
public:
    using Error::Error;
};

/// What a device can do without resampling or remixing.
struct Abilities {
    unsigned least_channels = 0;
    unsigned most_channels = 0;
    unsigned fitting_channels = 0;  ///< The fewest that hold those asked for, or else the most.
    unsigned rate = 0;              ///< The nearest to the one asked for.
};

struct ConvertingPcm {
    Pcm pcm;
    Abilities abilities;
};

struct PcmWish {
    Direction direction = Direction::Output;
    unsigned channels = 2;
    unsigned rate = 48000;
};

/// The PCM keeps the device's own rate and channels where they will do. Throws an Error that gives the cause.
ConvertingPcm open_converting(const Target& target, const PcmWish& wish);

}  // namespace rumore::alsa
