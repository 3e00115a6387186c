#include "io/web/zeroconf.h"

#include "support/log.h"

#ifdef RUMORE_AVAHI
#include <avahi-client/publish.h>
#include <avahi-common/simple-watch.h>

#include <memory>

#include "io/web/host_name.h"
#include "support/sleep.h"
#include "support/text.h"

namespace rumore::web {
namespace {

class Announcer {
public:
    Announcer(int osc_port, int http_port) : osc_port_(osc_port), http_port_(http_port) {}

    void run(const std::stop_token& stopped) {
        const std::stop_callback wake(stopped, [this] { avahi_simple_poll_wakeup(poll_.get()); });
        while (!stopped.stop_requested()) {
            const bool answered = connect_and_announce(stopped);
            sleep_unless_stopped(stopped, std::chrono::milliseconds(answered ? 200 : 2000));
        }
    }

private:
    /// Returns when Avahi stops or renames the machine, or another service has our name. False means that Avahi is not
    /// there to try again with.
    bool connect_and_announce(const std::stop_token& stopped) {
        const auto count_change = [](AvahiClient*, AvahiClientState, void* self) {
            ++static_cast<Announcer*>(self)->state_changes_;
        };
        const std::unique_ptr<AvahiClient, decltype(&avahi_client_free)> client(
            avahi_client_new(avahi_simple_poll_get(poll_.get()), AvahiClientFlags{}, count_change, this, nullptr),
            avahi_client_free);
        if (!client) return false;
        // The machine's name is not settled until Avahi is running.
        if (avahi_client_get_state(client.get()) != AVAHI_CLIENT_S_RUNNING) return true;
        state_changes_ = 0;
        const char* machine = avahi_client_get_host_name_fqdn(client.get());
        AvahiEntryGroup* group = avahi_entry_group_new(client.get(), nullptr, nullptr);
        if (machine == nullptr || group == nullptr) return false;
        adopt_name(machine);

        bool taken = !add_services(group);
        while (!taken && !stopped.stop_requested() && state_changes_ == 0) {
            avahi_simple_poll_iterate(poll_.get(), -1);
            taken = avahi_entry_group_get_state(group) == AVAHI_ENTRY_GROUP_COLLISION;
        }
        if (taken) ++number_;
        return true;
    }

    void adopt_name(const std::string& machine) {
        if (machine == machine_) return;
        const std::string expected = machine_.empty() ? host_name() + ".local" : machine_;
        machine_ = machine;
        number_ = 1;
        set_mdns_name(machine);
        if (http_port_ != 0 && lower_case(machine) != lower_case(expected))
            log::info("Zeroconf: this machine is called {0}, so the panel is at http://{0}:{1}/", machine, http_port_);
    }

    /// Returns false if a service on this machine has the name.
    bool add_services(AvahiEntryGroup* group) const {
        const std::string name = number_ == 1 ? service_name() : fmt::format("{} #{}", service_name(), number_);
        for (const auto& [type, port] : {std::pair("_osc._udp", osc_port_), std::pair("_oscjson._tcp", http_port_)}) {
            if (port != 0 && avahi_entry_group_add_service(group, AVAHI_IF_UNSPEC, AVAHI_PROTO_UNSPEC,
                                                           AvahiPublishFlags{}, name.c_str(), type, nullptr, nullptr,
                                                           static_cast<std::uint16_t>(port), nullptr) < 0)
                return false;
        }
        avahi_entry_group_commit(group);
        log::info("Zeroconf: announcing '{}'", name);
        return true;
    }

    int osc_port_;
    int http_port_;
    std::unique_ptr<AvahiSimplePoll, decltype(&avahi_simple_poll_free)> poll_{avahi_simple_poll_new(),
                                                                              avahi_simple_poll_free};
    std::string machine_;
    int number_ = 1;  ///< Goes after the service's name, if another service has that.
    int state_changes_ = 0;
};

}  // namespace

Zeroconf::Zeroconf(int osc_port, int http_port)
    : thread_([=](const std::stop_token& stopped) { Announcer(osc_port, http_port).run(stopped); }) {}

}  // namespace rumore::web
#else
rumore::web::Zeroconf::Zeroconf(int /*osc_port*/, int /*http_port*/) { log::info("Zeroconf: this build has no Avahi"); }
#endif
