#pragma once

#include <string>
#include <string_view>

namespace rumore {

/// Joins a Latin letter and the accent after it into one character. Files from macOS spell them apart, and keyboards
/// do not.
std::string compose_accents(std::string_view text);

}  // namespace rumore
