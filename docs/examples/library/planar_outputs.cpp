// Sends two parts to stereo pairs of their own, with a buffer for each channel, and prints each channel's peak.
#include <rumore/engine.h>

#include <algorithm>
#include <array>
#include <iostream>

int main() {
    rumore::Patch patch;
    patch.set("cloud/level", 0.3F);

    rumore::Engine engine({.rate = 48000});
    for (const std::uint8_t part : {0, 1}) {
        engine.load(part, patch);
        engine.send({.part = part, .action = rumore::event::PartOutput{.pair = part}});
    }
    engine.send({.part = 1, .action = rumore::event::NoteOn{.key = 60}});

    std::array<std::array<float, 1024>, 4> channels{};
    const std::array outputs{channels[0].data(), channels[1].data(), channels[2].data(), channels[3].data()};
    engine.process_planar(nullptr, outputs, 1024);
    for (const auto& channel : channels) std::cout << std::ranges::max(channel) << '\n';
}
