#pragma once

#include <memory>

#include "core/sources/catalogue.h"
#include "core/voice/mix.h"
#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// One of the instruments in a voice. It is built off the audio thread, with the state for every group of voices.
class Source : public OpaqueSource {
public:
    /// Adds a tick of a group's voices to the mix, or returns at once if the source is off.
    virtual void render(const Voices& voices, Mix& mix) = 0;

    /// The voice has ended: give back what it borrowed.
    virtual void stop(int /*voice*/) {}

    /// True if the source takes the mix of those before it as its input, in place of adding to it.
    [[nodiscard]] virtual bool swallows_mix(const Settings& /*settings*/) const { return false; }
};

/// Each source's own file defines this for its entry in the catalogue.
#define RUMORE_DECLARE_SOURCE(name, ...) std::unique_ptr<Source> make_##name(int groups, SourceMemory& memory);
RUMORE_FOR_EACH_SOURCE(RUMORE_DECLARE_SOURCE)
#undef RUMORE_DECLARE_SOURCE

RUMORE_KERNEL_END
