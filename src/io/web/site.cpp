#include "io/web/site.h"

#include "core/patch/json.h"
#include "io/layout/layout.h"
#include "io/web/file_routes.h"
#include "io/web/host_name.h"
#include "io/web/login.h"
#include "support/text.h"

namespace rumore::web {
namespace {

/// A pseudo-port that marks a subscription as filtered by LISTEN.
constexpr int kListening = -1;

class ListenFilter final : public Client {
public:
    explicit ListenFilter(std::shared_ptr<WebSocketClient> socket)
        : Client(socket->name + " (LISTEN)"), socket_(std::move(socket)) {}

    void deliver(const Command& change) override {
        for (auto [entry, end] = socket_->listening.equal_range(change.address); entry != end; ++entry)
            socket_->deliver({entry->second, change.arguments});
    }

    [[nodiscard]] std::size_t allowance() const override { return socket_->allowance(); }

private:
    std::shared_ptr<WebSocketClient> socket_;
};

/// What a request asks for. A browser that asks for the root gets the panel.
struct Route {
    explicit Route(const HttpRequest& request) {
        const std::size_t mark = request.target.find('?');
        path = request.target.substr(0, mark);
        if (path.size() > 1 && path.ends_with('/')) path.pop_back();
        if (mark != std::string::npos) query = request.target.substr(mark + 1);
        const bool browser = path == "/" && query.empty() && request.accept.find("text/html") != std::string::npos;
        if (browser || query == "HTML") path = kPanelPage;
    }

    static constexpr std::string_view kPanelPage = "/panel/index.html";

