// Keeps sound flowing: on the device that was asked for when it can be had, and on the null clock when not.
#pragma once

#include <functional>

#include "io/audio/frame_watch.h"
#include "io/audio/realtime.h"
#include "io/audio/stream.h"
#include "session/device_control.h"
#include "store/device_choice.h"

namespace rumore {

/// Its calls can block, so the daemon makes them on a thread of their own.
class AudioOutput {
public:
    struct State {
        std::shared_ptr<Playback> playback;  ///< A new one whenever the rate changes.
        std::string system;
        std::string device;
        int buffer = 0;

        [[nodiscard]] DeviceControl::Output output() const {
            return {system == "null" ? "null" : device, system, buffer};
        }
        bool operator==(const State&) const = default;
    };

    /// It begins on the null clock, which cannot block. If `choice` is not the config's and is missing at first, the
    /// config's device stands in until it appears.
    AudioOutput(const Config& config, OutputChoice choice, AudioProbes& probes, StreamOpener open);

    /// Call these two about ten times a second.
    void drop_if_broken();
    void connect();

    /// These return how the outcome differs from the wish. If it fails, they go back to what played before, and throw
    /// an Error that says why.
    std::vector<std::string> choose(const OutputChoice& wanted);
    std::vector<std::string> choose_buffer(int frames);

    /// Nothing else may be called after this.
    void close() { stream_.reset(); }

    [[nodiscard]] const OutputChoice& choice() const { return choice_; }
    [[nodiscard]] State state() const {
        return {playback_, stream_->system, stream_->device, static_cast<int>(playback_->buffer())};
    }

private:
    [[nodiscard]] bool silent() const { return !stream_ || stream_->system == "null"; }
    [[nodiscard]] std::vector<std::string> systems(const OutputChoice& wanted) const;
    /// Calls `attempt` for each system until one does not throw. Returns their errors, or "" if one worked.
    static std::string try_systems(const std::vector<std::string>& systems, OutputChoice wanted,
                                   const std::function<void(const OutputChoice&)>& attempt);
    [[nodiscard]] std::unique_ptr<Stream> open(const OutputChoice& wanted) const;
    void connect_silent();
    void leave_stand_in();
    void change(const std::vector<std::string>& systems, const OutputChoice& wanted);
    void switch_to(const OutputChoice& wanted);
    void fade_and_close();
    void require_flow();
    [[nodiscard]] const char* find_fault();
    void use(std::unique_ptr<Stream> stream, const OutputChoice& wanted);
    void use_null();
    void report_stream() const;
    void raise_priority();

    const Config& config_;
    OutputChoice choice_;
    std::optional<OutputChoice> stand_in_;
    OutputChoice playing_;  ///< What would open the present stream again.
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
