#include "io/web/host_name.h"

#include <unistd.h>

#include <mutex>

#include "support/error.h"
#include "support/network.h"
#include "support/text.h"

namespace rumore::web {
namespace {

std::mutex mdns_mutex;
std::string current_mdns_name;

std::string mdns_name() {
    const std::scoped_lock lock(mdns_mutex);
    return current_mdns_name;
}

}  // namespace

std::string host_name() {
    std::array<char, 256> name{};
    gethostname(name.data(), name.size() - 1);
    return name.data();
}

void set_mdns_name(std::string name) {
    const std::scoped_lock lock(mdns_mutex);
    current_mdns_name = std::move(name);
}

std::string service_name() {
    const std::string mdns = mdns_name();
    return "rumore on " + (mdns.empty() ? host_name() : mdns.substr(0, mdns.find('.'))).substr(0, 40);
}

bool is_own_host(std::string_view host) {
    const std::string name =
        lower_case(host.starts_with('[') ? host.substr(1, host.find(']') - 1) : host.substr(0, host.find(':')));
    const std::string own = lower_case(host_name());
    for (const char* ending : {"", ".local", ".local.", ".lan", ".home.arpa"}) {
        if (name == "localhost" || name == own + ending) return true;
    }
    if (const std::string mdns = lower_case(mdns_name()); !mdns.empty() && (name == mdns || name == mdns + '.'))
        return true;
    try {
        parse_ip(name);
        return true;
    } catch (const Error&) {
        return false;
    }
}

}  // namespace rumore::web
