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

    ~StateFile();
    StateFile(const StateFile&) = delete;
    StateFile& operator=(const StateFile&) = delete;

    /// Nothing if there is none. One that cannot be read is set aside under another name.
    std::optional<Scene> load();

    /// Returns at once. It warns when saving starts to fail, and not again until it has worked.
    void save(Scene scene);

    void wait() { worker_.wait(); }
    [[nodiscard]] bool busy() const { return pending_ > 0; }
    [[nodiscard]] bool read_only() const { return read_only_; }
    [[nodiscard]] bool failing() const { return failing_; }

private:
    Path path_;
    std::atomic<int> pending_ = 0;
    std::atomic<bool> failing_ = false;
    bool read_only_ = false;  ///< The file is another daemon's, or is damaged and could not be moved.
    int lock_ = -1;
    Worker worker_;
};

}  // namespace rumore
