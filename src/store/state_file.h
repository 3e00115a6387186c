#pragma once

#include <atomic>

#include "store/scene.h"
#include "support/files.h"
#include "support/worker.h"

namespace rumore {

/// The daemon's own scene, kept in the data folder. Its destructor waits for the last save.
class StateFile {
public:
    explicit StateFile(const Path& folder) : path_(folder / "state.json") {}

    /// Nothing if there is none. One that cannot be read is set aside under another name.
    std::optional<Scene> load();

    /// Returns at once. It warns when saving starts to fail, and not again until it has worked.
    void save(Scene scene);

    void wait() { worker_.wait(); }
    [[nodiscard]] bool busy() const { return pending_ > 0; }
    [[nodiscard]] bool failing() const { return failing_; }

private:
    Path path_;
    std::atomic<int> pending_ = 0;
    std::atomic<bool> failing_ = false;
    bool protected_ = false;  ///< A damaged file could not be moved, and must not be overwritten.
    Worker worker_;
};

}  // namespace rumore
