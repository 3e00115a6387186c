// A connection to a JACK server, and the questions that can be asked of its graph.
#pragma once

#include <jack/jack.h>

#include <string>
#include <vector>

#include "io/audio/stream.h"

namespace rumore::jack {

/// PipeWire accepts an alias for a port, but never shows it to other clients.
bool has_aliases();

/// Names are always compared whole. libjack's own search takes them as regular expressions, and so fails on brackets.
class Client {
public:
    /// Never starts a server. Throws an Error if none is running.
    explicit Client(const char* name);
    ~Client() { jack_client_close(handle_); }
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;

    [[nodiscard]] jack_client_t* handle() const { return handle_; }
    /// The name that was asked for, with a number after it if that was taken.
    [[nodiscard]] std::string name() const { return jack_get_client_name(handle_); }

    /// These two throw an Error.
    void activate() const;
    [[nodiscard]] jack_port_t* add_port(const std::string& name, const char* type, JackPortFlags direction) const;
    /// True if they are connected afterwards.
    [[nodiscard]] bool connect(const std::string& source, const std::string& destination) const;

    /// The ports of the other clients.
    [[nodiscard]] std::vector<std::string> ports(const char* type, JackPortFlags direction) const;
    /// The audio ports of one of them, in order.
    [[nodiscard]] std::vector<std::string> ports_of(const std::string& device, JackPortFlags direction) const;
    /// The other clients that have audio ports. The first sound card is the default.
    [[nodiscard]] std::vector<AudioDevice> devices() const;
    [[nodiscard]] std::vector<std::string> peers(const jack_port_t* port) const;
    [[nodiscard]] bool has_port(const std::string& name) const;
    [[nodiscard]] bool is_physical(const std::string& name) const;

private:
    jack_client_t* handle_;
};

}  // namespace rumore::jack
