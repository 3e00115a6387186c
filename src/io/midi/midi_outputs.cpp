#include "io/midi/midi_outputs.h"

#include <RtMidi.h>

#include <set>

#include "io/midi/port_names.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {
namespace {

std::unique_ptr<RtMidiOut> make_output(bool jack) {
    auto output = std::make_unique<RtMidiOut>(jack ? RtMidi::UNIX_JACK : RtMidi::LINUX_ALSA, "rumore-midi-feedback");
    output->setErrorCallback([](RtMidiError::Type type, const std::string& text, void*) {
        if (type > RtMidiError::DEBUG_WARNING) log::warn("MIDI feedback: {}", text);
    });
    return output;
}

}  // namespace

MidiOutputs::MidiOutputs(const Config& config) : config_(config) {}
MidiOutputs::~MidiOutputs() = default;

void MidiOutputs::scan(bool alsa, bool jack) {
    if (config_.midi_feedback.empty()) return;
    try {
        if (alsa) scan(alsa_, false);
        if (jack) scan(jack_, true);
    } catch (const std::exception& error) {
        log::warn("MIDI feedback: {}", error.what());
    }
    any_open_ = !alsa_.outputs.empty() || !jack_.outputs.empty();
}

void MidiOutputs::scan(System& system, bool jack) {
    if (!system.lister) system.lister = make_output(jack);
    std::set<std::string> present;
    for (unsigned index = 0, count = system.lister->getPortCount(); index < count; ++index) {
        const std::string name = system.lister->getPortName(index);
        // Our own inputs are never fed, and a device that ALSA serves is not fed a second time through JACK.
        if (name.starts_with("rumore") || !is_named(name, config_.midi_feedback)) continue;
        if (jack && alsa_.lister && is_bridged_from_alsa(name)) continue;
        const std::string identity = *present.insert(jack ? name : alsa_identity_of(name)).first;
        if (system.outputs.contains(identity)) continue;
        std::unique_ptr<RtMidiOut> output = make_output(jack);
        output->openPort(index, "feedback");
        // Ports open by their place in a list that may have shifted. The next scan then tries again.
        if (!output->isPortOpen() || output->getPortName(index) != name) continue;
        log::info("MIDI: sending feedback to {}", printable(name));
        system.outputs.emplace(identity, std::move(output));
        newcomer_ = true;
    }
    std::erase_if(system.outputs, [&](const auto& entry) { return !present.contains(entry.first); });
}

void MidiOutputs::flush() {
    std::vector<Message> batch;
    {
        const std::scoped_lock lock(mutex_);
        batch.swap(batch_);
    }
    for (const System* system : {&alsa_, &jack_}) {
        for (const auto& [identity, output] : system->outputs) {
            for (const Message& message : batch) output->sendMessage(message.data(), message.size());
        }
    }
}

void MidiOutputs::close_jack() { jack_ = {}; }

void MidiOutputs::close() {
    alsa_ = {};
    close_jack();
}

}  // namespace rumore
