// The addresses that have given the password, kept in the data folder. Only the daemon's user can read the file.
#pragma once

#include <map>

#include "support/files.h"
#include "support/network.h"

namespace rumore {

/// For each address, the seconds since it was last heard.
using Logins = std::map<IpAddress, double>;

/// None, if they were made with another password or the file cannot be read.
Logins load_logins(const Path& folder, const std::string& password);

/// The file holds a salted hash of the password, to tell a new one by. Throws an Error.
void save_logins(const Path& folder, const std::string& password, const Logins& logins);

}  // namespace rumore
