#include "io/audio/stream.h"
#include "support/clock.h"

namespace rumore {
namespace {

class NullStream final : public Stream {
public:
    void start(Playback& playback) override {
        const double period = static_cast<double>(buffer) / rate;
        // Waking costs more than rendering silence does, and nobody hears this stream, so short buffers go in bursts.
        const int burst = std::max(1, static_cast<int>(kLongestSleep / period));
        // Beyond that it is as forgiving as a sound card with four periods.
        const double tolerance = (burst - 1) * period + std::max(3 * period, 0.01);
        playback.prepare(buffer, tolerance);
        thread_ = std::jthread([this, &playback, period, burst, tolerance,
                                output = std::vector<float>(2 * buffer)](const std::stop_token& stopped) mutable {
            for (double due = steady_seconds(); !stopped.stop_requested(); due += period) {
                if (steady_seconds() < due) std::this_thread::sleep_until(steady_point(due + (burst - 1) * period));
                const double now = steady_seconds();
                playback.run(nullptr, output.data(), buffer, false);
                if (now - due > tolerance) due = now;
            }
        });
    }

private:
    static constexpr double kLongestSleep = 0.017;
    std::jthread thread_;
};

}  // namespace

std::unique_ptr<Stream> open_null(int rate, std::size_t buffer) {
    auto stream = std::make_unique<NullStream>();
    stream->system = "null";
    stream->rate = rate;
    stream->buffer = buffer;
    return stream;
}

}  // namespace rumore
