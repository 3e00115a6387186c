// A load never cuts what is sounding.
#include <doctest/doctest.h>

#include "core/engine/plain_patches.h"

using namespace rumore;
using namespace rumore::test;

namespace {

/// A held note, with these patches loaded under it at intervals.
std::vector<float> held_through(const Patch& first, const std::vector<Patch>& later, std::uint64_t interval) {
    Engine engine({});
    engine.load(0, first);
    engine.send({0, 0, event::NoteOn{}});
    std::vector<float> audio = render(engine, 2400);
    for (const Patch& patch : later) {
        engine.load(0, patch);
        std::ranges::copy(render(engine, interval), std::back_inserter(audio));
    }
    std::ranges::copy(render(engine, 24000 - audio.size() / 2), std::back_inserter(audio));
    CHECK(engine.status().voices == 1);
    return audio;
}

Patch numbered(int number) {
    Patch patch = sine_patch();
    patch.set("voice/fine", static_cast<float>(number));
    return patch;
}

}  // namespace

TEST_CASE("loading the patch that a part has changes nothing") {
    Patch patch = sine_patch();
    patch.set("reverb/mix", 0.5F);
    CHECK(held_through(patch, std::vector(10, patch), 500) == held_through(patch, {}, 0));
}

TEST_CASE("a held key sounds on unchanged through any number of loads") {
    std::vector<Patch> many;
    for (int number = 1; number <= 40; ++number) many.push_back(numbered(number));
    const std::vector<float> undisturbed = held_through(sine_patch(), {}, 0);
    for (const std::uint64_t interval : {1, 100, 500})
        CHECK(largest_difference(held_through(sine_patch(), many, interval), undisturbed) < 1e-5F);
}

TEST_CASE("a tail finishes in its own patch's effects, of which three sets are kept") {
    const auto tail_after = [](int loads) {
        Engine engine({});
        Patch hall = sine_patch();
        hall.set("reverb/mix", 1);
        engine.load(0, hall);
        engine.send({0, 0, event::NoteOn{}});
        engine.send({2400, 0, event::NoteOff{}});
        for (int number = 1; number <= loads; ++number) {
            // A silent note keeps each of the later patches in use.
            Patch patch = numbered(number);
            patch.set("voice/level", 0);
            engine.load(0, patch, 4800);
            engine.send({4800, 0, event::NoteOn{static_cast<float>(number)}});
        }
        render(engine, 19200);
        return peak(render(engine, 2400));
    };
    CHECK(tail_after(0) > 0.01F);
    CHECK(tail_after(2) == tail_after(0));
    CHECK(tail_after(3) < 0.01F * tail_after(0));
}
