// What MIDI does to the session. What it does to notes is the engine's, in core/engine/note_router.h.
#pragma once

#include "core/notes/midi_decoder.h"
#include "session/dispatch.h"

namespace rumore {

/// Decodes a client's bytes, and submits each message. Throws an Error for a SysEx that is too long.
void submit_midi_bytes(const Request& request, std::span<const std::uint8_t> bytes);

/// Gives a message to the engine and the session, for each of `parts` as soon as that part is not loading.
void submit_midi(const Request& request, const MidiMessage& message, PartSet parts = kAllParts);

/// The session's side of the live inputs, whose messages the engine has played already.
class LiveMidiClient final : public Client {
public:
    LiveMidiClient() : Client("MIDI") {}

    /// Handles what the engine has reported. Returns true if there was anything, or an answer is still on its way.
    bool poll(Controller& controller);

    void deliver(const Command& /*reply*/) override {}

private:
    std::uint64_t taken_ = 0;  ///< Reports that have not been answered yet.
};

}  // namespace rumore
