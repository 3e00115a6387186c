// Plays on a device that RtAudio has opened.
#include "io/audio/alsa/alsa_devices.h"
#include "io/audio/live_input.h"
#include "io/audio/server_devices.h"

namespace rumore {
namespace {

class DeviceStream final : public Stream {
public:
    DeviceStream(const std::string& system_name, OpenDevice output, LiveInput::Opener open_input)
        : output_(std::move(output)) {
        system = system_name;
        device = output_.name;
        rate = output_.stream->rate();
        buffer = output_.stream->buffer();
        pairs = output_.pairs;
        warnings = output_.warnings;
        if (open_input) input_.emplace(output_, std::move(open_input));
    }

    void start(Playback& playback) override {
        const auto queue = static_cast<double>(output_.queue);
        playback.prepare(buffer, queue / rate + output_.jitter, pairs);
        playback.set_output_latency(queue / rate);
        maintain();
        output_.stream->start(
            [this, &playback, delay = queue](const float*, float* output, std::size_t frames, bool xrun) mutable {
                const float* input = input_ ? input_->read(frames, xrun) : nullptr;
                if (output_.underflow && output_.underflow->exchange(false)) xrun = true;
                playback.run(input, output, frames, xrun);
                // The device's own figure includes what USB or a plugin adds. It varies by the call, so it is smoothed.
                if (const long reported = output_.stream->delay(); reported > 0) {
                    delay += (static_cast<double>(reported) - delay) / 64;
                    playback.set_output_latency(delay / rate);
                }
            });
    }

    void maintain() override {
        if (input_) input_->maintain();
    }

    void unblock() override {
        if (output_.unblock) output_.unblock();
    }

private:
    std::optional<LiveInput> input_;
    OpenDevice output_;  ///< Last, so that its thread ends before what it uses.
};

}  // namespace

std::unique_ptr<Stream> open_device(const std::string& system, const StreamWish& wish) {
    OpenDevice output = system == "alsa" ? alsa::open_output(wish) : open_pulse_output(wish);
    LiveInput::Opener open_input;
    if (!wish.input.empty()) {
        StreamWish matching = wish;
        matching.rate = output.stream->rate();
        open_input = [system, matching] {
            return system == "alsa" ? alsa::open_input(matching) : open_pulse_input(matching);
        };
    }
    return std::make_unique<DeviceStream>(system, std::move(output), std::move(open_input));
}

std::vector<AudioDevice> list_devices(const std::string& system) {
    if (!RtStream::has_system(system)) return {};
    return system == "alsa" ? alsa::list_devices() : RtStream(system).devices();
}

}  // namespace rumore
