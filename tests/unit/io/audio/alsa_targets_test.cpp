#include <doctest/doctest.h>

#include "io/audio/alsa/targets.h"
#include "support/error.h"

using namespace rumore;
using namespace rumore::alsa;

namespace {

/// As a Pi 4's drivers name them, with a HAT, a USB headset and a USB microphone.
Cards cards_of_a_pi() {
    return {
        {{0, 0, "Loopback", "Loopback", "Loopback", "Loopback PCM", true, true},
         {1, 0, "vc4hdmi0", "vc4-hdmi-0", "vc4-hdmi", "MAI PCM i2s-hifi-0", true, false},
         {2, 0, "Headphones", "bcm2835 Headphones", "bcm2835_headpho", "bcm2835 Headphones", true, false},
         {3, 0, "b1", "bcm2835 HDMI 1", "bcm2835_hdmi", "bcm2835 HDMI 1", true, false},
         {4, 0, "Mic", "Snowball", "USB-Audio", "USB Audio", false, true},
         {5, 0, "sndrpihifiberry", "snd_rpi_hifiberry_digi", "HifiberryDigi", "bcm2835-i2s-wm8804-spdif", true, false},
         {7, 0, "Device", "USB Headphones (3rd Gen.)", "USB-Audio", "USB Audio", true, true}}};
}

std::string chosen(const std::string& wanted, Direction direction = Direction::Output) {
    std::string names;
    for (const Target& target : find_targets(cards_of_a_pi(), wanted, direction))
        names += (names.empty() ? "" : " ") + target.alsa_name;
    return names;
}

}  // namespace

TEST_CASE("USB and I2S cards come before the headphone jack, and that before HDMI") {
    // Every card matches this, and unlike no name at all it does not bring in this machine's own default.
    CHECK(chosen(",0") == "hw:5,0 hw:7,0 hw:2,0 hw:1,0 hw:3,0 hw:0,0");
}

TEST_CASE("a card answers to its name under either RtAudio, and to its id") {
    for (const char* name :
         {"hw:USB Headphones (3rd Gen.),0", "USB Headphones (3rd Gen.) (USB Audio)", "3RD gen", "Device"})
        CHECK(chosen(name) == "hw:7,0");
    CHECK(chosen("USB Audio", Direction::Input) == "hw:4,0 hw:7,0");
    CHECK(chosen("Default ALSA Device") == "default");
    CHECK(chosen("plughw:1,0") == "plughw:1,0");
    CHECK(chosen("hw:CARD=Device,DEV=0") == "hw:CARD=Device,DEV=0");
}

TEST_CASE("a name that will not do is refused with the reason") {
    CHECK_THROWS_WITH_AS(chosen("Snowball"), "'Snowball' has no output", Error);
    CHECK_THROWS_WITH_AS(chosen("hifiberry", Direction::Input), "'hifiberry' has no input", Error);
    CHECK_THROWS_WITH_AS(find_targets({}, "hw:Scarlett 2i2,0", Direction::Output),
                         "no card or ALSA device is called 'hw:Scarlett 2i2,0'; there is no card", Error);
    CHECK_THROWS_WITH_AS(find_targets({.problem = "no permission"}, "Scarlett", Direction::Output), "no permission",
                         Error);
}
