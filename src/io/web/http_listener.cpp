// The one file that sees Beast, which is very slow to compile.
// clang-format off
#include "io/osc/acceptor.h"
// clang-format on
#include "io/web/http_listener.h"

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket.hpp>

#include "io/web/login.h"

namespace rumore::web {
namespace {

namespace beast = boost::beast;
namespace http = beast::http;
using osc::ErrorCode;
using osc::Tcp;
using BeastRequest = http::request<http::buffer_body>;

constexpr std::chrono::seconds kTimeout(5);
constexpr std::chrono::seconds kResponseTimeout(30);

class WebSocket final : public WebSocketClient {
public:
    WebSocket(Tcp::socket socket, const Peer& peer, osc::ConnectionSlot slot, Site& site)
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

    void hang_up() override { osc::close_socket(stream_.next_layer()); }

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

HttpRequest summary_of(const http::request_parser<http::buffer_body>& parser, const IpAddress& peer) {
    const BeastRequest& request = parser.get();
    const auto length = parser.content_length();
    return {.method = std::string(request.method_string()),
            .target = std::string(request.target()),
            .host = std::string(request[http::field::host]),
            .origin = std::string(request[http::field::origin]),
            .accept = std::string(request[http::field::accept]),
            .accept_encoding = std::string(request[http::field::accept_encoding]),
            .fetch_site = std::string(request["Sec-Fetch-Site"]),
            .fetch_destination = std::string(request["Sec-Fetch-Dest"]),
            .range = std::string(request[http::field::range]),
            .if_none_match = std::string(request[http::field::if_none_match]),
            .length = length ? std::optional(*length) : std::nullopt,
            .peer = peer};
}

/// One request at a time and its response, each step within a deadline. A file passes through one piece at a time, and
/// the control thread only moves that piece to or from the socket.
class HttpConnection : public std::enable_shared_from_this<HttpConnection> {
public:
    HttpConnection(Tcp::socket socket, Peer peer, osc::ConnectionSlot slot, Site& site, bool may_linger)
        : socket_(std::move(socket)),
          deadline_(socket_.get_executor()),
          peer_(std::move(peer)),
          slot_(std::move(slot)),
          site_(site),
          may_linger_(may_linger) {}

    void read() {
        set_deadline(kTimeout);
        request_ = {};
        parser_ = std::make_unique<http::request_parser<http::buffer_body>>();
        parser_->header_limit(8192);
        parser_->body_limit(UINT64_MAX);  // each route has its own
        http::async_read_header(socket_, buffer_, *parser_,
                                [self = shared_from_this()](ErrorCode failed, std::size_t) { self->handle(failed); });
    }

private:
    static constexpr std::size_t kPiece = 65536;

    void set_deadline(std::chrono::seconds time) {
        deadline_.expires_after(time);
        deadline_.async_wait([weak = weak_from_this()](ErrorCode cancelled) {
            if (const auto self = weak.lock(); self && !cancelled) osc::close_socket(self->socket_);
        });
    }

    void handle(ErrorCode failed) {
        if (std::exchange(lingers_, false) && failed && !parser_->got_some()) return;
        if (failed == http::error::header_limit)
            return respond(text_response(431, "the request is over the limit of 8 KiB"));
        if (failed) return respond(text_response(400, "not a request that is understood"));
        request_ = summary_of(*parser_, peer_.address);
        if (const auto refusal = site_.check_access(request_)) return respond(*refusal);
        if (request_.method == "POST" && request_.target == "/login") return ask_for_body();
        transfer_ = site_.transfer_for(request_);
        if (transfer_) return begin_transfer();
        if (request_.method != "GET") return respond(text_response(405, "only GET; changes are sent as OSC"));
        if (beast::websocket::is_upgrade(parser_->get())) {
            if (!site_.intake.admission.admits(peer_.address)) return respond(ask_to_log_in(false));
            return std::make_shared<WebSocket>(std::move(socket_), peer_, std::move(slot_), site_)
                ->accept(parser_->get());
        }
        set_deadline(kResponseTimeout);  // the answer may wait its turn behind many others
        lingers_ = may_linger_ && parser_->is_done() && parser_->get().keep_alive();
        site_.answer(request_, [self = shared_from_this()](HttpResponse answer) { self->respond(std::move(answer)); });
    }

    /// Nothing else touches the transfer or the piece until `next` runs.
    void on_disk(std::function<std::optional<HttpResponse>()> step, void (HttpConnection::*next)()) {
        deadline_.cancel();  // a slow disk is not the client's fault
        site_.use_disk([this, self = shared_from_this(), step = std::move(step), next]() -> Host::Finish {
            return [this, next, answer = step()]() mutable { answer ? respond(std::move(*answer)) : (this->*next)(); };
        });
    }

    void begin_transfer() {
        on_disk([this] { return transfer_->begin(); }, &HttpConnection::ask_for_body);
    }

