#pragma once

#include "session/patch_watcher.h"

namespace rumore {

struct StartPatch {
    PatchWatcher::Source source;
    Patch patch;
};

/// What `--patch` means: a file if there is one by that path, or else a name in the library.
StartPatch find_patch(const std::string& name_or_file, const Library& library);

/// The factory's own default in every part, whatever the data folder holds.
Scene first_scene();

/// Gives part 1 the patch of a `--patch` flag, which program changes then leave alone.
void impose(const StartPatch& start, Scene& scene);

}  // namespace rumore
