#include "io/jack/midi_relay.h"

#include <jack/midiport.h>

namespace rumore::jack {

MidiRelay::MidiRelay(const char* client_name, const std::string& input_name)
    : client_(client_name),
      input_(client_.add_port(input_name, JACK_DEFAULT_MIDI_TYPE, JackPortIsInput)),
      output_(client_.add_port("relay", JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput)) {
    const auto on_process = [](jack_nframes_t frames, void* self) {
        static_cast<const MidiRelay*>(self)->copy(frames);
        return 0;
    };
    jack_set_process_callback(client_.handle(), on_process, this);
    client_.activate();
}

void MidiRelay::copy(jack_nframes_t frames) const {
    void* const from = jack_port_get_buffer(input_, frames);
    void* const to = jack_port_get_buffer(output_, frames);
    if (to == nullptr) return;
    jack_midi_clear_buffer(to);
    const std::uint32_t count = from == nullptr ? 0 : jack_midi_get_event_count(from);
    for (std::uint32_t index = 0; index < count; ++index) {
        jack_midi_event_t event{};
        if (jack_midi_event_get(&event, from, index) == 0)
            jack_midi_event_write(to, event.time, event.buffer, event.size);
    }
}

}  // namespace rumore::jack
