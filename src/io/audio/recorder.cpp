#include "io/audio/recorder.h"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

#include "support/error.h"
#include "support/log.h"

namespace rumore {
namespace {

/// A service that restarts must not record over its last take.
Path next_free(const Path& first) {
    const auto taken = [](const Path& path) {
        std::error_code absent;
        return std::filesystem::is_symlink(path, absent) ||
               (file_stamp(path) != 0 && !std::filesystem::is_empty(path, absent));
    };
    Path path = first;
    for (int number = 2; taken(path); ++number) {
        path.replace_filename(fmt::format("{}-{}{}", first.stem().string(), number, first.extension().string()));
    }
    return path;
}

}  // namespace

void Recorder::start(const Path& path, int rate) {
    stop();
    open(next_free(path), rate);
    tap_.open();
    thread_ = std::jthread([this, path](const std::stop_token& stopped) {
        try {
            write_until(stopped, path);
        } catch (const std::exception& error) {
            log::warn("the recording has stopped: {}", error.what());
        }
        tap_.close();
        close();
    });
}

void Recorder::stop() { thread_ = {}; }

std::string Recorder::path() const {
    const std::scoped_lock lock(path_mutex_);
    return path_;
}

void Recorder::open(const Path& path, int rate) {
    SoundWriter::format_of(path);
    descriptor_ = ::open(path.c_str(), O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (const int problem = errno; descriptor_ < 0)
        throw Error("cannot write {}: {}", path.string(), system_reason(problem));
    try {
        writer_ = std::make_unique<SoundWriter>(descriptor_, path, rate, true);
    } catch (const Error&) {
        close();
        throw;
    }
    rate_ = rate;
    log::info("recording to {}", path.string());
    const std::scoped_lock lock(path_mutex_);
    path_ = path;
}

void Recorder::close() {
    writer_.reset();
    if (descriptor_ >= 0) {
        fsync(descriptor_);
        ::close(std::exchange(descriptor_, -1));
    }
    const std::scoped_lock lock(path_mutex_);
    path_.clear();
}

void Recorder::write_until(const std::stop_token& stopped, const Path& first_path) {
    constexpr int kRoundsBetweenSyncs = 100;
    std::vector<float> samples;
    for (int round = 1, last = 0; last == 0; ++round) {
        last = stopped.stop_requested() ? 1 : 0;
        std::this_thread::sleep_for(std::chrono::milliseconds(last == 0 ? 50 : 10));
        for (AudioTap::Chunk chunk; tap_.read(chunk);) {
            // A new rate, or a .wav that is full, goes on in the next file.
            if (chunk.rate != rate_ || (samples.size() + chunk.samples.size()) / 2 > writer_->room()) {
                writer_->write(std::exchange(samples, {}));
                close();
                open(next_free(first_path), chunk.rate);
            }
            samples.insert(samples.end(), chunk.samples.begin(), chunk.samples.end());
        }
        writer_->write(std::exchange(samples, {}));
        if (round % kRoundsBetweenSyncs == 0) fdatasync(descriptor_);
    }
}

}  // namespace rumore
