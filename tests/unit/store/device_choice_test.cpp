#include "store/device_choice.h"

#include <doctest/doctest.h>
#include <unistd.h>

using namespace rumore;

TEST_CASE("a chosen device wins over the config until that is edited, and a flag wins over both") {
    Config config;
    config.data_dir = std::filesystem::temp_directory_path() / ("rumore-choice-" + std::to_string(getpid()));
    config.device = "jack socket";
    DeviceChoice choice;
    choice.choose_device(config, "alsa", "USB");
    choice.choose_buffer(config, 256);
    choice.save(config);
    const auto flag = [&](std::string_view key, const std::string& value) {
        std::ranges::find(options(), key, &Option::key)->set(config, value);
    };

    OutputChoice expected{"alsa", "USB", 256};
    SUBCASE("as it was") {}
    SUBCASE("another device in the config") {
        config.device = "HDMI";
        expected = {"auto", "HDMI", 256};
    }
    SUBCASE("another buffer in the config") {
        config.buffer = 64;
        expected.buffer = 64;
    }
    SUBCASE("a flag for the same system") { flag("audio", "alsa"); }
    SUBCASE("a flag for another system") {
        flag("audio", "null");
        expected = {"null", "jack socket", 256};
    }
    CHECK(DeviceChoice::load(config).output(config) == expected);
    std::filesystem::remove_all(config.data_dir);
}
