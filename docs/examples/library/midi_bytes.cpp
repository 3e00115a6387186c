// Plays MIDI as a plug-in would: the bytes of each buffer, with their frames, and then the buffer.
#include <rumore/engine.h>

#include <algorithm>
#include <array>
#include <iostream>

int main() {
    rumore::Patch patch;
    patch.set("cloud/level", 0.3F);

    rumore::Engine engine({.rate = 48000});
    engine.load(0, patch);  // part 0 listens to all channels from the start

    constexpr std::array<std::uint8_t, 3> kMiddleC{0x90, 60, 100};
    engine.send_midi(kMiddleC, 100);

    std::array<float, 2 * 512> stereo{};
    engine.process(nullptr, stereo.data(), 512);
    const auto* first = std::ranges::find_if(stereo, [](float sample) { return sample != 0; });
    std::cout << "silent until frame " << (first - stereo.begin()) / 2 << '\n';  // 100 + Engine::kLookahead
}
