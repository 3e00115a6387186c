// The devices that were chosen while the daemon ran. They belong to the machine, so no scene holds them.
#pragma once

#include <map>
#include <optional>

#include "store/config.h"

namespace rumore {

/// Where the sound goes, in the terms of the config's `audio`, `device` and `buffer`.
struct OutputChoice {
    std::string system = "auto";
    std::string device;
    int buffer = 0;

    static OutputChoice of(const Config& config) {
        return {config.audio, config.device, static_cast<int>(config.buffer)};
    }

    bool operator==(const OutputChoice&) const = default;
};

/// Flags win over a choice, and it wins over the config, until that setting in the config is edited.
class DeviceChoice {
public:
    /// From devices.json in the data folder. A file that cannot be read gives a warning and no choice.
    static DeviceChoice load(const Config& config);
    /// These two throw an Error.
    static DeviceChoice parse(std::string_view bytes);
    void save(const Config& config) const;

    [[nodiscard]] std::string text() const;
    [[nodiscard]] OutputChoice output(const Config& config) const;

    void choose_device(const Config& config, const std::string& system, const std::string& name);
    void forget_device() { device_.reset(); }
    void choose_buffer(const Config& config, int frames);

    /// The inputs that were turned on or off, by their names in /midi/inputs.
    std::map<std::string, bool> midi_inputs;

private:
    // `replaces` is what the config said at the time, or empty if a flag hid that.
    struct Device {
        std::string system;
        std::string name;
        std::string replaces;
    };
    struct Buffer {
        int frames = 0;
        std::string replaces;
    };

    std::optional<Device> device_;
    std::optional<Buffer> buffer_;
};

}  // namespace rumore
