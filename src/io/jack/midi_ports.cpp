#include "io/jack/midi_ports.h"

#include <jack/midiport.h>

#include <algorithm>

#include "io/midi/port_names.h"
#include "support/clock.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore::jack {
namespace {

std::string label_of(const std::string& source) { return printable(source) + " (jack)"; }

}  // namespace

MidiPorts::MidiPorts(const Client& client, const CallbackGate& gate, MidiBridge& bridge)
    : client_(client), gate_(gate), bridge_(bridge) {
    open(inputs_[0], "midi_in");
    inputs_[0].source = "rumore";
    ++bridge_.realtime_inputs;
}

MidiPorts::~MidiPorts() {
    for (const Input& input : inputs_) {
        if (input.port != nullptr) bridge_.close_port(input.number);
    }
    --bridge_.realtime_inputs;
}

void MidiPorts::scan(const MidiSelection& selection, bool hardware) {
    std::vector<std::string> sources = client_.ports(JACK_DEFAULT_MIDI_TYPE, JackPortIsOutput);
    found_.clear();
    std::erase_if(sources, [&](const std::string& source) {
        const bool physical = client_.is_physical(source);
        const bool remote = is_wireless_or_network(source);
        // PipeWire's own Bluetooth ports have no twin on the ALSA sequencer.
        const bool also_on_alsa = remote ? is_bridged_from_alsa(source) : physical;
        if ((also_on_alsa && !hardware) || source.starts_with("rumore-midi")) return true;
        found_.push_back(source);
        return !selection.takes(source, label_of(source), physical || remote);
    });
    for (Input& input : std::span(inputs_).subspan(1)) {
        if (input.port == nullptr || std::erase(sources, input.source) > 0) continue;
        log::info("MIDI: {} is {}", label_of(input.source),
                  std::ranges::count(found_, input.source) > 0 ? "turned off" : "gone");
        close(input);
    }
    for (const std::string& source : sources) attach(source);
}

std::vector<std::string> MidiPorts::attached() const {
    std::vector<std::string> labels;
    for (const Input& input : inputs_) {
        if (input.port != nullptr) labels.push_back(label_of(input.source));
    }
    return labels;
}

std::vector<ListedMidiInput> MidiPorts::listing() const {
    std::vector<ListedMidiInput> listing{
        {.name = label_of(inputs_[0].source), .on = true, .port = inputs_[0].number, .own = true}};
    for (const std::string& source : found_) {
        ListedMidiInput& listed = listing.emplace_back(ListedMidiInput{.name = label_of(source)});
        for (const Input& input : inputs_) {
            if (input.port == nullptr || input.source != source) continue;
            listed.on = true;
            listed.port = input.number;
        }
    }
    return listing;
}

void MidiPorts::read(jack_nframes_t frames, Playback* playback) noexcept {
    const double cycle_start = steady_seconds();
    const double rate = jack_get_sample_rate(client_.handle());
    for (const Input& input : inputs_) {
        jack_port_t* const port = input.port;
        void* const buffer = port == nullptr ? nullptr : jack_port_get_buffer(port, frames);
        if (buffer == nullptr) continue;
        const std::uint32_t count = jack_midi_get_event_count(buffer);
        for (std::uint32_t index = 0; index < count; ++index) {
            jack_midi_event_t event{};
            if (jack_midi_event_get(&event, buffer, index) != 0) continue;
            const std::span<const std::uint8_t> bytes(event.buffer, event.size);
            const jack_nframes_t offset = std::min(event.time, frames - 1);
            if (playback != nullptr) {
                bridge_.count_activity(input.number, bytes);
                playback->play_midi(input.number, bytes, offset);
            } else {
                bridge_.push_realtime(input.number, bytes, cycle_start + offset / rate);
            }
        }
    }
}

void MidiPorts::open(Input& input, const std::string& name) {
    input.number = bridge_.open_port();
    try {
        input.port = client_.add_port(name, JACK_DEFAULT_MIDI_TYPE, JackPortIsInput);
    } catch (const Error&) {
        bridge_.close_port(input.number);
        throw;
    }
}

void MidiPorts::close(Input& input) {
    jack_port_t* const port = input.port.exchange(nullptr);
    gate_.wait_for_callback();
    jack_port_unregister(client_.handle(), port);
    bridge_.close_port(input.number);
}

void MidiPorts::attach(const std::string& source) {
    const auto free = std::ranges::find_if(inputs_, [](const Input& input) { return input.port == nullptr; });
    if (free == inputs_.end()) throw Error("the limit of {} MIDI inputs is reached", kMidiPorts);
    open(*free, fmt::format("midi_device_{}", free - inputs_.begin()));
    free->source = source;
    // A source whose client is not active yet is refused. The next scan then tries again.
    if (!client_.connect(source, jack_port_name(free->port))) return close(*free);
    log::info("MIDI: listening to {}", label_of(source));
}

}  // namespace rumore::jack
