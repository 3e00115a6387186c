#pragma once

#include "io/jack/client.h"

namespace rumore::jack {

/// A client with one MIDI input, which it copies to its output in the same cycle. On a server with no aliases, it is
/// the only way to keep a port whose name begins with another client's.
class MidiRelay {
public:
    /// Throws an Error.
    MidiRelay(const char* client_name, const std::string& input_name);

    [[nodiscard]] jack_port_t* input() const { return input_; }
    [[nodiscard]] jack_port_t* output() const { return output_; }

private:
    void copy(jack_nframes_t frames) const;

    Client client_;
    jack_port_t* input_;
    jack_port_t* output_;
};

}  // namespace rumore::jack
