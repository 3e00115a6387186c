#include "io/web/site.h"

#include "core/patch/json.h"
#include "io/layout/layout.h"
#include "store/embedded.h"
#include "store/schema.h"
#include "support/text.h"

namespace rumore::web {
namespace {

/// Stands for the port in a subscription that passes only what LISTEN has named.
constexpr int kListening = -1;

class ListenFilter final : public Client {
public:
    explicit ListenFilter(std::shared_ptr<Channel> channel)
        : Client(channel->name + " (LISTEN)"), channel_(std::move(channel)) {}

    void deliver(const Command& change) override {
        for (auto [entry, end] = channel_->listening.equal_range(change.address); entry != end; ++entry)
            channel_->deliver({entry->second, change.arguments});
    }

    [[nodiscard]] std::size_t allowance() const override { return channel_->allowance(); }

private:
    std::shared_ptr<Channel> channel_;
};

/// A name that another's DNS could point here is refused. A number cannot be.
bool is_own_name(std::string_view host) {
    const std::string name =
        lower_case(host.starts_with('[') ? host.substr(1, host.find(']') - 1) : host.substr(0, host.find(':')));
    const std::string own = lower_case(host_name());
    for (const char* ending : {"", ".local", ".local.", ".lan", ".home.arpa"}) {
        if (name == "localhost" || name == own + ending) return true;
    }
    try {
        parse_ip(name);
        return true;
    } catch (const Error&) {
        return false;
    }
}

std::optional<Answer> panel_file(const std::string& path) {
    if (path == "/panel/parameters.json")
        return Answer{200, fmt::format(R"({{"patch":{},"setup":{},"master":{}}})", table_json(patch_table()),
                                       table_json(setup_table()), table_json(master_table()))};
    const auto contents = path.starts_with("/panel/") ? embedded_file("src" + path) : std::nullopt;
    if (!contents) return std::nullopt;
    return Answer{200, std::string(*contents),
                  path.ends_with(".js")    ? "text/javascript"
                  : path.ends_with(".css") ? "text/css"
                                           : "text/html; charset=utf-8"};
}

}  // namespace

void Channel::deliver(const Command& reply) {
    const Bytes packet = osc::encode(reply);
    send({packet.begin(), packet.end()}, true);
}

std::shared_ptr<Client> Channel::at_port(int port) {
    if (port != kListening) return shared_from_this();
    return std::make_shared<ListenFilter>(std::static_pointer_cast<Channel>(shared_from_this()));
}

std::optional<Answer> Site::refusal(const Question& question) {
    if (!is_own_name(question.host))
        return Answer{403, "unknown Host: use this machine's address, or its own name\n", "text/plain"};
    if (!question.origin.empty() && lower_case(question.origin) != "http://" + lower_case(question.host))
        return Answer{403, "foreign Origin\n", "text/plain"};
    return std::nullopt;
}

void Site::answer(const Question& question, const std::function<void(const Answer&)>& reply) {
    const std::size_t mark = question.target.find('?');
    std::string path = question.target.substr(0, mark);
    if (path.size() > 1 && path.ends_with('/')) path.pop_back();
    const std::string query = mark == std::string::npos ? "" : question.target.substr(mark + 1);
    Controller& controller = intake.controller;

    if (query == "HOST_INFO") return reply(host_info(osc_port_, static_cast<int>(controller.config.http_port)));
    const bool browser = path == "/" && query.empty() && question.accept.find("text/html") != std::string::npos;
    if (const auto file = panel_file(browser || query == "HTML" ? "/panel/index.html" : path)) return reply(*file);

    // The rest takes milliseconds to make, which notes should not wait for.
    const auto later = [&](std::function<Answer()> make) {
        controller.host.work([make = std::move(make), reply = std::function(reply)]() mutable -> Host::Finish {
            return [answer = make(), reply = std::move(reply)] { reply(answer); };
        });
    };
    if (path == "/layout/touchosc")
        return later([] { return Answer{200, layout::touchosc_file(), "application/octet-stream", "rumore.tosc"}; });
    if (path == "/layout/open-stage-control")
        return later(
            [] { return Answer{200, layout::open_stage_control_file(), "application/json", "rumore-surface.json"}; });
    later([scene = controller.rack.scene(), path, query] { return query_node(scene, path, query); });
}

void Site::opened(const std::shared_ptr<Channel>& channel) {
    channel->owns_notes = true;
    channels_.push_back(channel);
    tick();
}

void Site::receive(Channel& channel, std::string_view frame, bool binary) {
    if (binary) return intake.receive(channel, {reinterpret_cast<const std::uint8_t*>(frame.data()), frame.size()});
    try {
        listen(channel, frame);
    } catch (const Error& error) {
        channel.refuse("/", error.what());
    }
}

void Site::closed(Channel& channel) {
    intake.controller.rack.feedback().unsubscribe(channel);
    intake.controller.release(channel);
    std::erase_if(channels_, [&](const auto& other) { return other.get() == &channel; });
}

void Site::tick() {
    std::bitset<kParts> enabled;
    for (int part = 0; part < kParts; ++part)
        enabled[part] = intake.controller.rack.scene().parts[part][Setup::Enabled] != 0;
    if (std::exchange(enabled_, enabled) != enabled) {
        for (const auto& channel : channels_) {
            if (!channel->wants_audio) channel->send(R"({"COMMAND":"PATH_CHANGED","DATA":"/part"})", false);
        }
    }
    const bool watched = std::ranges::any_of(channels_, [](const auto& channel) { return channel->wants_audio; });
    if (std::exchange(tapped_, watched) != watched) watched ? monitor_.open() : monitor_.close();
    if (watched) send_audio();
}

void Site::listen(Channel& channel, std::string_view request) const {
    Json json = to_object(parse_json(request));
    const std::string command = to_text(take(json, "COMMAND"));
    const std::string path = to_text(take(json, "DATA"));
    if (command != "LISTEN" && command != "IGNORE")
        throw Error("the COMMAND must be LISTEN or IGNORE, not {}", in_quotes(command));
    std::string_view address = path;
    const int part = take_part(address).value_or(0);
    const auto id = ValueId::find(address, part);
    if (!id && address != "/patch/name") return;  // clients ask for every node, whether or not it has a value
    const std::string full = id ? id->address() : part_prefix(part) + "/patch/name";
    for (auto [entry, end] = channel.listening.equal_range(full); entry != end;)
        entry = entry->second == path ? channel.listening.erase(entry) : std::next(entry);
    if (command == "IGNORE") return;
    channel.listening.emplace(full, path);
    intake.controller.rack.feedback().subscribe(channel, kListening, false);
}

/// A frame is the rate, then interleaved stereo, all as little-endian 32-bit floats.
void Site::send_audio() {
    constexpr double kSeconds = 0.025;
    constexpr std::size_t kLongBacklog = 131072;
    std::vector<float> samples;
    for (AudioTap::Chunk chunk; monitor_.read(chunk);) {
        if (samples.empty()) samples.push_back(static_cast<float>(chunk.rate));
        samples.insert(samples.end(), chunk.samples.begin(), chunk.samples.end());
    }
    for (const auto& channel : channels_) {
        if (channel->wants_audio && !samples.empty() && channel->backlog() < kLongBacklog) {
            channel->send({reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)}, true);
        }
    }
    intake.controller.host.wake_at(steady_seconds() + kSeconds);
}

}  // namespace rumore::web
