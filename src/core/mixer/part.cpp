#include "core/mixer/part.h"

namespace rumore {

void Part::install(BuiltPatch& built, int offset) {
    if (!patches_.install(built, tick_.rate)) return;
    patches_.current().express_part(keyboard_.latest());
    patches_.kit().express(keyboard_.latest());
    if (drone_.on) keyboard_.drone(drone_, playing(offset));
}

void Part::press(const event::NoteOn& note, int offset, std::uint64_t due) {
    if (!loaded()) return;
    // Beyond a second the sender's clock is likelier to be wrong than the note to be late.
    const std::uint64_t now = tick_.first_frame() + offset;
    const std::uint64_t delay = due == 0 || due > now ? 0 : std::min(now - due, static_cast<std::uint64_t>(tick_.rate));
    late_notes_.press(note, delay, [&](const event::NoteOff& off) { release(off, offset); });
    keys_down_.push(note);
    if (sequencer_.takes_keys(patches_.current().settings())) {
        sequencer_.press(note, offset);
    } else {
        arpeggiator_.press(note, patches_.current().settings(), playing(offset));
    }
}

void Part::lift(const event::NoteOff& off, int offset, std::uint64_t due) {
    if (!late_notes_.put_off(off, due, tick_.first_frame() + offset)) release(off, offset);
}

void Part::release(const event::NoteOff& off, int offset) {
    keys_down_.remove_if([&](const event::NoteOn& note) { return matches(off, note); });
    sequencer_.lift_if([&](const event::NoteOn& note) { return matches(off, note); }, offset);
    arpeggiator_.lift(off);
    keyboard_.lift(off, offset);
}

void Part::handle(const event::SetParameter& change, int offset) {
    if (!loaded()) return;
    VoiceBank& bank = patches_.current();
    const bool arpeggiated = arpeggiator_.on(bank.settings());
    bank.set(change.index, change.value);
    patches_.kit().follow(bank.settings());
    if (!arpeggiated && arpeggiator_.on(bank.settings())) arpeggiator_.take_held_keys(offset);
}

void Part::handle(const event::SetZone& change, int offset) {
    ZoneBank* zone = loaded() ? patches_.kit().zone(change.zone) : nullptr;
    if (zone == nullptr) return;
    const bool moved = zone->settings.key != change.settings.key;
    zone->set(change.settings);
    if (moved) keyboard_.retune();
    if (drone_.on) keyboard_.drone(drone_, playing(offset));
}

void Part::handle(const event::SetZoneParameter& change, int /*offset*/) {
    if (ZoneBank* zone = loaded() ? patches_.kit().zone(change.zone) : nullptr) zone->set(change.index, change.value);
}

void Part::handle(const event::ChannelControl& change, int offset) {
    if (change.control == event::Control::AllNotesOff || change.control == event::Control::AllSoundOff) {
        keys_down_.remove_if([&](const event::NoteOn& note) { return on_channel(note, change.channel); });
        sequencer_.lift_if([&](const event::NoteOn& note) { return on_channel(note, change.channel); }, offset);
        arpeggiator_.lift_all(change.channel, change.control == event::Control::AllSoundOff);
    }
    if (change.control == event::Control::AllSoundOff) patches_.fade_tails(tick_.rate);
    keyboard_.control(change, offset);
    patches_.express(keyboard_.latest());
}

void Part::handle(const event::NoteControl& change, int /*offset*/) {
    arpeggiator_.control(change);
    keyboard_.control(change);
    patches_.express(keyboard_.latest());
}

void Part::handle(const event::Drone& drone, int offset) {
    drone_ = drone;
    if (loaded()) keyboard_.drone(drone, playing(offset));
}

void Part::handle(const event::Panic& /*panic*/, int offset) {
    drone_.on = false;
    keys_down_.clear();
    sequencer_.run({.run = false}, offset);
    sequencer_.lift_if([](const event::NoteOn&) { return true; }, offset);
    arpeggiator_.lift_all(kWholePart, true);
    keyboard_.panic();
    patches_.fade_tails(tick_.rate);
}

void Part::start_transport(bool rewind, int offset) {
    if (sequencer_.started_by_hand() || (loaded() && follows_transport(patches_.current().settings().values)))
        sequencer_.run_from(tick_.beat + tick_.beats_a_frame * offset, rewind, offset);
}

void Part::advance(int offset) {
    const std::uint64_t first = tick_.first_frame();
    for (std::uint64_t frame = 0; (frame = late_notes_.next_frame()) < first + offset;) {
        const auto at = static_cast<int>(std::max(frame, first) - first);
        advance_steps(at);
        late_notes_.release_due(frame, [&](const event::NoteOff& off) { release(off, at); });
    }
    advance_steps(offset);
}

void Part::advance_steps(int offset) {
    if (arpeggiator_.running()) arpeggiator_.advance(patches_.current().part_controls(tick_), playing(offset));
    if (sequencer_.running() && loaded()) sequencer_.advance(tick_, patches_.current().settings(), playing(offset));
}

int Part::render(Master& master) {
    const auto [resets, sounded] = patches_.render(tick_, audio_);
    strip_.process(sounded ? &audio_ : nullptr, master);
    // Not in every tick, so that a drone that keeps failing does not keep the engine busy.
    constexpr std::uint64_t kTicksBetweenTries = 32;
    if (drone_.on && tick_.number % kTicksBetweenTries == 0) keyboard_.restore_drone(drone_, playing(0));
    return resets;
}

Playing Part::playing(int offset) const {
    const Settings& settings = patches_.current().settings();
    return {patches_.current(), settings.choice<engine::VoiceMode>(mode_), settings.integer(polyphony_), offset,
            patches_.kit().players()};
}

}  // namespace rumore
