// Renders a second of a chord with the engine library, and prints its peak.
#include <rumore/engine.h>

#include <algorithm>
#include <iostream>

int main() {
    rumore::Patch patch;
    patch.set("cloud/level", 0.3F);
    patch.set("cloud/wave", "sine");

    rumore::Engine engine({.rate = 48000});
    engine.load(0, patch);
    for (const float key : {57.0F, 61.0F, 64.0F}) engine.send({.action = rumore::event::NoteOn{.key = key}});

    std::vector<float> stereo(2 * 48000);
    engine.process(nullptr, stereo.data(), 48000);
    std::cout << "peak " << std::ranges::max(stereo) << '\n';
}