    void ask_for_body() {
        if (transfer_) buffer_.reserve(kPiece);  // or Beast reads 512 bytes at a time
        if (!beast::iequals(parser_->get()[http::field::expect], "100-continue")) return read_piece();
        header_ = "HTTP/1.1 100 Continue\r\n\r\n";
        piece_.clear();
        write(&HttpConnection::read_piece);
    }

    void read_piece() {
        set_deadline(transfer_ ? kResponseTimeout : kTimeout);
        piece_.resize(transfer_ ? kPiece : kLargestLoginForm);
        parser_->get().body().data = piece_.data();
        parser_->get().body().size = piece_.size();
        if (parser_->is_done()) return take_piece({});
        http::async_read(socket_, buffer_, *parser_,
                         [self = shared_from_this()](ErrorCode failed, std::size_t) { self->take_piece(failed); });
    }

    void take_piece(ErrorCode failed) {
        if (failed && failed != http::error::need_buffer)
            return respond(text_response(400, "the body was cut short or is malformed, so nothing was changed"));
        piece_.resize(piece_.size() - parser_->get().body().size);
        const bool last = parser_->is_done();
        if (transfer_)
            return on_disk([this, last] { return transfer_->receive(piece_, last); }, &HttpConnection::read_piece);
        respond(last ? log_in(site_.intake.admission, request_, piece_)
                     : text_response(413, "the form is over the limit of 1 KiB"));
    }

    /// The body may be megabytes, so it is moved and never copied.
    void respond(HttpResponse answer) {
        answer.keeps_alive = lingers_;
        header_ =
            fmt::format("HTTP/1.1 {} {}\r\n{}", answer.status,
                        std::string(http::obsolete_reason(http::int_to_status(answer.status))), header_lines(answer));
        const bool head = request_.method == "HEAD";
        piece_ = head ? std::string() : std::move(answer.body);
        unsent_ = head ? 0 : answer.streamed;
        write(&HttpConnection::fetch_piece);
    }

    void write(void (HttpConnection::*next)()) {
        set_deadline(kResponseTimeout);
        boost::asio::async_write(socket_, std::array{boost::asio::buffer(header_), boost::asio::buffer(piece_)},
                                 [this, self = shared_from_this(), next](ErrorCode failed, std::size_t) {
                                     header_.clear();
                                     failed ? end_transfer() : (this->*next)();
                                 });
    }

    void fetch_piece() {
        if (unsent_ == 0) return finish();
        const auto step = [this] {
            transfer_->read(piece_, std::min<std::uint64_t>(unsent_, kPiece));
            return std::optional<HttpResponse>();
        };
        on_disk(step, &HttpConnection::send_piece);
    }

    void send_piece() {
        unsent_ -= piece_.size();
        piece_.empty() ? end_transfer() : write(&HttpConnection::fetch_piece);
    }

    void finish() {
        if (lingers_) return read();
        end_transfer();
        if (!parser_->is_header_done() || parser_->is_done()) return;
        // To close on a body that is still coming would reset the connection, and lose the refusal with it.
        ErrorCode ignored;
        socket_.shutdown(Tcp::socket::shutdown_send, ignored);  // NOLINT(bugprone-unused-return-value)
        set_deadline(kTimeout);
        piece_.resize(kPiece);
        discard_body();
    }

    void discard_body() {
        socket_.async_read_some(boost::asio::buffer(piece_), [self = shared_from_this()](ErrorCode ended, std::size_t) {
            if (!ended) self->discard_body();
        });
    }

    /// Closing and removing a file can wait for the disk too.
    void end_transfer() {
        if (!transfer_) return;
        site_.use_disk([transfer = std::exchange(transfer_, nullptr)]() mutable -> Host::Finish {
            transfer.reset();
            return [] {};
        });
    }

    Tcp::socket socket_;
    boost::asio::steady_timer deadline_;
    Peer peer_;
    osc::ConnectionSlot slot_;
    Site& site_;
    bool may_linger_;
    bool lingers_ = false;  ///< It stays open for another request, since the panel is many small files.
    beast::flat_buffer buffer_{2 * kPiece};
    std::unique_ptr<http::request_parser<http::buffer_body>> parser_;  ///< One for each request.
    HttpRequest request_;
    std::shared_ptr<Transfer> transfer_;
    std::string header_;
    std::string piece_;
    std::uint64_t unsent_ = 0;  ///< Of the transfer's bytes.
};

}  // namespace

std::unique_ptr<osc::Listener> listen_http(EventLoop& loop, Site& site, const std::string& address, int port,
                                           const std::shared_ptr<int>& connections) {
    return std::make_unique<osc::Acceptor>(
        loop, site.intake, address, port, connections,
        [&site, connections](Tcp::socket socket, const Peer& peer, osc::ConnectionSlot slot) {
            // Idle connections must not use up the limit, nor the few that someone has before logging in.
            constexpr int kMostLingering = 32;
            const bool may_linger = *connections <= kMostLingering && site.intake.admission.admits(peer.address);
            std::make_shared<HttpConnection>(std::move(socket), peer, std::move(slot), site, may_linger)->read();
        });
}

}  // namespace rumore::web
