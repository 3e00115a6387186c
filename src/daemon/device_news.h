#pragma once

#include "daemon/devices.h"
#include "session/feedback.h"

namespace rumore {

/// Tells subscribers what the devices do.
class DeviceNews {
public:
    DeviceNews(Feedback& feedback, const MidiBridge& bridge) : feedback_(feedback), bridge_(bridge) {}

    void announce_changes(const Devices::Snapshot& before, const Devices::Snapshot& now) {
        const DeviceControl::Output old = before.audio.output();
        const DeviceControl::Output output = now.audio.output();
        if (old.name != output.name || old.system != output.system)
            feedback_.broadcast({"/audio/device", {output.name, output.system}});
        if (old.buffer != output.buffer) feedback_.broadcast({"/audio/buffer", {output.buffer}});
        for (const ListedMidiInput& input : before.midi_inputs) {
            if (std::ranges::count(now.midi_inputs, input.name, &ListedMidiInput::name) == 0)
                feedback_.broadcast({"/midi/input", {input.name, 0}});
        }
        for (const ListedMidiInput& input : now.midi_inputs) {
            if (std::ranges::count(before.midi_inputs, input) > 0) continue;
            feedback_.broadcast({"/midi/input", {input.name, input.on ? 1 : 0}});
            if (input.on) announced_[input.port] = 0;
        }
    }

    /// Call about ten times a second.
    void announce_activity(const Devices::Snapshot& now) {
        for (const ListedMidiInput& input : now.midi_inputs) {
            if (!input.on) continue;
            const int messages = bridge_.activity(input.port);
            if (std::exchange(announced_[input.port], messages) != messages)
                feedback_.broadcast({"/midi/activity", {input.name, messages}});
        }
    }

private:
    Feedback& feedback_;
    const MidiBridge& bridge_;
    std::array<int, kMidiPorts> announced_{};
};

}  // namespace rumore
