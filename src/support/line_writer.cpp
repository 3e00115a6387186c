#include "support/line_writer.h"

#include <poll.h>
#include <spdlog/async.h>
#include <spdlog/details/null_mutex.h>
#include <spdlog/sinks/base_sink.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

namespace rumore {
namespace {

/// A new thread inherits its creator's signal mask. This one must not take a signal that the daemon reads from its
/// signalfd, or the default action would kill the process.
std::shared_ptr<spdlog::details::thread_pool> start_writer_thread(std::size_t capacity) {
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&blocked, fault);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    auto pool = std::make_shared<spdlog::details::thread_pool>(capacity, 1);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    return pool;
}

}  // namespace

/// spdlog's console sinks share one mutex and hold stdio's lock while they block, so this one calls write(2).
class LineWriter::Sink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
public:
    explicit Sink(int descriptor) : descriptor_(descriptor) {}

    std::atomic<std::size_t> queued = 0;

private:
    void sink_it_(const spdlog::details::log_msg& message) override {
        spdlog::memory_buf_t line;
        if (message.level == kPlain) {
            line.append(message.payload.begin(), message.payload.end());
            line.push_back('\n');
        } else {
            formatter_->format(message, line);
        }
        for (std::string_view rest(line.data(), line.size()); !rest.empty();) {
            const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
            if (written >= 0) {
                rest.remove_prefix(static_cast<std::size_t>(written));
            } else if (errno == EAGAIN) {
                // Another program has left the terminal non-blocking.
                pollfd writable{descriptor_, POLLOUT, 0};
                poll(&writable, 1, -1);
            } else if (errno != EINTR) {
                break;
            }
        }
        --queued;
    }

    void flush_() override {}

    int descriptor_;
};

LineWriter::LineWriter(int descriptor, const std::string& pattern, std::size_t capacity)
    : capacity_(capacity), sink_(std::make_shared<Sink>(descriptor)) {
    if (capacity == 0) {
        logger_ = std::make_shared<spdlog::logger>("rumore", sink_);
    } else {
        pool_ = start_writer_thread(capacity);
        logger_ = std::make_shared<spdlog::async_logger>("rumore", sink_, pool_);
    }
    logger_->set_pattern(pattern);
    logger_->set_level(spdlog::level::trace);
}

bool LineWriter::write(spdlog::level::level_enum level, const std::string& line) {
    // Dropping here keeps spdlog's queue from ever filling, and keeps the oldest lines, which show the cause.
    if (pool_ && queued() >= capacity_) return false;
    ++sink_->queued;
    logger_->log(level, spdlog::string_view_t(line));
    return true;
}

std::size_t LineWriter::queued() const { return sink_->queued; }

void LineWriter::wait_until_written(std::chrono::steady_clock::time_point deadline) const {
    while (queued() > 0 && std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

}  // namespace rumore
