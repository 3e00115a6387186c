// The one file that sees Beast, which is very slow to compile.
// clang-format off
#include "io/osc/acceptor.h"
// clang-format on
#include "io/web/http_listener.h"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket.hpp>

namespace rumore::web {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;
using osc::ErrorCode;
using osc::Tcp;
using BeastRequest = http::request<http::empty_body>;

constexpr std::chrono::seconds kTimeout(5);
constexpr std::chrono::seconds kResponseTimeout(30);

class WebSocket final : public WebSocketClient {
public:
    WebSocket(Tcp::socket socket, const std::string& peer, osc::ConnectionSlot slot, Site& site)
        : WebSocketClient(peer), stream_(std::move(socket)), slot_(std::move(slot)), site_(site) {}

    void accept(const BeastRequest& request) {
        wants_audio = request.target() == "/audio";
        // A phone that leaves the network sends no close frame, and its notes must not hang.
        stream_.set_option(beast::websocket::stream_base::timeout{kTimeout, 2 * kTimeout, true});
        stream_.read_message_max(kMebibyte);
        stream_.auto_fragment(false);
        stream_.async_accept(request, [this, self = shared_from_this()](ErrorCode failed) {
            if (failed) return;
            site_.opened(std::static_pointer_cast<WebSocketClient>(self));
            read();
        });
    }

    void send(std::string frame, bool binary) override {
        if (!stream_.is_open() || !stream_.next_layer().is_open()) return;
        if (backlog_ > 4 * kMebibyte) return osc::close_socket(stream_.next_layer());
        backlog_ += frame.size();
        frames_.emplace_back(std::move(frame), binary);
        if (frames_.size() == 1) write();
    }

    [[nodiscard]] std::size_t backlog() const override { return stream_.is_open() ? backlog_ : 0; }

private:
    void read() {
        stream_.async_read(incoming_, [this, self = shared_from_this()](ErrorCode ended, std::size_t size) {
            if (ended) {
                slot_ = {};
                osc::close_socket(stream_.next_layer());
                return site_.closed(*this);
            }
            site_.receive(*this, {static_cast<const char*>(incoming_.data().data()), size}, stream_.got_binary());
            incoming_.clear();
            read();
        });
    }

    void write() {
        stream_.binary(frames_.front().second);
        stream_.async_write(boost::asio::buffer(frames_.front().first),
                            [this, self = shared_from_this()](ErrorCode failed, std::size_t) {
                                if (failed) return osc::close_socket(stream_.next_layer());
                                backlog_ -= frames_.front().first.size();
                                frames_.pop_front();
                                if (!frames_.empty()) write();
                            });
    }

    beast::websocket::stream<Tcp::socket, false> stream_;
    osc::ConnectionSlot slot_;
    Site& site_;
    beast::flat_buffer incoming_;
    std::deque<std::pair<std::string, bool>> frames_;
    std::size_t backlog_ = 0;
};

/// One request and its response, within a deadline.
class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
public:
    HttpConnection(Tcp::socket socket, std::string peer, osc::ConnectionSlot slot, Site& site)
        : socket_(std::move(socket)),
          deadline_(socket_.get_executor()),
          peer_(std::move(peer)),
          slot_(std::move(slot)),
          site_(site) {}

    void read() {
        set_deadline(kTimeout);
        parser_.header_limit(8192);
        http::async_read_header(socket_, buffer_, parser_,
                                [self = shared_from_this()](ErrorCode failed, std::size_t) { self->handle(failed); });
    }

private:
    void set_deadline(std::chrono::seconds time) {
        deadline_.expires_after(time);
        deadline_.async_wait([weak = weak_from_this()](ErrorCode cancelled) {
            if (const auto self = weak.lock(); self && !cancelled) osc::close_socket(self->socket_);
        });
    }

    void handle(ErrorCode failed) {
        if (failed == http::error::header_limit)
            return respond({431, "the request is over the limit of 8 KiB\n", "text/plain"});
        if (failed)
            return respond(
                {failed == http::error::body_limit ? 413 : 400, "not a request that is understood\n", "text/plain"});
        const BeastRequest& request = parser_.get();
        const HttpRequest headers{std::string(request.target()),
                                  std::string(request[http::field::host]),
                                  std::string(request[http::field::origin]),
                                  std::string(request[http::field::accept]),
                                  std::string(request["Sec-Fetch-Site"]),
                                  std::string(request["Sec-Fetch-Dest"])};
        if (const auto refusal = Site::check_access(headers)) return respond(*refusal);
        if (request.method() != http::verb::get)
            return respond({405, "only GET; changes are sent as OSC\n", "text/plain"});
        if (beast::websocket::is_upgrade(request))
            return std::make_shared<WebSocket>(std::move(socket_), peer_, std::move(slot_), site_)->accept(request);
        set_deadline(kResponseTimeout);  // the answer may wait its turn behind many others
        site_.answer(headers, [self = shared_from_this()](HttpResponse answer) { self->respond(std::move(answer)); });
    }

    /// The body may be megabytes, so it is moved and never copied.
    void respond(HttpResponse answer) {
        set_deadline(kResponseTimeout);
        header_ = fmt::format(
            "HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\n{}Connection: close\r\nCache-Control: "
            "no-store\r\n"
            "X-Content-Type-Options: nosniff\r\nContent-Security-Policy: default-src 'self' ws:; img-src data:; "
            "frame-ancestors 'none'\r\n\r\n",
            answer.status, std::string(http::obsolete_reason(http::int_to_status(answer.status))), answer.type,
            answer.body.size(),
            answer.file_name.empty() ? "" : "Content-Disposition: attachment; filename=" + answer.file_name + "\r\n");
        body_ = std::move(answer.body);
        boost::asio::async_write(socket_, std::array{boost::asio::buffer(header_), boost::asio::buffer(body_)},
                                 [self = shared_from_this()](ErrorCode, std::size_t) {});
    }

    Tcp::socket socket_;
    boost::asio::steady_timer deadline_;
    std::string peer_;
    osc::ConnectionSlot slot_;
    Site& site_;
    beast::flat_buffer buffer_;
    http::request_parser<http::empty_body> parser_;
    std::string header_;
    std::string body_;
};

}  // namespace

std::unique_ptr<osc::Listener> listen_http(EventLoop& loop, Site& site, const std::string& address, int port,
                                           const std::shared_ptr<int>& connections) {
    return std::make_unique<osc::Acceptor>(
        loop, site.intake.allow_list, address, port, connections,
        [&site](Tcp::socket socket, const std::string& peer, osc::ConnectionSlot slot) {
            std::make_shared<HttpConnection>(std::move(socket), peer, std::move(slot), site)->read();
        });
}

}  // namespace rumore::web
