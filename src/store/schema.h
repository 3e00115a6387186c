// Descriptions of the parameters and the file formats, for editors and other programs.
#pragma once

#include <string>

#include "core/patch/value_table.h"

namespace rumore {

std::string patch_schema();
std::string config_schema();
/// Without `targets`, the long list of modulation targets is left out.
std::string table_json(const ValueTable& table, bool targets = false);

}  // namespace rumore
