#include "io/web/zeroconf.h"

#include "support/log.h"

#ifdef RUMORE_AVAHI
#include <avahi-client/publish.h>
#include <avahi-common/simple-watch.h>

#include <memory>

#include "io/web/oscquery.h"
#include "support/sleep.h"

namespace rumore::web {
namespace {

/// Until Avahi goes away, or another service has the name. Returns true for the second.
bool announce(const std::stop_token& stopped, AvahiSimplePoll* poll, const std::string& name, int osc_port,
              int http_port) {
    const std::unique_ptr<AvahiClient, decltype(&avahi_client_free)> client(
        avahi_client_new(avahi_simple_poll_get(poll), AvahiClientFlags{}, nullptr, nullptr, nullptr),
        avahi_client_free);
    AvahiEntryGroup* group = client ? avahi_entry_group_new(client.get(), nullptr, nullptr) : nullptr;
    if (group == nullptr) return false;
    for (const auto& [type, port] : {std::pair("_osc._udp", osc_port), std::pair("_oscjson._tcp", http_port)}) {
        const int result = port == 0
                               ? 0
                               : avahi_entry_group_add_service(group, AVAHI_IF_UNSPEC, AVAHI_PROTO_UNSPEC,
                                                               AvahiPublishFlags{}, name.c_str(), type, nullptr,
                                                               nullptr, static_cast<std::uint16_t>(port), nullptr);
        if (result < 0) return true;
    }
    avahi_entry_group_commit(group);
    log::info("Zeroconf: announcing '{}'", name);
    while (!stopped.stop_requested() && avahi_client_get_state(client.get()) != AVAHI_CLIENT_FAILURE) {
        if (avahi_entry_group_get_state(group) == AVAHI_ENTRY_GROUP_COLLISION) return true;
        avahi_simple_poll_iterate(poll, -1);
    }
    return false;
}

}  // namespace

Zeroconf::Zeroconf(int osc_port, int http_port)
    : thread_([=](const std::stop_token& stopped) {
          const std::unique_ptr<AvahiSimplePoll, decltype(&avahi_simple_poll_free)> poll(avahi_simple_poll_new(),
                                                                                         avahi_simple_poll_free);
          const std::stop_callback wake(stopped, [&] { avahi_simple_poll_wakeup(poll.get()); });
          for (int number = 1; !stopped.stop_requested();) {
              const bool taken = announce(stopped, poll.get(),
                                          number == 1 ? service_name() : fmt::format("{} #{}", service_name(), number),
                                          osc_port, http_port);
              number += taken ? 1 : 0;
              sleep_unless_stopped(stopped, std::chrono::milliseconds(taken ? 200 : 2000));
          }
      }) {}

}  // namespace rumore::web
#else
rumore::web::Zeroconf::Zeroconf(int /*osc_port*/, int /*http_port*/) { log::info("Zeroconf: this build has no Avahi"); }
#endif
