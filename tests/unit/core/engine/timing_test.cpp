// Notes sound on their frames, whatever else the engine has been sent.
#include <doctest/doctest.h>

#include "core/engine/plain_patches.h"
#include "core/engine/synth.h"

using namespace rumore;
using namespace rumore::test;

namespace {

std::vector<float> render(Synth& synth, std::size_t frames) {
    std::vector<float> audio(2 * frames);
    const std::array channels{audio.data(), audio.data() + 1};
    synth.renderer.process(nullptr, {channels, 2}, frames);
    return audio;
}

/// How many frames a click patch sounds for.
std::size_t loud_frames(std::span<const float> audio) {
    return static_cast<std::size_t>(std::ranges::count_if(audio, [](float x) { return std::abs(x) > 0.02F; })) / 2;
}

}  // namespace

TEST_CASE("a note for now does not wait behind events for later") {
    for (const int waiting : {5000, 50000}) {
        Engine engine({});
        engine.load(0, click_patch());
        for (int count = 0; count < waiting; ++count)
            engine.send({static_cast<std::uint64_t>(480000 + count), 0, edit("voice/fine", 0)});
        engine.send({0, 0, event::NoteOn{}});
        CHECK(onset(render(engine, 64)) == 0);
    }
}

TEST_CASE("MIDI bytes sound a constant time after their frame, in buffers of any size and however they are cut up") {
    for (const std::size_t buffer : {1, 31, 64, 100, 256}) {
        for (const std::size_t offset : {std::size_t{0}, buffer / 2, buffer - 1}) {
            CAPTURE(buffer);
            CAPTURE(offset);
            Engine engine({});
            engine.load(0, click_patch());
            for (int count = 0; count < 5; ++count) render(engine, buffer);
            engine.send_midi(std::array<std::uint8_t, 2>{0x90, 60}, 0);
            engine.send_midi(std::array<std::uint8_t, 2>{0xF8, 127}, offset);
            CHECK(onset(render(engine, 512)) == offset + Engine::kLookahead);
            CHECK(engine.status().late_events == 0);
        }
    }
}

TEST_CASE("a patch that is not ready holds back its own part alone, and a late note keeps its length") {
    Synth synth({});
    for (const int part : {0, 1}) synth.sender.load(part, click_patch(), 0);
    for (const std::uint8_t part : {0, 1}) {
        synth.sender.send({200, part, event::NoteOn{}, 200});
        synth.sender.send({500, part, event::NoteOff{}, 500});
    }
    BuiltPatch slow;
    synth.link.messages.enqueue({100, 0, message::Install{&slow}, 0, false});
    const std::vector<float> on_time = render(synth, 2000);
    CHECK(onset(on_time) == 200);
    CHECK(synth.status().late_events == 0);

    slow.ready = true;
    const std::vector<float> late = render(synth, 2000);
    CHECK(loud_frames(on_time) >= 300);
    CHECK(std::abs(static_cast<int>(loud_frames(late)) - static_cast<int>(loud_frames(on_time))) <= kTick);
    CHECK(synth.status().late_events == 2);
    CHECK(synth.status().voices == 0);
}

TEST_CASE("a source or effect that an edit turns on joins a held note on the edit's frame") {
    for (const char* id :
         {"wind/level", "pulsar/2/level", "atomic/level", "delia/level", "distortion/mix", "delay/mix", "reverb/mix"}) {
        CAPTURE(id);
        const auto play = [&](float value) {
            Engine engine({});
            engine.load(0, sine_patch());
            engine.send({0, 0, event::NoteOn{}});
            engine.send({3200, 0, edit(id, value)});
            return render(engine, 4800);
        };
        std::vector<float> change = play(0.8F);
        std::ranges::transform(change, play(0), change.begin(), std::minus());
        CHECK(onset(change) >= 3200);
        CHECK(onset(change) < 3200 + 110);  // it glides in, and a pulsar waits for its period
        CHECK(peak(change) > 0.01F);
    }
}
