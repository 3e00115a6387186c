#include "cli/arguments.h"
#include "core/patch/json.h"
#include "io/audio/stream.h"
#include "io/midi/midi_inputs.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

int devices(const Arguments& arguments) {
    silence_audio_libraries();
    Json found{{"audio", Json::array()}, {"midi", Json::array()}};
    std::string table = "Audio, for --audio and --device:\n";
    for (const char* system : {"jack", "pulse", "alsa"}) {
        for (const AudioDevice& device : list_devices(system)) {
            found["audio"].push_back({{"system", system},
                                      {"name", device.name},
                                      {"outputs", device.outputs},
                                      {"inputs", device.inputs},
                                      {"rate", device.rate},
                                      {"default", device.default_output}});
            table += fmt::format("  {:<6} {} ({} out, {} in{})\n", system, printable(device.name), device.outputs,
                                 device.inputs, device.default_output ? ", default" : "");
        }
    }
    table += "  null   no sound, on the daemon's own clock\nMIDI inputs:\n";
    for (const char* system : {"alsa", "jack"}) {
        for (const std::string& name : MidiInputs::list(system)) {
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
