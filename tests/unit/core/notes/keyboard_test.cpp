// Voice allocation, against a player that makes no sound.
#include "core/notes/keyboard.h"

#include <doctest/doctest.h>

#include <map>
#include <set>

using namespace rumore;

namespace {

struct FakePlayer final : Player {
    struct Note {
        float pitch = 0;
        float glide_from = 0;
        int strikes = 1;
        bool released = false;
        bool fading = false;
    };

    int start(const NoteStart& note) override {
        notes[next] = {note.pitch, note.glide_from};
        return next++;
    }
    void move(int slot, float pitch, bool glide) override {
        Note& note = notes.at(slot);
        note.glide_from = glide ? note.pitch : pitch;
        note.pitch = pitch;
    }
    bool strike(int slot, int /*offset*/) override {
        notes.at(slot).released = false;
        return ++notes.at(slot).strikes > 0;
    }
    void release(int slot, int /*offset*/) override { notes.at(slot).released = true; }
    void express(int /*slot*/, const Expression& /*expression*/) override {}
    bool fade(int slot) override { return notes.at(slot).fading = true; }
    void stop(int slot) override { notes.erase(slot); }
    float loudness(int slot) override { return notes.at(slot).pitch; }

    std::map<int, Note> notes;
    int next = 0;
};

using Keys = std::multiset<float>;

struct Rig {
    void press(float key, std::int32_t id = kNoId) { keyboard.press({key, 100, id}, {player, mode, 1024, 0}); }
    void lift(float key, std::int32_t id = kNoId) { keyboard.lift({key, id}, 0); }
    void pedal(bool down) { keyboard.control({event::Control::Sustain, down ? 1.0F : 0.0F}, 0); }

    [[nodiscard]] Keys keys(bool FakePlayer::Note::* state) const {
        Keys found;
        for (const auto& [slot, note] : player.notes) {
            if (state == nullptr ? !note.released && !note.fading : note.*state) found.insert(note.pitch);
        }
        return found;
    }
    [[nodiscard]] Keys held() const { return keys(nullptr); }
    [[nodiscard]] Keys stolen() const { return keys(&FakePlayer::Note::fading); }

    FakePlayer player;
    VoicePool pool{4};
    TuningTable tuning;
    Keyboard keyboard{0, 1, pool, tuning};
    engine::VoiceMode mode = engine::VoiceMode::Poly;
};

}  // namespace

TEST_CASE_FIXTURE(Rig, "stealing takes the oldest released voice, then the oldest on the pedal, then the oldest") {
    for (const float key : {60.0F, 61.0F, 62.0F, 63.0F}) press(key);
    lift(63);
    pedal(true);
    lift(62);
    lift(61);
    Keys expected;
    for (const float victim : {63.0F, 61.0F, 62.0F, 60.0F}) {
        press(victim + 20);
        expected.insert(victim);
        CHECK(stolen() == expected);
    }
    CHECK(pool.stolen() == 4);
}

TEST_CASE_FIXTURE(Rig, "a storm of notes never has more than twice the budget sounding or fading") {
    for (int key = 0; key < 100; ++key) press(static_cast<float>(key));
    CHECK(held() == Keys{96, 97, 98, 99});
    CHECK(stolen() == Keys{92, 93, 94, 95});
}

TEST_CASE_FIXTURE(Rig, "a repeated key releases its earlier note, unless they have ids") {
    press(60);
    press(60);
    CHECK(held() == Keys{60});
    press(60, 1);
    press(60, 2);
    CHECK(held().size() == 3);
    lift(0, 1);
    CHECK(held().size() == 2);
    lift(60);
    CHECK(held().empty());
}

TEST_CASE_FIXTURE(Rig, "legato joins overlapping keys and strikes detached ones") {
    mode = engine::VoiceMode::Legato;
    press(60);
    press(64);
    press(67);
    lift(64);
    lift(67);
    const FakePlayer::Note& note = player.notes.at(0);
    CHECK((note.pitch == 60 && note.glide_from == 67 && note.strikes == 1));
    lift(60);
    CHECK(note.released);
    press(72);
    CHECK((note.glide_from == 72 && note.strikes == 2 && player.notes.size() == 1));
}

TEST_CASE_FIXTURE(Rig, "a change of mode under held keys leaves none hanging") {
    press(60);
    mode = engine::VoiceMode::Mono;
    press(62);
    press(64);
    mode = engine::VoiceMode::Poly;
    press(65);
    for (const float key : {64.0F, 60.0F, 65.0F, 62.0F}) lift(key);
    CHECK(held().empty());
}

TEST_CASE_FIXTURE(Rig, "the drone outlasts keys, and shedding takes the quietest") {
    keyboard.drone({true, 440}, {player, mode, 1024, 0});
    for (const float key : {80.0F, 50.0F, 90.0F, 40.0F}) press(key);
    CHECK(held() == Keys{69, 50, 90, 40});
    CHECK(pool.limit_to(2) == 2);
    CHECK(held() == Keys{69, 90});
}
