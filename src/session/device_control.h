#pragma once

#include <string>
#include <vector>

namespace rumore {

struct ListedOutput {
    std::string name;
    std::string system;
    int channels = 0;
    bool current = false;
    std::string problem = {};  ///< Why it cannot be opened now.
};

struct ListedMidiInput {
    std::string name;  ///< It stays the same from one boot to the next.
    bool on = false;   ///< It is being listened to.
    int port = 0;      ///< Its number on the MIDI bridge, while it is on.
    bool own = false;  ///< rumore's own port, which others connect to.
    int messages = 0;  ///< Since it was attached, without clock and active sensing. Only in a listing.

    bool operator==(const ListedMidiInput&) const = default;
};

/// Lists and chooses the devices. Its calls can block, so they are for use inside `Host::use_devices`. They throw an
/// Error that names the cause, and then the devices are as they were.
class DeviceControl {
public:
    struct Output {
        std::string name;
        std::string system;
        int buffer = 0;
    };
    /// How the outcome differs from the wish, in sentences.
    using Remarks = std::vector<std::string>;

    DeviceControl() = default;
    DeviceControl(const DeviceControl&) = delete;
    DeviceControl& operator=(const DeviceControl&) = delete;
    virtual ~DeviceControl() = default;

    /// Any thread. True while so many calls wait that no more should be added.
    [[nodiscard]] virtual bool swamped() const = 0;

    virtual std::vector<ListedOutput> list_outputs() = 0;
    virtual Output output() = 0;
    /// With no system, each is tried. The name "auto" goes back to the config's device.
    virtual Remarks choose_output(const std::string& name, const std::string& system) = 0;
    virtual Remarks choose_buffer(int frames) = 0;

    virtual std::vector<ListedMidiInput> list_midi_inputs() = 0;
    /// `name` is a whole one from the list.
    virtual Remarks choose_midi_input(const std::string& name, bool on) = 0;
};

}  // namespace rumore
