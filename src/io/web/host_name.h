// The names of this machine. Any thread may use these.
#pragma once

#include <string>
#include <string_view>

namespace rumore::web {

std::string host_name();

/// Avahi's name for the machine, such as "pi-2.local". It differs from the host name if another machine had that first.
void set_mdns_name(std::string name);

/// "rumore on" and the machine's name, which is Avahi's if that is known.
std::string service_name();

/// True for a Host header that names this machine or is a numeric address. Any other may be DNS rebinding.
bool is_own_host(std::string_view host);

}  // namespace rumore::web
