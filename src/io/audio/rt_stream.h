// The only code that calls RtAudio. Version 5.2 throws and counts devices from 0; version 6 returns codes and has ids.
#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include "io/audio/stream.h"

class RtAudio;

namespace rumore {

/// One RtAudio stream of interleaved floats. Failures throw an Error.
class RtStream {
public:
    struct Settings {
        std::optional<unsigned> output;  ///< Ids from this object's `devices`.
        std::optional<unsigned> input;   ///< Only its first channel is read.
        int output_channels = 2;
        int rate = 0;
        std::size_t buffer = 0;
        unsigned periods = 3;
    };

    /// Runs on the stream's own thread.
    using Callback = std::function<void(const float* input, float* output, std::size_t frames, bool xrun)>;

    static bool has_system(const std::string& system);
    static int major_version();

    explicit RtStream(const std::string& system);
    ~RtStream();
    RtStream(const RtStream&) = delete;
    RtStream& operator=(const RtStream&) = delete;

    std::vector<AudioDevice> devices();
    void open(const Settings& settings);
    void start(Callback callback);

    [[nodiscard]] int rate() const { return rate_; }
    [[nodiscard]] std::size_t buffer() const { return buffer_; }
    /// For the callback: the frames that the device held after the last write, or 0 if it does not say.
    [[nodiscard]] long delay() const;

private:
    void on_buffer(const float* input, float* output, std::size_t frames, bool xrun);

    std::unique_ptr<RtAudio> audio_;
    Callback callback_;
    std::atomic<bool> started_ = false;
    bool stack_touched_ = false;
    int rate_ = 0;
    std::size_t buffer_ = 0;
};

/// A device that is open and not yet started.
struct OpenDevice {
    /// Set by Pulse when it runs empty. It comes first, so that it outlives the stream.
    std::unique_ptr<std::atomic<bool>> underflow;
    std::unique_ptr<RtStream> stream;
    std::string name;
    int pairs = 1;
    std::size_t queue = 0;  ///< The frames that it holds when full.
    double jitter = 0;      ///< The seconds by which a server's calls may come early or late, beyond that.
    std::vector<std::string> warnings;
    std::function<void()> unblock = {};  ///< If set, it makes a write that waits for the device fail.
};

}  // namespace rumore
