// What `rumore check` does for sounds. These throw an Error that names the file and the cause.
#pragma once

#include "session/sound_cache.h"
#include "store/config.h"
#include "store/scene.h"
#include "store/score.h"

namespace rumore::cli {

/// Decodes a file whole, logs what had to be mended, and says what kind of sound it is.
std::string check_sound_file(const Path& path, const Config& config);

/// Loads every sound that is named, as the daemon would. Those of a patch or a scene must fit in the budget together.
void check_sounds(const Patch& patch, const Config& config);
void check_sounds(const Scene& scene, const Config& config);
void check_sounds(const Score& score, const Config& config);

}  // namespace rumore::cli
