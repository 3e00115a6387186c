// The list of sources. To add one, give it a folder with NAME::kTables and make_NAME, and name it here.
#pragma once

#include <cstdint>

#include "core/sources/atomic/memory.h"
#include "core/sources/atomic/parameters.h"
#include "core/sources/cloud/parameters.h"
#include "core/sources/delia/parameters.h"
#include "core/sources/pulsar/parameters.h"
#include "core/sources/wind/parameters.h"

// In the order of rendering. Delia is last because it can take the others as its input.
#define RUMORE_FOR_EACH_SOURCE(DO) DO(atomic) DO(wind) DO(pulsar) DO(cloud) DO(delia)

namespace rumore {

/// What the sources of all parts share. Once built, it belongs to the audio thread.
struct SourceMemory {
    SourceMemory(int voices, float frames_a_second) : rate(frames_a_second), atomic(voices, rate) {}

    float rate;
    atomic::Memory atomic;
    std::uint64_t skipped_grains = 0;
};

}  // namespace rumore
