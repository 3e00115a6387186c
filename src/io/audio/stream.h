#pragma once

#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "io/audio/playback.h"

namespace rumore {

struct StreamWish {
    std::string device;  ///< A part of its name, or any ALSA name; empty for any.
    std::string input;   ///< The same; empty for none, "default" for any.
    int rate = 0;
    std::size_t buffer = 0;
    int pairs = 1;  ///< Stereo outputs. A device that has fewer gives what it has.
};

/// Something that asks for audio. It is open once built, and closed when destroyed.
class Stream {
public:
    Stream() = default;
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    virtual ~Stream() = default;

    /// The playback must have this stream's rate, and outlive it.
    virtual void start(Playback& playback) = 0;

    /// True for a stream that learns of its own faults, and so is not judged by its count of frames.
    [[nodiscard]] virtual bool reports_faults() const { return false; }
    /// Why such a stream has to be closed, or null. It is asked about ten times a second, off the audio thread.
    [[nodiscard]] virtual const char* fault() { return nullptr; }

    /// Upkeep that may block, such as reopening an input. It is called as often, while there is no fault.
    virtual void maintain() {}

    /// The user has chosen another device, so what would outlast this stream is undone.
    virtual void disconnect() {}
    /// Before closing a stream that has stalled, whose thread could otherwise wait for the device for ever.
    virtual void unblock() {}

    // What it really got.
    std::string system;
    std::string device;
    int rate = 0;
    std::size_t buffer = 0;
    int pairs = 1;
    std::vector<std::string> warnings;  ///< How and why that differs from the wish.
};

/// `system` is "alsa" or "pulse". Throws an Error that names the cause.
std::unique_ptr<Stream> open_device(const std::string& system, const StreamWish& wish);

/// Opens a stream on any system, as `open_device` does.
using StreamOpener = std::function<std::unique_ptr<Stream>(const std::string& system, const StreamWish& wish)>;

/// Keeps time by itself, and plays to nowhere.
std::unique_ptr<Stream> open_null(int rate, std::size_t buffer);

struct AudioDevice {
    std::string name;
    unsigned outputs = 0;
    unsigned inputs = 0;
    unsigned rate = 0;
    bool default_output = false;
    bool default_input = false;
    unsigned id = 0;
    std::string alsa_name = {};  ///< Such as "hw:1,0", which tells two cards of one model apart.
    std::string problem = {};    ///< Why it cannot be opened now.
};

std::vector<AudioDevice> list_devices(const std::string& system);

/// Stops ALSA and JACK from printing each time they are probed.
void silence_audio_libraries();

}  // namespace rumore
