#include "io/jack/node_stream.h"

#include <algorithm>

#include "io/audio/server_devices.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore::jack {
namespace {

/// Two seconds. A change of buffer size, or another client's start, pauses the server for less.
constexpr int kMostIdleChecks = 20;

/// The name of the device that is wanted, or nothing. Only a sound card is taken without being named.
std::string find_device(const Client& client, const std::string& wanted, bool input) {
    const std::vector<AudioDevice> found = matching_devices(client.devices(), wanted, input);
    if (found.empty()) return {};
    const bool named = !wanted.empty() && wanted != "default";
    return named || (input ? found[0].default_input : found[0].default_output) ? found[0].name : "";
}

class NodeStream final : public Stream {
public:
    NodeStream(std::shared_ptr<Node> node, Wiring& wiring, const StreamWish& wish)
        : node_(std::move(node)), wiring_(wiring), wish_(wish) {
        const Client& client = node_->client();
        system = "jack";
        device = find_device(client, wish.device, false);
        rate = node_->rate();
        buffer = jack_get_buffer_size(client.handle());
        pairs = wish.pairs;
        if (rate < 8000 || rate > 192000) throw Error("its rate of {} Hz is outside 8000 to 192000", rate);
        if (device.empty() && !wish.device.empty() && wish.device != "default")
            throw Error("{}", why_no_device(client.devices(), wish.device));
        if (device.empty()) warnings.emplace_back("the JACK server has no stereo sound card to connect to");
        if (!wish.input.empty() && find_device(client, wish.input, true).empty())
            warnings.push_back(
                fmt::format("the input {} is missing or busy, so Delia hears silence", in_quotes(wish.input)));
    }

    ~NodeStream() override { node_->play(nullptr); }
    NodeStream(const NodeStream&) = delete;
    NodeStream& operator=(const NodeStream&) = delete;

    void start(Playback& playback) override {
        node_->audio().add(node_->client(), pairs, !wish_.input.empty());
        playback_ = &playback;
        node_->play(playback_);
        connect_devices();
        jack_recompute_total_latencies(node_->client().handle());
        report_output_latency();
    }

    [[nodiscard]] bool reports_faults() const override { return true; }

    [[nodiscard]] const char* fault() override {
        if (node_->dead()) return "has lost its server";
        if (node_->rate() != rate) return "has changed its rate";
        // An export goes at the pace of its slowest client, however slow that is.
        const std::uint64_t before = std::exchange(cycles_, node_->cycles());
        const bool idle = cycles_ == before && !node_->freewheeling();
        idle_checks_ = idle ? idle_checks_ + 1 : 0;
        if (idle_checks_ <= kMostIdleChecks) return nullptr;
        node_->note_stall();
        return "has stopped asking for sound";
    }

    void maintain() override {
        if (!output_found_ || (!input_found_ && !wish_.input.empty())) connect_devices();
        report_output_latency();
    }

    void disconnect() override {
        if (node_->dead()) return;
        const std::string before = std::exchange(wiring_.output_device, "");
        for (const jack_port_t* port : node_->audio().outputs())
            wiring_.connections.drop(node_->client(), port, before);
    }

private:
    void connect_devices() {
        const Client& client = node_->client();
        const auto connect = [&](const std::string& name, std::string& before, std::span<jack_port_t* const> ports,
                                 JackPortFlags direction) {
            if (name.empty()) return false;
            if (std::exchange(before, name) == name) return true;
            const std::vector<std::string> peers = client.ports_of(name, direction);
            for (std::size_t index = 0; index < std::min(ports.size(), peers.size()); ++index)
                wiring_.connections.request(ports[index], peers[index]);
            return true;
        };
        if (!output_found_)
            output_found_ = connect(find_device(client, wish_.device, false), wiring_.output_device,
                                    node_->audio().outputs(), JackPortIsInput);
        if (jack_port_t* const input = node_->audio().input(); input != nullptr && !input_found_)
            input_found_ =
                connect(find_device(client, wish_.input, true), wiring_.input_device, {&input, 1}, JackPortIsOutput);
    }

    void report_output_latency() {
        playback_->set_output_latency(static_cast<double>(node_->playback_latency()) / rate);
    }

    std::shared_ptr<Node> node_;
    Wiring& wiring_;
    StreamWish wish_;
    Playback* playback_ = nullptr;
    std::uint64_t cycles_ = 0;
    int idle_checks_ = 0;
    bool output_found_ = false;
    bool input_found_ = false;
};

}  // namespace

std::unique_ptr<Stream> open_stream(std::shared_ptr<Node> node, Wiring& wiring, const StreamWish& wish) {
    if (node->dead()) throw Error("no server is running");
    if (node->stalled()) throw Error("the server is not running its clients");
    return std::make_unique<NodeStream>(std::move(node), wiring, wish);
}

}  // namespace rumore::jack
