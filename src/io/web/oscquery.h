// The address space as Vidvox's OSCQuery proposal describes it.
#pragma once

#include <optional>
#include <string>

#include "store/scene.h"

namespace rumore::web {

struct HttpResponse {
    int status = 200;
    std::string body;
    std::string type = "application/json";
    std::string file_name = {};  ///< If not empty, it is a download.
};

/// The tree lists the parts that are on. Any part answers when it is asked for, and so do part 1's short addresses.
HttpResponse query_node(const Scene& scene, const std::string& path, const std::string& attribute);

HttpResponse host_info(int osc_port, int http_port);

}  // namespace rumore::web
