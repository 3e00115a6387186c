#pragma once

#include "io/osc/server.h"
#include "io/web/site.h"

namespace rumore::web {

/// HTTP and WebSocket. Throws std::system_error if the address cannot be bound.
std::unique_ptr<osc::Listener> listen_http(EventLoop& loop, Site& site, const std::string& address, int port,
                                           const std::shared_ptr<int>& connections);

}  // namespace rumore::web
