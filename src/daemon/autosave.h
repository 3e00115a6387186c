#pragma once

#include "daemon/start_patch.h"
#include "store/config.h"
#include "store/state_file.h"

namespace rumore {

/// Restores the scene at the start, and saves it a few seconds after each change.
class Autosave {
public:
    /// Gives the scene as it is to be saved.
    using SceneSource = std::function<Scene()>;

    explicit Autosave(const Library& library) : library_(library), file_(library.folder()) {}

    struct Start {
        Scene scene;
        std::optional<PatchWatcher::Source> source;  ///< Of part 1's patch, if the flags or the config named it.
    };

    /// Flags win over the saved scene, and it wins over the config.
    Start restore(const Config& config, bool patch_is_flag);

    /// Call about ten times a second. `revision` grows with each change of the scene.
    void check(double now, std::uint64_t revision, const SceneSource& scene);
    /// Saves what is left, and waits for the disk.
    void finish(std::uint64_t revision, const SceneSource& scene);

    /// False if the data folder's state is another daemon's.
    [[nodiscard]] bool keeps_state() const { return !file_.read_only(); }

private:
    void save(std::uint64_t revision, Scene scene);

    const Library& library_;
    StateFile file_;
    bool frozen_ = false;  ///< The parts are General MIDI's for the whole run, so the state stays as it was.
    bool unsaved_flags_ = false;
    bool program_change_suspended_ = false;  ///< --patch has turned it off, which is for this run only.
    std::uint64_t saved_revision_ = 0;
    std::optional<double> save_at_;
    double retry_at_ = 0;
};

}  // namespace rumore
