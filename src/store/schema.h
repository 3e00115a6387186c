// Descriptions of the parameters and the file formats, for editors and other programs.
#pragma once

#include <string>

#include "core/patch/value_table.h"
#include "core/sounds/parameters.h"

namespace rumore {

std::string patch_schema();
std::string config_schema();
/// Unless it is `whole`, the long list of modulation targets and the parameters that name sounds are left out.
std::string table_json(const ValueTable& table, bool whole = false);
/// The parameters that name sounds, in the same shape.
std::string text_parameters_json();
/// In a listing, the parameters that name a source's sounds come after its last row.
std::vector<const SoundParameter*> sounds_after(const ValueTable& table, std::size_t index);

}  // namespace rumore
