#pragma once

#include <spdlog/common.h>

#include <chrono>
#include <memory>
#include <string>

namespace spdlog {
class logger;  // NOLINT(readability-identifier-naming)
namespace details {
class thread_pool;  // NOLINT(readability-identifier-naming)
}
}  // namespace spdlog

namespace rumore {

/// Writes lines to a file descriptor through spdlog, in order. One thread at a time may use it.
/// A background writer that may be blocked must never be destroyed, because that joins its thread.
class LineWriter {
public:
    /// `pattern` is spdlog's. With a `capacity` of 0 the caller writes, and may block. With more, a background thread
    /// does, and a line is dropped if that many are queued.
    LineWriter(int descriptor, const std::string& pattern, std::size_t capacity);

    /// Returns false if the line was dropped.
    bool write(spdlog::level::level_enum level, const std::string& line);
    /// The same, without the pattern.
    bool write_plain(const std::string& line) { return write(kPlain, line); }

    /// The lines that have been accepted but not yet written.
    [[nodiscard]] std::size_t queued() const;
    void wait_until_written(std::chrono::steady_clock::time_point deadline) const;

private:
    class Sink;

    /// Marks a line that bypasses the formatter. The log has no use for this level.
    static constexpr spdlog::level::level_enum kPlain = spdlog::level::critical;

    std::size_t capacity_;
    std::shared_ptr<Sink> sink_;
    std::shared_ptr<spdlog::details::thread_pool> pool_;
    std::shared_ptr<spdlog::logger> logger_;
};

}  // namespace rumore
