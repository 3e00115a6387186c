// The HTTP port's routes, independent of the transport: the panel, downloads, OSCQuery and access checks.
#pragma once

#include <atomic>
#include <functional>

#include "io/audio/audio_tap.h"
#include "io/osc/intake.h"
#include "io/web/http.h"
#include "io/web/oscquery.h"
#include "io/web/panel_files.h"
#include "support/event_loop.h"
#include "support/worker.h"

namespace rumore::web {

/// A WebSocket connection. `Site` interprets its frames.
class WebSocketClient : public Client {
public:
    using Client::Client;

    /// Must never wait.
    virtual void send(std::string frame, bool binary) = 0;
    virtual void hang_up() = 0;
    /// Bytes that have not gone out yet.
    [[nodiscard]] virtual std::size_t backlog() const = 0;

    void deliver(const Command& reply) override;
    [[nodiscard]] std::size_t allowance() const override { return backlog() > 65536 ? 0 : 512; }
    std::shared_ptr<Client> at_port(int port) override;

    bool wants_audio = false;
    std::multimap<std::string, std::string> listening;  ///< From full address to the path that LISTEN named.
};

class Site {
public:
    Site(EventLoop& loop, osc::Intake& osc_intake, AudioTap& monitor, int osc_port)
        : intake(osc_intake), loop_(loop), monitor_(monitor), osc_port_(osc_port) {}
    Site(const Site&) = delete;
    Site& operator=(const Site&) = delete;
    ~Site() { closing_ = true; }

    /// The refusal of a cross-site request, an unknown Host header or someone who must log in; otherwise nothing.
    [[nodiscard]] std::optional<HttpResponse> check_access(const HttpRequest& request);

    /// The answer is made on the HTTP worker. `reply` is then called on the control thread.
    void answer(const HttpRequest& request, std::function<void(HttpResponse)> reply);

    /// Null unless the request is for a file.
    [[nodiscard]] std::shared_ptr<Transfer> transfer_for(const HttpRequest& request) const;
    /// Runs a step of a transfer on a worker of their own, and then what it returns on the control thread.
    void use_disk(std::function<Host::Finish()> step);

    void opened(const std::shared_ptr<WebSocketClient>& socket);
    void receive(WebSocketClient& socket, std::string_view frame, bool binary);
    void closed(WebSocketClient& socket);

    /// Sends audio to the /audio sockets, and PATH_CHANGED when a part is turned on or off. It closes the sockets of
    /// those whose login has ended.
    void tick();

    osc::Intake& intake;
    /// Has the machine checked for /doctor, and calls back with JSON on the control thread.
    std::function<void(std::function<void(const std::string&)>)> examine;

private:
    void listen(WebSocketClient& socket, std::string_view text) const;
    void send_audio();

    EventLoop& loop_;
    AudioTap& monitor_;
    int osc_port_;
    std::vector<std::shared_ptr<WebSocketClient>> sockets_;
    bool tapped_ = false;
    std::array<std::optional<std::size_t>, kParts> enabled_;  ///< For each part that is on, how many zones it has.
    std::atomic<bool> closing_ = false;
    PanelFiles panel_files_;  ///< For `worker_`.
    Worker worker_;
    Worker transfers_;
};

}  // namespace rumore::web
