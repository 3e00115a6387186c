// Reads a scene with all that its loading needs from the disk. These calls run off the control thread.
#pragma once

#include "session/patch_watcher.h"

namespace rumore {

struct ReadScene {
    std::uint64_t stamp = 0;
    std::shared_ptr<const Scene> scene;  ///< Null if there is an `error`.
    std::string error;
    PatchWatcher::Baselines baselines;
};
using SharedScene = std::shared_ptr<const ReadScene>;

/// Scenes by name.
using ReadScenes = std::map<std::string, SharedScene>;

/// It takes from `known` what has not changed on the disk since, and returns the very same if nothing has.
SharedScene read_scene(const Library& library, const std::string& name, const ReadScenes& known);

}  // namespace rumore
