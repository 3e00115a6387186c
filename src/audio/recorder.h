#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <array>
#include <atomic>
#include <mutex>
#include <thread>

#include "audio/sound_file.h"

namespace rumore {

/// Writes the output to a file from a thread of its own.
class Recorder {
public:
    Recorder() = default;
    ~Recorder() { stop(); }
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;

    /// These two wait on the disk, and are for one thread at a time. `start` throws an Error if it cannot write.
    void start(const Path& path, int rate);
    void stop();

    /// Audio thread.
    void capture(const float* audio, std::size_t frames, int rate) noexcept;

    /// Any thread. The path is empty while nothing is being recorded.
    [[nodiscard]] std::string path() const;
    [[nodiscard]] std::uint64_t lost_chunks() const { return lost_; }

private:
    struct Chunk {
        unsigned take = 0;
        int rate = 0;
        std::array<float, 512> samples{};
    };

    void open(const Path& path, int rate);
    void close();
    void write_until(const std::stop_token& stopped, const Path& first_path);

    moodycamel::ReaderWriterQueue<Chunk> chunks_{511};
    std::atomic<unsigned> take_ = 0;  ///< 0 while nothing is being recorded.
    std::atomic<std::uint64_t> lost_ = 0;
    Chunk filling_;
    std::size_t filled_ = 0;

    unsigned takes_ = 0;
    int rate_ = 0;
    int descriptor_ = -1;
    std::unique_ptr<SoundWriter> writer_;
    mutable std::mutex path_mutex_;
    std::string path_;
    std::jthread thread_;
};

}  // namespace rumore
