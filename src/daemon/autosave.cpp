#include "daemon/autosave.h"

namespace rumore {

Autosave::Start Autosave::restore(const Config& config, bool patch_is_flag) {
    frozen_ = config.gm;
    std::optional<StartPatch> start;
    if (patch_is_flag) start = find_patch(config.patch, library_);
    const std::optional<Scene> saved = file_.load();
    Scene scene = saved.value_or(first_scene());
    if (!start && !saved && !config.patch.empty()) start = find_patch(config.patch, library_);
    if (!start) return {scene, {}};
    unsaved_flags_ = patch_is_flag;
    program_change_suspended_ = patch_is_flag && scene.parts[0][Setup::ProgramChange] != 0;
    impose(*start, scene);
    if (!patch_is_flag) scene.parts[0][Setup::ProgramChange] = 1;
    return {scene, start->source};
}

void Autosave::check(double now, std::uint64_t revision, const SceneSource& scene) {
    // Long enough to gather a gesture into one write, and short enough to be on the disk within five.
    constexpr double kSaveDelay = 3;
    // A save that failed is tried again now and then, for the disk may have room by then.
    constexpr double kRetryInterval = 10;
    const bool retry = file_.failing() && saved_revision_ > 0 && now >= retry_at_;
    if (!save_at_ && (revision != saved_revision_ || unsaved_flags_ || retry)) {
        save_at_ = now + kSaveDelay;
        retry_at_ = now + kRetryInterval;
    }
    if (save_at_ && now >= *save_at_ && !file_.busy()) save(revision, scene());
}

void Autosave::finish(std::uint64_t revision, const SceneSource& scene) {
    if (save_at_ || unsaved_flags_ || revision != saved_revision_ || file_.failing()) save(revision, scene());
    file_.wait();
}

void Autosave::save(std::uint64_t revision, Scene scene) {
    program_change_suspended_ &= scene.parts[0][Setup::ProgramChange] == 0;
    if (program_change_suspended_) scene.parts[0][Setup::ProgramChange] = 1;
    if (!frozen_) file_.save(std::move(scene));
    saved_revision_ = revision;
    unsaved_flags_ = false;
    save_at_.reset();
}

}  // namespace rumore
