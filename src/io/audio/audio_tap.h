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
    explicit AudioTap(std::size_t room) : room_(room), chunks_(room) {}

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
    void capture(const float* left, const float* right, std::size_t stride, std::size_t frames, int rate) noexcept {
        const unsigned take = take_;
        if (take == 0) return;
        if (take != filling_.take || rate != filling_.rate) filled_ = 0;
        filling_.take = take;
        filling_.rate = rate;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            filling_.samples[filled_] = left[frame * stride];
            filling_.samples[filled_ + 1] = right[frame * stride];
            filled_ = (filled_ + 2) % filling_.samples.size();
            if (filled_ == 0 && !chunks_.try_enqueue(filling_)) ++lost_;
        }
    }

    /// Audio thread. True if `capture` would lose some of so many frames.
    [[nodiscard]] bool lacks_room(std::size_t frames) const {
        return take_ != 0 && chunks_.size_approx() + 2 * frames / filling_.samples.size() + 1 >= room_;
    }

    /// Any thread.
    [[nodiscard]] std::uint64_t lost_chunks() const { return lost_; }

private:
    std::size_t room_;
    moodycamel::ReaderWriterQueue<Chunk> chunks_;
    std::atomic<unsigned> take_ = 0;  ///< 0 while closed.
    std::atomic<std::uint64_t> lost_ = 0;
    unsigned takes_ = 0;
    Chunk filling_;
    std::size_t filled_ = 0;
};

}  // namespace rumore
