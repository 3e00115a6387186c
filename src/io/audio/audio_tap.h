#pragma once

#include <readerwriterqueue/readerwriterqueue.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

namespace rumore {

/// Copies the output to one other thread while it is open. Closed, it costs the audio thread one load.
class AudioTap {
public:
    struct Chunk {
        unsigned take = 0;
        int rate = 0;
        std::array<float, 512> samples{};  ///< Interleaved stereo.
    };

    /// `room` is in chunks.
    explicit AudioTap(std::size_t room) : chunks_(room) {}

    // These three are the reader's.

    void open() { take_ = ++takes_; }
    void close() { take_ = 0; }

    /// Never gives what is left from an earlier opening.
    bool read(Chunk& chunk) {
        while (chunks_.try_dequeue(chunk)) {
            if (chunk.take == takes_) return true;
        }
        return false;
    }

    /// Audio thread.
    void capture(const float* audio, std::size_t frames, int rate) noexcept {
        const unsigned take = take_;
        if (take == 0) return;
        if (take != filling_.take || rate != filling_.rate) filled_ = 0;
        filling_.take = take;
        filling_.rate = rate;
        for (std::size_t left = 2 * frames; left > 0;) {
            const std::size_t count = std::min(left, filling_.samples.size() - filled_);
            std::copy_n(audio, count, &filling_.samples[filled_]);
            audio += count;
            left -= count;
            filled_ = (filled_ + count) % filling_.samples.size();
            if (filled_ == 0 && !chunks_.try_enqueue(filling_)) ++lost_;
        }
    }

    /// Any thread.
    [[nodiscard]] std::uint64_t lost_chunks() const { return lost_; }

private:
    moodycamel::ReaderWriterQueue<Chunk> chunks_;
    std::atomic<unsigned> take_ = 0;  ///< 0 while closed.
    std::atomic<std::uint64_t> lost_ = 0;
    unsigned takes_ = 0;
    Chunk filling_;
    std::size_t filled_ = 0;
};

/// What watches the output, and outlasts any one engine or device.
struct AudioProbes {
    AudioTap recording{511};
    AudioTap monitor{127};
    std::atomic<std::uint64_t> xruns = 0;
};

}  // namespace rumore
