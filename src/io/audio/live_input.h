#pragma once

#include <pthread.h>

#include "io/audio/frame_watch.h"
#include "io/audio/input_bridge.h"
#include "io/audio/rt_stream.h"

namespace rumore {

/// An input on a stream of its own, which is opened again whenever it is lost. RtAudio's duplex mode reads and writes
/// on one thread, so there a slow or missing input would hold up the output.
class LiveInput {
public:
    using Opener = std::function<OpenDevice()>;

    LiveInput(const OpenDevice& output, Opener open);

    /// Opens, watches and reopens the device. Call it about ten times a second, off the audio thread.
    void maintain();

    /// Audio thread. Returns the next frames, and sets `xrun` if a gap begins here. The caller sets it for its own.
    const float* read(std::size_t frames, bool& xrun) noexcept;

private:
    void open();

    Opener open_;
    InputBridge bridge_;
    std::vector<float> samples_;
    FrameWatch watch_;
    std::atomic<pthread_t> thread_{};
    bool raised_ = false;
    double next_attempt_ = 0;
    std::string last_problem_;
    OpenDevice device_;  ///< Last, so that its thread ends before what it uses.
};

}  // namespace rumore
