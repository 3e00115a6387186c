#pragma once

#include "session/patch_watcher.h"
#include "store/general_midi_map.h"

namespace rumore {

struct Request;

/// Makes the sixteen parts a General MIDI module: it chooses their patches, and gives CC 91 the shared reverb.
class GeneralMidi {
public:
    GeneralMidi(Rack& rack, PatchWatcher& watcher, const Library& library)
        : rack_(rack), watcher_(watcher), library_(library) {}

    [[nodiscard]] bool on() const { return rack_.learned().general_midi; }

    /// Takes the place of the whole scene but for the master volume. It reads the first patches at once.
    void start(std::uint64_t frame);
    /// Resets what the song has left in the engine. The caller then loads another scene.
    void stop(std::uint64_t frame);

    /// For a message that the part listens to.
    void receive(const Request& request, int part, const MidiMessage& message);

private:
    /// What the part's channel has asked for since the last reset.
    struct Choice {
        MidiStandard standard = MidiStandard::None;
        bool drum_channel = false;
        int bank = 0;  ///< CC 0, as it was at the last program change.
        int program = 0;

        [[nodiscard]] const GeneralMidiSound& sound() const;
    };

    struct PartState {
        Choice choice;
        GeneralMidiSound sound;
        std::uint64_t serial = 0;  ///< The watcher's, which shows if anyone has loaded another patch since.
    };

    void load(const Request& request, int part);
    [[nodiscard]] PatchWatcher::SharedVersion read(const GeneralMidiSound& sound) const;
    void adopt(int part, const GeneralMidiSound& sound, PatchWatcher::SharedVersion version, std::uint64_t frame);

    Rack& rack_;
    PatchWatcher& watcher_;
    const Library& library_;
    std::array<PartState, kParts> parts_;
};

}  // namespace rumore
