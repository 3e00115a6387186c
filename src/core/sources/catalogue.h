// The list of sources. To add one, give it a folder with NAME::kTables and make_NAME, and name it here.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>

#include "core/dsp/line_pool.h"
#include "core/sounds/input_history.h"
#include "core/sources/atomic/memory.h"
#include "core/sources/atomic/parameters.h"
#include "core/sources/cloud/parameters.h"
#include "core/sources/delia/parameters.h"
#include "core/sources/pulsar/parameters.h"
#include "core/sources/wind/parameters.h"

// In the order of rendering. Delia is last because it can take the others as its input.
// A source is built only once one of the parameters beside it leaves its default, or is modulated.
#define RUMORE_FOR_EACH_SOURCE(DO)                                                     \
    DO(atomic, "atomic/level")                                                         \
    DO(wind, "wind/level")                                                             \
    DO(pulsar, "pulsar/1/level", "pulsar/2/level", "pulsar/3/level", "pulsar/4/level") \
    DO(cloud, "cloud/level")                                                           \
    DO(delia, "delia/level", "delia/input")

namespace rumore {

namespace atomic {
struct GrainMemory;
}
namespace pulsar {
class PieceCache;
}

#define RUMORE_SOURCE_NAME(name, ...) std::string_view(#name),
inline constexpr std::array kSourceNames{RUMORE_FOR_EACH_SOURCE(RUMORE_SOURCE_NAME)};
#undef RUMORE_SOURCE_NAME

/// A source as code outside the kernels holds it: by a pointer, with no vector type in sight.
class OpaqueSource {
public:
    OpaqueSource() = default;
    OpaqueSource(const OpaqueSource&) = delete;
    OpaqueSource& operator=(const OpaqueSource&) = delete;
    virtual ~OpaqueSource() = default;
};

/// In the catalogue's order. A source that was not built is null.
using Sources = std::array<std::unique_ptr<OpaqueSource>, kSourceNames.size()>;

/// What the sources of all parts share. Once built, it belongs to the audio thread.
struct SourceMemory {
    SourceMemory(int voices, float frames_a_second)
        : rate(frames_a_second), slots(2 * voices), atomic(voices, rate), input(rate) {}

    float rate;
    int slots;  ///< How many voices can exist, fading ones included.
    atomic::Memory atomic;
    InputHistory input;
    std::uint64_t skipped_grains = 0;
    /// The combs' delay lines exist only while some patch holds them. Only the builder uses this pointer.
    std::weak_ptr<LinePool> comb_lines;
    /// The same for grains, and for the pieces of pulsarets.
    std::weak_ptr<atomic::GrainMemory> grains;
    std::weak_ptr<pulsar::PieceCache> pulsaret_pieces;
};

}  // namespace rumore
