#pragma once

#include "core/engine/renderer.h"
#include "core/engine/sender.h"

namespace rumore {

/// The whole engine. The public Engine is a thin face on it; the session uses it directly.
class Synth {
public:
    /// `Live` builds patches on a thread of its own, and reports live MIDI to a session.
    enum class Mode : std::uint8_t { Plain, Live };

    /// Throws std::invalid_argument for settings out of range.
    explicit Synth(const EngineSettings& given, Mode mode = Mode::Plain);

    /// Any thread.
    [[nodiscard]] EngineStatus status() const;
    [[nodiscard]] std::uint64_t frames() const { return link.frames; }

    const EngineSettings settings;
    ThreadLink link;

private:
    SourceMemory memory_;

public:
    Sender sender;      ///< For the control thread.
    Renderer renderer;  ///< For the audio thread.
};

}  // namespace rumore
