#include "store/state_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "support/error.h"
#include "support/log.h"
#include "support/warning.h"

namespace rumore {

namespace fs = std::filesystem;

StateFile::~StateFile() {
    wait();
    if (lock_ >= 0) close(lock_);
}

std::optional<Scene> StateFile::load() {
    std::error_code problem;
    fs::create_directories(path_.parent_path(), problem);
    if (problem || access(path_.parent_path().c_str(), W_OK) != 0) {
        log::warn("nothing can be saved: the data folder {} is read-only ({})", path_.parent_path().string(),
                  problem ? problem.message() : system_reason(errno));
        failing_ = true;
    }
    lock_ = open(path_.parent_path().c_str(), O_DIRECTORY | O_CLOEXEC);
    read_only_ = lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    if (read_only_)
        log::warn("another daemon keeps its state in {}, so this one will not; --data-dir gives it a folder of its own",
                  path_.parent_path().string());
    worker_.add([folder = path_.parent_path()] { remove_abandoned_files(folder); });
    if (!fs::exists(path_, problem)) return std::nullopt;
    try {
        const WarningContext context(path_.string());
        return parse_scene(read_file(path_, kLargestDocument));
    } catch (const Error& error) {
        Path backup = path_.string() + ".damaged";
        for (int number = 2; fs::exists(backup, problem); ++number)
            backup = fmt::format("{}.damaged-{}", path_.string(), number);
        fs::rename(path_, backup, problem);
        read_only_ |= static_cast<bool>(problem);
        log::warn("starting afresh: {} cannot be read ({}); it is kept as {}", path_.string(), error.what(),
                  (problem ? path_ : backup).string());
        return std::nullopt;
    }
}

void StateFile::save(Scene scene) {
    if (read_only_) return;
    ++pending_;
    worker_.add([this, scene = std::move(scene)] {
        try {
            save_file(path_, scene_text(scene));
            if (failing_.exchange(false)) log::info("the state is being saved again");
        } catch (const std::exception& error) {
            if (!failing_.exchange(true)) log::warn("the state is not being saved: {}", error.what());
        }
        --pending_;
    });
}

}  // namespace rumore
