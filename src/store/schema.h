// Descriptions of the parameters and the file formats, for editors and other programs.
#pragma once

#include <string>

namespace rumore {

std::string patch_schema();
std::string config_schema();
std::string parameters_json();

}  // namespace rumore
