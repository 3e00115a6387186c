#include "cli/arguments.h"
#include "core/patch/json.h"
#include "io/audio/stream.h"
#include "io/jack/backend.h"
#include "io/midi/midi_inputs.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

std::string describe_device(const AudioDevice& device) {
    std::string text = fmt::format("{} ({} out, {} in{})", printable(device.name), device.outputs, device.inputs,
                                   device.default_output ? ", default" : "");
    if (!device.alsa_name.empty() && device.alsa_name != device.name) text += ", or " + device.alsa_name;
    if (!device.problem.empty()) text += ": " + printable(device.problem);
    return text;
}

int devices(const Arguments& arguments) {
    silence_audio_libraries();
    Json found{{"audio", Json::array()}, {"midi", Json::array()}};
    std::string table = "Audio, for --audio and --device:\n";
    const jack::Survey jack = jack::survey();
    for (const std::string system : {"jack", "pulse", "alsa"}) {
        for (const AudioDevice& device : system == "jack" ? jack.devices : list_devices(system)) {
            found["audio"].push_back({{"system", system},
                                      {"name", device.name},
                                      {"outputs", device.outputs},
                                      {"inputs", device.inputs},
                                      {"rate", device.rate},
                                      {"default", device.default_output}});
            if (!device.alsa_name.empty()) found["audio"].back()["alsa_name"] = device.alsa_name;
            if (!device.problem.empty()) found["audio"].back()["problem"] = device.problem;
            table += fmt::format("  {:<6} {}\n", system, describe_device(device));
        }
    }
    table += "  null   no sound, on the daemon's own clock\nMIDI inputs:\n";
    for (const std::string system : {"alsa", "jack"}) {
        for (const std::string& name : system == "jack" ? jack.midi_sources : MidiInputs::list()) {
            found["midi"].push_back({{"system", system}, {"name", name}});
            table += fmt::format("  {:<6} {}\n", system, printable(name));
        }
    }
    if (found["midi"].empty()) table += "  none\n";
    fmt::print("{}", arguments.has("--json") ? json_text(found) + '\n' : table);
    return 0;
}

}  // namespace

Subcommand devices_command() { return {"devices", "List the audio devices and MIDI inputs", {json_flag()}, devices}; }

}  // namespace rumore::cli
