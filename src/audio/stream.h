#pragma once

#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "audio/playback.h"

namespace rumore {

struct StreamWish {
    std::string device;  ///< A part of its name; empty for any.
    std::string input;   ///< The same; empty for none, "default" for any.
    int rate = 0;
    std::size_t buffer = 0;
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

    // What it really got.
    std::string system;
    std::string device;
    int rate = 0;
    std::size_t buffer = 0;
};

/// `system` is "jack", "alsa" or "pulse". Throws an Error that names the cause.
std::unique_ptr<Stream> open_device(const std::string& system, const StreamWish& wish);

/// Keeps time by itself, and plays to nowhere.
std::unique_ptr<Stream> open_null(int rate, std::size_t buffer);

struct AudioDevice {
    std::string name;
    unsigned outputs;
    unsigned inputs;
    unsigned rate;
    bool default_output;
    bool default_input;
    unsigned id;
};

std::vector<AudioDevice> list_devices(const std::string& system);

/// Stops ALSA and JACK from printing each time they are probed.
void silence_audio_libraries();

}  // namespace rumore
