#include "io/midi/port_names.h"

#include <doctest/doctest.h>

using namespace rumore;

TEST_CASE("an ALSA input is listed without its numbers, and a second of the same model is told apart") {
    const std::vector<std::string> ports{"Keys 49:Keys 49 MIDI 1 24:0", "Pads:Pads 20:0",
                                         "Keys 49:Keys 49 MIDI 1 28:0"};
    CHECK(listed_alsa_names(ports) == std::vector<std::string>{"Keys 49:Keys 49 MIDI 1 (alsa)", "Pads:Pads (alsa)",
                                                               "Keys 49:Keys 49 MIDI 1 #2 (alsa)"});
}

TEST_CASE("cards, Bluetooth devices and network peers attach by themselves") {
    for (const std::string name :
         {"CH345:CH345 MIDI 1 28:0", "WIDI Master:WIDI Master Bluetooth 128:0", "BlueALSA:BLE MIDI Server 129:0",
          "BLE MIDI 1:out 130:0", "rtpmidid:iPad 128:2", "Net Server:Network 128:0", "QmidiNet:port 0 131:0"}) {
        CAPTURE(name);
        CHECK(attaches_by_itself(name));
    }
}

TEST_CASE("other programs, and the ports that would announce rumore to the network, do not") {
    for (const std::string name :
         {"Midi Through:Midi Through Port-0 14:0", "VMPK Output:out 128:0", "Virtual Cable MIDI:1 129:0",
          "rtpmidid:Network Export 128:0", "rtpmidid:Network 128:0", "rtpmidid:Announcements 128:1",
          "rumore-midi-feedback:feedback 132:0", ""}) {
        CAPTURE(name);
        CHECK_FALSE(attaches_by_itself(name));
    }
}

TEST_CASE("a Bluetooth device that only JACK has is told from one that the ALSA sequencer has too") {
    CHECK(is_bridged_from_alsa("a2j:WIDI Master [128] (capture): WIDI Master Bluetooth"));
    CHECK(is_bridged_from_alsa("Midi-Bridge:WIDI Master:(capture_0) WIDI Master Bluetooth"));
    CHECK_FALSE(is_bridged_from_alsa("BLE MIDI 1:out"));
}
