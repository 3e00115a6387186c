// Time tags from the packet to the sample. Both clocks advance only as audio is rendered, so every run is the same.
#include "io/osc/intake.h"

#include <doctest/doctest.h>

#include <cmath>

using namespace rumore;

namespace {

class TimeTagRig : public Host {
public:
    static constexpr int kFramesASecond = 48000;
    static constexpr std::size_t kBuffer = 1024;
    static constexpr std::int64_t kSecondsFrom1900 = 2208988800;

    TimeTagRig() { controller_.attach(&engine_); }

    /// A bundle whose tag is the wall-clock time of a frame.
    [[nodiscard]] Bytes bundle(std::int64_t frame, const std::vector<Bytes>& elements) const {
        const auto fraction = (static_cast<std::uint64_t>(frame % kFramesASecond) << 32) / kFramesASecond;
        Bytes bytes{'#', 'b', 'u', 'n', 'd', 'l', 'e', 0};
        const auto append = [&](std::uint64_t word) {
            for (const int shift : {24, 16, 8, 0}) bytes.push_back(static_cast<std::uint8_t>(word >> shift));
        };
        append(wall_clock_at_start + kSecondsFrom1900 + frame / kFramesASecond);
        append(fraction);
        for (const Bytes& element : elements) {
            append(element.size());
            bytes.insert(bytes.end(), element.begin(), element.end());
        }
        return bytes;
    }

    /// A note of 480 frames.
    static Bytes note(int key) { return osc::encode({"/note/play", {key, 127, 0.01}}); }

    void send(const Bytes& packet) { intake_.receive(*sender_, packet); }
    [[nodiscard]] const std::vector<Command>& replies() const { return sender_->replies; }

    /// The controller gets only the ticks that it asks for.
    void render_until(std::size_t frame) {
        while (left_.size() < frame) {
            if (now() >= alarm_) {
                alarm_ = HUGE_VAL;
                controller_.tick();
            }
            std::array<float, 2 * kBuffer> output{};
            engine_.sender.maintain();
            engine_.renderer.process(nullptr, InterleavedBuffers(output.data(), 1).buffers(), kBuffer);
            for (std::size_t index = 0; index < kBuffer; ++index) left_.push_back(output[2 * index]);
        }
    }

    /// Renders nothing, as if the stream had run for this long.
    void skip(double seconds) { skipped_ += seconds; }

    /// The first and last frame of each burst of sound.
    [[nodiscard]] std::vector<std::array<std::size_t, 2>> bursts() const {
        std::vector<std::array<std::size_t, 2>> found;
        for (std::size_t frame = 1; frame < left_.size(); ++frame) {
            if (std::abs(left_[frame] - left_[frame - 1]) < 5e-5F) continue;
            if (found.empty() || frame > found.back()[1] + 100) found.push_back({frame, frame});
            found.back()[1] = frame;
        }
        return found;
    }

    /// Where a note that is tagged with `frame` is heard.
    static std::array<std::size_t, 2> burst_at(std::size_t frame) { return {frame, frame + 480}; }

    std::int64_t wall_clock_at_start = 1800000000;  ///< In seconds since 1970.

private:
    static constexpr double kUptimeAtStart = 5000;

    struct Sender final : Client {
        Sender() : Client("the test") {}
        void deliver(const Command& reply) override { replies.push_back(reply); }
        std::vector<Command> replies;
    };

    /// Noise that starts and stops at once.
    static Patch gated_noise() {
        Patch patch;
        patch.set("atomic/level", 0.5F);
        patch.set("atomic/mode", "dice");
        patch.set("env/1/attack", 0);
        patch.set("env/1/release", 0);
        return patch;
    }

    [[nodiscard]] double elapsed() const { return skipped_ + static_cast<double>(left_.size()) / kFramesASecond; }
    [[nodiscard]] double now() const override { return kUptimeAtStart + elapsed(); }
    [[nodiscard]] double latency() const override { return double{kBuffer + Engine::kLookahead} / kFramesASecond; }
    [[nodiscard]] double lead() const override { return latency() + 0.03; }
    [[nodiscard]] std::uint64_t frame_at(double time) const override {
        return std::llround(std::max(time - kUptimeAtStart - skipped_, 0.0) * kFramesASecond);
    }
    void wake_at(double time) override { alarm_ = std::min(alarm_, time); }
    void work(std::function<Finish()> job) override { job()(); }
    std::string status() override { return ""; }
    void record(const Path& /*path*/) override {}

    std::vector<float> left_;
    double skipped_ = 0;
    double alarm_ = HUGE_VAL;
    Config config_;
    Library library_{"/nonexistent", true};
    Synth engine_{{.rate = kFramesASecond}};
    Controller controller_{*this, config_, library_, Scene("", gated_noise())};
    osc::Intake intake_{controller_, [this] {
                            return std::chrono::seconds(wall_clock_at_start) +
                                   std::chrono::nanoseconds(std::llround(elapsed() * 1e9));
                        }};
    std::shared_ptr<Sender> sender_ = std::make_shared<Sender>();
};

}  // namespace

TEST_CASE_FIXTURE(TimeTagRig, "time tags are kept to the sample in any order, and a bundle starts on one") {
    SUBCASE("in 2027") {}
    SUBCASE("as the tags wrap round in 2036") { wall_clock_at_start = (std::int64_t{1} << 32) - kSecondsFrom1900 - 1; }
    for (const int frame : {52007, 47013, 44801, 40000}) {
        send(bundle(frame, {note(60), bundle(0, {note(64)})}));
        render_until(kBuffer * (60000 - frame) / 1000);
    }
    render_until(60000);
    CHECK(bursts() == std::vector{burst_at(40000), burst_at(44801), burst_at(47013), burst_at(52007)});
    CHECK(replies().empty());
}

TEST_CASE_FIXTURE(TimeTagRig, "a tag that comes only a buffer early is kept to the sample") {
    render_until(4 * kBuffer);
    send(bundle(5 * kBuffer + 101, {note(60)}));
    render_until(8 * kBuffer);
    CHECK(bursts() == std::vector{burst_at(5 * kBuffer + 101)});
}

TEST_CASE_FIXTURE(TimeTagRig, "tags follow a wall clock that is set, and earlier ones keep their frames") {
    send(bundle(10001, {note(60)}));
    wall_clock_at_start += 86400;
    send(bundle(20002, {note(60)}));
    render_until(30000);
    CHECK(bursts() == std::vector{burst_at(10001), burst_at(20002)});
}

TEST_CASE_FIXTURE(TimeTagRig, "a tag more than ten minutes ahead is reported, and still kept") {
    send(bundle(601 * kFramesASecond + 7, {note(60)}));
    REQUIRE(replies().size() == 1);
    CHECK(replies()[0].address == "/error");
    skip(600);
    render_until(60000);
    CHECK(bursts() == std::vector{burst_at(kFramesASecond + 7)});
}
