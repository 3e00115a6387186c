#include "support/log.h"

#include <sys/stat.h>
#include <unistd.h>

#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "support/clock.h"
#include "support/console.h"
#include "support/files.h"
#include "support/line_writer.h"
#include "support/text.h"

namespace rumore::log {
namespace {

constexpr double kWindowSeconds = 60;
constexpr std::size_t kMaxWarningsInAWindow = 30;
constexpr std::size_t kQueuedLogLines = 1024;
constexpr std::size_t kQueuedOutputLines = 16384;
constexpr std::array kSpdlogLevels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn, spdlog::level::err};

bool writes_to_journal() {
    struct stat stream{};
    return fstat(STDERR_FILENO, &stream) == 0 &&
           environment("JOURNAL_STREAM") == fmt::format("{}:{}", stream.st_dev, stream.st_ino);
}

class Log {
public:
    void set_level(const std::string& name) {
        const std::scoped_lock lock(mutex_);
        threshold_ = spdlog::level::from_str(name);
    }

    void start_background_writing() {
        const std::scoped_lock lock(mutex_);
        if (!std::exchange(background_, true)) errors_ = LineWriter(STDERR_FILENO, pattern(), kQueuedLogLines);
    }

    void write(Level level, const std::string& text) {
        const std::scoped_lock lock(mutex_);
        if (level == Level::Warning) {
            if (repeats_.empty()) window_start_ = steady_seconds();
            if (const auto seen = repeats_.find(text); seen != repeats_.end()) return void(++seen->second);
            if (repeats_.size() >= kMaxWarningsInAWindow) return void(++others_);
            repeats_.emplace(text, 0);
        }
        emit(level, text);
    }

    void flush_repeats(bool all) {
        const std::scoped_lock lock(mutex_);
        report_dropped();
        if (!all && steady_seconds() - window_start_ < kWindowSeconds) return;
        std::erase_if(repeats_, [](const auto& entry) { return entry.second == 0; });
        for (auto& [text, count] : repeats_)
            emit(Level::Warning, fmt::format("{} more of: {}", std::exchange(count, 0), text));
        if (others_ > 0)
            emit(Level::Warning, fmt::format("{} other warnings were left out", std::exchange(others_, 0)));
        window_start_ = steady_seconds();
    }

    void print(const std::string& line) {
        const std::scoped_lock lock(mutex_);
        if (!output_) output_.emplace(STDOUT_FILENO, "%v", background_ ? kQueuedOutputLines : 0);
        if (!output_->write_plain(line)) ++dropped_output_;
    }

    bool output_is_behind() {
        const std::scoped_lock lock(mutex_);
        return output_ && output_->queued() > kQueuedOutputLines / 2;
    }

    void print_error(const std::string& line) {
        const std::scoped_lock lock(mutex_);
        if (!errors_.write_plain(line)) ++dropped_;
    }

    void finish() {
        constexpr std::chrono::milliseconds kWaitForEach(500);
        const std::scoped_lock lock(mutex_);
        if (output_) {
            output_->wait_until_written(std::chrono::steady_clock::now() + kWaitForEach);
            dropped_output_ += output_->queued();
        }
        report_dropped_output();
        errors_.wait_until_written(std::chrono::steady_clock::now() + kWaitForEach);
    }

private:
    [[nodiscard]] std::string pattern() const { return journal_ ? "%v" : "%H:%M:%S %l: %v"; }

    void emit(Level level, const std::string& text) {
        report_dropped();
        if (dropped_ > 0 ? passes(level) : !enqueue(level, text)) ++dropped_;
    }

    [[nodiscard]] bool passes(Level level) const {
        return kSpdlogLevels[static_cast<std::size_t>(level)] >= threshold_;
    }

    /// Returns false if the line was dropped.
    bool enqueue(Level level, const std::string& text) {
        if (!passes(level)) return true;
        // The journal has its own time stamps, and reads the priority from a prefix.
        constexpr std::array kPriorities{"<7>", "<6>", "<4>", "<3>"};
        const auto index = static_cast<std::size_t>(level);
        const std::string line = (journal_ ? kPriorities[index] : "") + printable(text, 1000);
        return errors_.write(kSpdlogLevels[index], line);
    }

    /// The counts wait until there is room again, so a gap in the log is marked once, where it is.
    void report_dropped() {
        if (dropped_ > 0 && errors_.queued() <= kQueuedLogLines / 2) {
            enqueue(Level::Warning, fmt::format("{} log lines were lost, because standard error was blocked",
                                                std::exchange(dropped_, 0)));
        }
        if (output_ && output_->queued() == 0) report_dropped_output();
    }

    void report_dropped_output() {
        if (dropped_output_ == 0) return;
        if (enqueue(Level::Warning,
                    fmt::format("{} replies were lost, because standard output was blocked", dropped_output_)))
            dropped_output_ = 0;
    }

    bool journal_ = writes_to_journal();
    std::mutex mutex_;
    spdlog::level::level_enum threshold_ = spdlog::level::info;
    bool background_ = false;
    LineWriter errors_{STDERR_FILENO, pattern(), 0};
    std::optional<LineWriter> output_;
    std::uint64_t dropped_ = 0;
    std::uint64_t dropped_output_ = 0;
    std::map<std::string, std::uint64_t> repeats_;
    std::uint64_t others_ = 0;
    double window_start_ = 0;
};

/// It is never destroyed, since that would join a writer thread that may be blocked.
Log& instance() {
    static Log& log = *new Log;
    return log;
}

}  // namespace

void set_level(const std::string& name) { instance().set_level(name); }
void write(Level level, const std::string& text) { instance().write(level, text); }
void flush_repeats(bool all) { instance().flush_repeats(all); }
void start_background_writing() { instance().start_background_writing(); }
void print(const std::string& line) { instance().print(line); }
bool output_is_behind() { return instance().output_is_behind(); }
void print_error(const std::string& line) { instance().print_error(line); }
void finish() { instance().finish(); }

}  // namespace rumore::log
