#include "io/jack/client.h"

#include <dlfcn.h>

#include <algorithm>
#include <cerrno>

#include "support/error.h"
#include "support/text.h"

namespace rumore::jack {
namespace {

/// Copies and frees a list that libjack has made.
std::vector<std::string> take_names(const char** list) {
    std::vector<std::string> names;
    if (list == nullptr) return names;
    for (const char** name = list; *name != nullptr; ++name) names.emplace_back(*name);
    jack_free(static_cast<void*>(list));
    return names;
}

std::string client_of(const std::string& port) { return port.substr(0, port.find(':')); }

}  // namespace

bool has_aliases() {
    // JACK 1's library lacks this call.
    const auto version = reinterpret_cast<const char* (*)()>(dlsym(RTLD_DEFAULT, "jack_get_version_string"));
    return version == nullptr || std::string_view(version()).find("PipeWire") == std::string_view::npos;
}

Client::Client(const char* name) : handle_(jack_client_open(name, JackNoStartServer, nullptr)) {
    if (handle_ == nullptr) throw Error("no server is running");
}

void Client::activate() const {
    if (jack_activate(handle_) != 0) throw Error("the server would not activate a client");
}

jack_port_t* Client::add_port(const std::string& name, const char* type, JackPortFlags direction) const {
    jack_port_t* port = jack_port_register(handle_, name.c_str(), type, direction, 0);
    if (port == nullptr) throw Error("the server has no room for the port {}", in_quotes(name));
    return port;
}

bool Client::connect(const std::string& source, const std::string& destination) const {
    const int result = jack_connect(handle_, source.c_str(), destination.c_str());
    return result == 0 || result == EEXIST;
}

std::vector<std::string> Client::ports(const char* type, JackPortFlags direction) const {
    std::vector<std::string> names = take_names(jack_get_ports(handle_, nullptr, type, direction));
    std::erase_if(names, [own = name()](const std::string& port) { return client_of(port) == own; });
    return names;
}

std::vector<std::string> Client::ports_of(const std::string& device, JackPortFlags direction) const {
    std::vector<std::string> names = ports(JACK_DEFAULT_AUDIO_TYPE, direction);
    std::erase_if(names, [&](const std::string& port) { return client_of(port) != device; });
    return names;
}

std::vector<AudioDevice> Client::devices() const {
    std::vector<AudioDevice> found;
    for (const JackPortFlags direction : {JackPortIsInput, JackPortIsOutput}) {
        // A device's outputs, such as speakers, are ports that take sound in.
        const bool plays = direction == JackPortIsInput;
        bool has_default = false;
        for (const std::string& port : ports(JACK_DEFAULT_AUDIO_TYPE, direction)) {
            auto device = std::ranges::find(found, client_of(port), &AudioDevice::name);
            if (device == found.end())
                device = found.insert(device, {.name = client_of(port), .rate = jack_get_sample_rate(handle_)});
            ++(plays ? device->outputs : device->inputs);
            if (has_default || !is_physical(port)) continue;
            has_default = true;
            (plays ? device->default_output : device->default_input) = true;
        }
    }
    return found;
}

std::vector<std::string> Client::peers(const jack_port_t* port) const {
    return take_names(jack_port_get_connections(port));
}

bool Client::has_port(const std::string& name) const { return jack_port_by_name(handle_, name.c_str()) != nullptr; }

bool Client::is_physical(const std::string& name) const {
    const jack_port_t* port = jack_port_by_name(handle_, name.c_str());
    return port != nullptr && (jack_port_flags(port) & JackPortIsPhysical) != 0;
}

}  // namespace rumore::jack
