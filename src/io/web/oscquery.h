// The address space as Vidvox's OSCQuery proposal describes it.
#pragma once

#include <optional>
#include <string>

#include "io/web/http.h"
#include "store/scene.h"

namespace rumore::web {

/// The tree lists the parts that are on. Any part answers when it is asked for, and so do part 1's short addresses.
HttpResponse query_node(const Scene& scene, const std::string& path, const std::string& attribute);

HttpResponse host_info(int osc_port, int http_port);

}  // namespace rumore::web
