// /files, /export and /import: the data folder over HTTP.
#pragma once

#include <memory>

#include "io/web/http.h"
#include "store/library.h"

namespace rumore::web {

/// Null for a request that is not one of these. It does not touch the disk.
std::shared_ptr<Transfer> file_transfer(Library& library, const HttpRequest& request);

}  // namespace rumore::web
