#include "support/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/stat.h>
#include <unistd.h>

#include <map>
#include <mutex>
#include <utility>

#include "support/clock.h"
#include "support/files.h"
#include "support/text.h"

namespace rumore::log {
namespace {

constexpr double kWindowSeconds = 60;
constexpr std::size_t kMostWarningsInAWindow = 30;

bool writes_to_journal() {
    struct stat stream{};
    return fstat(STDERR_FILENO, &stream) == 0 &&
           environment("JOURNAL_STREAM") == fmt::format("{}:{}", stream.st_dev, stream.st_ino);
}

class Log {
public:
    Log() { logger.set_pattern(journal_ ? "%v" : "%H:%M:%S %l: %v"); }

    void write(Level level, const std::string& text) {
        const std::scoped_lock lock(mutex_);
        if (level == Level::Warning) {
            if (repeats_.empty()) window_start_ = steady_seconds();
            if (const auto seen = repeats_.find(text); seen != repeats_.end()) return void(++seen->second);
            if (repeats_.size() >= kMostWarningsInAWindow) return void(++others_);
            repeats_.emplace(text, 0);
        }
        emit(level, text);
    }

    void flush_repeats(bool all) {
        const std::scoped_lock lock(mutex_);
        if (!all && steady_seconds() - window_start_ < kWindowSeconds) return;
        std::erase_if(repeats_, [](const auto& entry) { return entry.second == 0; });
        for (auto& [text, count] : repeats_)
            emit(Level::Warning, fmt::format("{} more of: {}", std::exchange(count, 0), text));
        if (others_ > 0)
            emit(Level::Warning, fmt::format("{} other warnings were left out", std::exchange(others_, 0)));
        window_start_ = steady_seconds();
    }

    spdlog::logger logger{"rumore", std::make_shared<spdlog::sinks::stderr_sink_mt>()};

private:
    void emit(Level level, const std::string& text) {
        constexpr std::array kLevels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                     spdlog::level::err};
        // The journal has its own time stamps, and reads the priority from a prefix.
        constexpr std::array kPriorities{"<7>", "<6>", "<4>", "<3>"};
        const auto index = static_cast<std::size_t>(level);
        logger.log(kLevels[index], (journal_ ? kPriorities[index] : "") + printable(text, 1000));
    }

    bool journal_ = writes_to_journal();
    std::mutex mutex_;
    std::map<std::string, std::uint64_t> repeats_;
    std::uint64_t others_ = 0;
    double window_start_ = 0;
};

Log& instance() {
    static Log log;
    return log;
}

}  // namespace

void set_level(const std::string& name) { instance().logger.set_level(spdlog::level::from_str(name)); }
void write(Level level, const std::string& text) { instance().write(level, text); }
void flush_repeats(bool all) { instance().flush_repeats(all); }

}  // namespace rumore::log
