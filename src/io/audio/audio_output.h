// Keeps sound flowing: on the device that was asked for when it can be had, and on the null clock when not.
#pragma once

#include <functional>

#include "io/audio/frame_watch.h"
#include "io/audio/realtime.h"
#include "io/audio/stream.h"
#include "store/config.h"

namespace rumore {

/// Its calls can block, so the daemon makes them on a thread of their own.
class AudioOutput {
public:
    struct State {
        std::shared_ptr<Playback> playback;  ///< A new one whenever the rate changes.
        std::string system;
        std::string device;
    };

    /// It begins on the null clock, which cannot block.
    AudioOutput(const Config& config, AudioProbes& probes, StreamOpener open);

    /// Call these two about ten times a second. They return true if the state has changed.
    bool drop_if_broken();
    bool connect();

    /// Nothing else may be called after this.
    void close() { stream_.reset(); }

    [[nodiscard]] State state() const { return {playback_, stream_->system, stream_->device}; }

private:
    [[nodiscard]] std::vector<std::string> systems() const;
    [[nodiscard]] const char* find_fault();
    void use(std::unique_ptr<Stream> stream);
    void use_null();
    void raise_priority();

    const Config& config_;
    AudioProbes& probes_;
    StreamOpener open_;
    std::shared_ptr<Playback> playback_;
    std::unique_ptr<Stream> stream_;
    std::string lost_system_;
    std::string last_problem_;
    double lost_at_ = 0;
    double next_attempt_ = 0;
    FrameWatch watch_;
    bool raised_ = false;
};

}  // namespace rumore
