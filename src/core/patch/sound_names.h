#pragma once

#include <set>

#include "core/sounds/parameters.h"
#include "rumore/patch.h"

namespace rumore {

/// Throws an Error unless the text could name a sound inside the data folder.
void check_sound_name(std::string_view name);

/// Gives one of kSoundParameters a name, or with "" none. Throws as `check_sound_name` does.
void set_sound_name(SoundNames& names, std::size_t parameter, std::string_view name);

/// The names of all the files that a patch needs. The live input is not one.
std::set<std::string> sounds_named(const Patch& patch);

}  // namespace rumore
