#include "daemon/devices.h"

#include <algorithm>

#include "io/audio/alsa/alsa_devices.h"
#include "support/error.h"
#include "support/log.h"

namespace rumore {

Devices::Devices(Config config, AudioProbes& probes, bool keeps_choice)
    : config_(std::move(config)),
      keeps_choice_(keeps_choice),
      choice_(keeps_choice ? DeviceChoice::load(config_) : DeviceChoice()),
      bridge_(probes.midi),
      jack_(config_.midi == "auto" || config_.midi == "jack" ? &probes.midi : nullptr),
      audio_(config_, choice_.output(config_), probes, std::bind_front(&jack::Backend::open, &jack_)),
      midi_(config_, probes.midi) {
    silence_audio_libraries();
    jack_.on_server_lost = [this] { feedback_.close_jack(); };
}

void Devices::maintain() {
    audio_.drop_if_broken();
    jack_.drop_dead_server();
    audio_.connect();
    jack_.maintain();
    if (rounds_ % 3 == 0) scan_midi();
    if (rounds_++ == 0 && config_.midi != "none" && observe().midi.empty())
        log::warn("MIDI: no {} to be had; still looking",
                  config_.midi == "auto" ? "ALSA sequencer or JACK server" : config_.midi);
}

void Devices::close() {
    jack_.end_export();
    feedback_.close();
    audio_.close();
    midi_.close();
    jack_.close();
}

Devices::Snapshot Devices::observe() const {
    Snapshot snapshot{audio_.state(), midi_.attached(), midi_.listing()};
    std::ranges::copy(jack_.midi_inputs(), std::back_inserter(snapshot.midi));
    std::ranges::copy(jack_.midi_listing(), std::back_inserter(snapshot.midi_inputs));
    return snapshot;
}

std::vector<ListedOutput> Devices::list_outputs() {
    const Output now = output();
    std::vector<ListedOutput> outputs;
    const auto add = [&](const std::string& system, const std::vector<AudioDevice>& devices) {
        for (const AudioDevice& device : devices) {
            const bool twin = std::ranges::any_of(outputs, [&](const ListedOutput& other) {
                return other.system == system && other.name == device.name;
            });
            // A second card of the same model goes by its number.
            const std::string name = twin && !device.alsa_name.empty() ? device.alsa_name : device.name;
            const bool current = system == now.system && (now.name == name || now.name == device.alsa_name);
            if (current) {
                // It looks busy, since we have it.
                const int channels = std::max(static_cast<int>(device.outputs), 2 * audio_.state().playback->pairs());
                outputs.push_back({name, system, channels, true});
            } else if (device.outputs > 0 || (device.inputs == 0 && !device.problem.empty())) {
                outputs.push_back({name, system, static_cast<int>(device.outputs), false, device.problem});
            }
        }
    };
    add("jack", jack_.devices());
    add("pulse", list_devices("pulse"));
    add("alsa", list_devices("alsa"));
    add("alsa", alsa::list_user_outputs(now.system == "alsa" ? now.name : ""));
    outputs.push_back({"null", "null", 2, now.system == "null"});
    if (std::ranges::none_of(outputs, &ListedOutput::current))
        outputs.insert(outputs.begin(), {now.name, now.system, 2 * audio_.state().playback->pairs(), true});
    return outputs;
}

DeviceControl::Output Devices::output() { return audio_.state().output(); }

DeviceControl::Remarks Devices::choose_output(const std::string& name, const std::string& system) {
    OutputChoice wanted{system.empty() ? "auto" : system, name, audio_.choice().buffer};
    const bool automatic = name.empty() || name == "auto";
    const bool configured = automatic && system.empty();
    if (automatic) wanted.device.clear();
    // A system's own name means its default device.
    if (name == "null" || (system.empty() && (name == "jack" || name == "pulse" || name == "alsa")))
        wanted = {name, "", wanted.buffer};
    if (configured) wanted = {config_.audio, config_.device, wanted.buffer};
    Remarks remarks = audio_.choose(wanted);
    configured ? choice_.forget_device() : choice_.choose_device(config_, audio_.choice().system, wanted.device);
    jack_.maintain();
    return keep_choice(std::move(remarks));
}

DeviceControl::Remarks Devices::choose_buffer(int frames) {
    Remarks remarks = audio_.choose_buffer(frames);
    choice_.choose_buffer(config_, frames);
    return keep_choice(std::move(remarks));
}

std::vector<ListedMidiInput> Devices::list_midi_inputs() {
    scan_midi();
    std::vector<ListedMidiInput> inputs = observe().midi_inputs;
    for (ListedMidiInput& input : inputs) input.messages = input.on ? bridge_.activity(input.port) : 0;
    return inputs;
}

DeviceControl::Remarks Devices::choose_midi_input(const std::string& name, bool on) {
    const std::map<std::string, bool> before = choice_.midi_inputs;
    choice_.midi_inputs[name] = on;
    const std::vector<ListedMidiInput> inputs = list_midi_inputs();
    const auto input = std::ranges::find(inputs, name, &ListedMidiInput::name);
    if (input != inputs.end() && input->on == on) return keep_choice({});
    choice_.midi_inputs = before;
    throw Error("{} stays {}: {}", in_quotes(name), on ? "off" : "on",
                input == inputs.end() ? "it has just gone" : "its MIDI system would not change the connection now");
}

void Devices::scan_midi() {
    const MidiSelection selection{config_.midi_inputs, choice_.midi_inputs};
    midi_.scan(selection);
    // JACK's hardware ports are ALSA's over again.
    jack_.scan_midi(selection, midi_.attached().empty());
    feedback_.scan(!midi_.attached().empty(), jack_.serves_midi());
}

DeviceControl::Remarks Devices::keep_choice(Remarks remarks) const {
    try {
        if (!keeps_choice_) throw Error("this daemon does not keep its state in {}", config_.data_folder().string());
        choice_.save(config_);
    } catch (const std::exception& error) {
        remarks.push_back(fmt::format("the choice will not outlast a restart: {}", error.what()));
        log::warn("{}", remarks.back());
    }
    return remarks;
}

}  // namespace rumore