    std::string path;
    std::string query;
};

HttpResponse make_response(const Route& route, const Scene& scene, int osc_port, int http_port) {
    if (route.query == "HOST_INFO") return host_info(osc_port, http_port);
    if (route.path == "/login") return back_to_panel();
    if (route.path == "/layout/touchosc")
        return {200, layout::touchosc_file(), "application/octet-stream", "rumore.tosc"};
    if (route.path == "/layout/open-stage-control")
        return {200, layout::open_stage_control_file(), "application/json", "rumore-surface.json"};
    return query_node(scene, route.path, route.query);
}

}  // namespace

void WebSocketClient::deliver(const Command& reply) {
    const Bytes packet = osc::encode(reply);
    send({packet.begin(), packet.end()}, true);
}

std::shared_ptr<Client> WebSocketClient::at_port(int port) {
    if (port != kListening) return shared_from_this();
    return std::make_shared<ListenFilter>(std::static_pointer_cast<WebSocketClient>(shared_from_this()));
}

std::optional<HttpResponse> Site::check_access(const HttpRequest& request) {
    if (!is_own_host(request.host))
        return HttpResponse{403, "unknown Host: use this machine's address, or its own name\n", "text/plain"};
    if (!request.origin.empty() && lower_case(request.origin) != "http://" + lower_case(request.host))
        return HttpResponse{403, "foreign Origin\n", "text/plain"};
    // An image, a script or a frame on another site's page sends no Origin. "same-site" includes other ports.
    const bool foreign = request.fetch_site == "cross-site" || request.fetch_site == "same-site";
    const bool link_to_panel = request.fetch_destination == "document" && Route(request).path == Route::kPanelPage;
    if (foreign && !link_to_panel)
        return HttpResponse{403, "cross-site request: another site may only link to the panel\n", "text/plain"};
    if (intake.admission.hear(request.peer) || is_part_of_login(request)) return std::nullopt;
    return ask_to_log_in(request.method == "GET" && Route(request).path == Route::kPanelPage);
}

void Site::answer(const HttpRequest& request, std::function<void(HttpResponse)> reply) {
    if (request.path() == "/doctor")
        return examine([reply = std::move(reply)](const std::string& json) { reply({200, json}); });
    const Controller& controller = intake.controller;
    // Copying the scene takes microseconds. All that takes longer is left to the worker.
    worker_.add([this, request, scene = controller.session.rack.scene(),
                 http_port = static_cast<int>(controller.session.config.http_port),
                 reply = std::move(reply)]() mutable {
        HttpResponse made{503, "rumore is stopping\n", "text/plain"};
        if (!closing_) {
            const Route route(request);
            std::optional<HttpResponse> file = panel_files_.answer(route.path, request);
            made = file ? std::move(*file) : make_response(route, scene, osc_port_, http_port);
        }
        // `reply` owns the connection, and moves along so that the control thread destroys it.
        loop_.post([made = std::move(made), reply = std::move(reply)]() mutable { reply(std::move(made)); });
    });
}

std::shared_ptr<Transfer> Site::transfer_for(const HttpRequest& request) const {
    return file_transfer(intake.controller.session.library, request);
}

void Site::use_disk(std::function<Host::Finish()> step) {
    transfers_.add([this, step = std::move(step)]() mutable {
        Host::Finish finish = closing_ ? Host::Finish([] {}) : step();
        // The step owns the connection, and moves along so that the control thread destroys it.
        loop_.post([finish = std::move(finish), owner = std::move(step)] { finish(); });
    });
}

void Site::opened(const std::shared_ptr<WebSocketClient>& socket) {
    socket->owns_notes = true;
    sockets_.push_back(socket);
    tick();
}

void Site::receive(WebSocketClient& socket, std::string_view frame, bool binary) {
    if (binary) return intake.receive(socket, {reinterpret_cast<const std::uint8_t*>(frame.data()), frame.size()});
    if (socket.ip && !intake.admission.hear(*socket.ip)) return;
    try {
        listen(socket, frame);
    } catch (const Error& error) {
        socket.refuse("/", error.what());
    }
}

void Site::closed(WebSocketClient& socket) {
    intake.controller.session.rack.feedback().unsubscribe(socket);
    intake.controller.release(socket);
    std::erase_if(sockets_, [&](const auto& other) { return other.get() == &socket; });
}

void Site::tick() {
    for (const auto& socket : sockets_) {
        if (socket->ip && !intake.admission.admits(*socket->ip)) socket->hang_up();
    }
    decltype(enabled_) enabled;
    for (int part = 0; part < kParts; ++part) {
        const PartScene& scene = intake.controller.session.rack.scene().parts[part];
        if (scene[Setup::Enabled] != 0) enabled[part] = scene.patch.zones.size();
    }
    if (std::exchange(enabled_, enabled) != enabled) {
        for (const auto& socket : sockets_) {
            if (!socket->wants_audio) socket->send(R"({"COMMAND":"PATH_CHANGED","DATA":"/part"})", false);
        }
    }
    const bool watched = std::ranges::any_of(sockets_, [](const auto& socket) { return socket->wants_audio; });
    if (std::exchange(tapped_, watched) != watched) watched ? monitor_.open() : monitor_.close();
    if (watched) send_audio();
}

void Site::listen(WebSocketClient& socket, std::string_view text) const {
    // This is parsed on the control thread, so it must be short.
    constexpr std::size_t kMaxTextFrame = 4096;
    if (text.size() > kMaxTextFrame) throw Error("a text frame is over the limit of 4 KiB");
    Json json = to_object(parse_json(text));
    const std::string command = to_text(take(json, "COMMAND"));
    const std::string path = to_text(take(json, "DATA"));
    if (command != "LISTEN" && command != "IGNORE")
        throw Error("the COMMAND must be LISTEN or IGNORE, not {}", in_quotes(command));
    std::string_view address = path;
    const int part = take_part(address).value_or(0);
    const auto id = ValueId::find(address, part);
    const bool named = address == "/patch/name" || (!address.empty() && find_sound_parameter(address.substr(1)));
    if (!id && !named) return;  // clients ask for every node, whether or not it has a value
    const std::string full = id ? id->address() : part_prefix(part).append(address);
    for (auto [entry, end] = socket.listening.equal_range(full); entry != end;)
        entry = entry->second == path ? socket.listening.erase(entry) : std::next(entry);
    if (command == "IGNORE") return;
    socket.listening.emplace(full, path);
    intake.controller.session.rack.feedback().subscribe(socket, kListening, false);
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
    for (const auto& socket : sockets_) {
        if (socket->wants_audio && !samples.empty() && socket->backlog() < kLongBacklog) {
            socket->send({reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)}, true);
        }
    }
    intake.controller.session.host.wake_at(steady_seconds() + kSeconds);
}

}  // namespace rumore::web
