#pragma once

#include <mutex>
#include <thread>

#include "io/audio/audio_tap.h"
#include "io/audio/sound_file.h"

namespace rumore {

/// Writes the output to a file from a thread of its own.
class Recorder {
public:
    explicit Recorder(AudioTap& tap) : tap_(tap) {}
    ~Recorder() { stop(); }
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;

    /// These two wait on the disk, and are for one thread at a time. `start` throws an Error if it cannot write.
    void start(const Path& path, int rate);
    void stop();

    /// Any thread. The path is empty while nothing is being recorded.
    [[nodiscard]] std::string path() const;

private:
    void open(const Path& path, int rate);
    void close();
    void write_until(const std::stop_token& stopped, const Path& first_path);

    AudioTap& tap_;
    int rate_ = 0;
    int descriptor_ = -1;
    std::unique_ptr<SoundWriter> writer_;
    mutable std::mutex path_mutex_;
    std::string path_;
    std::jthread thread_;
};

}  // namespace rumore
