#pragma once

#include "io/audio/audio_output.h"
#include "io/jack/backend.h"
#include "io/midi/midi_inputs.h"
#include "io/midi/midi_outputs.h"

namespace rumore {

/// The audio and MIDI devices, and the user's choice among them. Any call can block, so `DevicesThread` makes them.
class Devices : public DeviceControl {
public:
    struct Snapshot {
        AudioOutput::State audio;
        std::vector<std::string> midi;  ///< The attached inputs, as the status names them.
        std::vector<ListedMidiInput> midi_inputs;

        bool operator==(const Snapshot&) const = default;
    };

    /// Without `keeps_choice` the data folder is another daemon's, and choices last only for this run.
    Devices(Config config, AudioProbes& probes, bool keeps_choice);

    std::vector<ListedOutput> list_outputs() override;
    Output output() override;
    Remarks choose_output(const std::string& name, const std::string& system) override;
    Remarks choose_buffer(int frames) override;
    std::vector<ListedMidiInput> list_midi_inputs() override;
    Remarks choose_midi_input(const std::string& name, bool on) override;

    MidiOutputs& midi_feedback() { return feedback_; }

protected:
    /// Call about ten times a second.
    void maintain();
    void close();
    [[nodiscard]] Snapshot observe() const;

private:
    void scan_midi();
    /// Saves the choice, and adds a remark if it cannot.
    [[nodiscard]] Remarks keep_choice(Remarks remarks) const;

    Config config_;
    bool keeps_choice_;
    DeviceChoice choice_;
    MidiBridge& bridge_;
    jack::Backend jack_;
    AudioOutput audio_;
    MidiInputs midi_;
    MidiOutputs feedback_{config_};
    std::uint64_t rounds_ = 0;
};

}  // namespace rumore
