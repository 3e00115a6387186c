#include "core/kit/zone_bank.h"

namespace rumore {
namespace {

/// No key ends a one-shot, so one whose envelope would sustain for ever does so for this long.
constexpr float kOneShotSustainSeconds = 2;

}  // namespace

const KitKnobs& KitKnobs::get() {
    static const KitKnobs knobs;
    return knobs;
}

ZoneBank::ZoneBank(const ZoneSettings& first_settings, std::unique_ptr<VoiceBank> bank, int room, float rate)
    : ZonePlayer(first_settings, room),
      bank_(std::move(bank)),
      own_(bank_->settings().values),
      releases_(static_cast<std::size_t>(room)),
      glide_ticks_(ticks_in(kGlideSeconds, rate)) {}

void ZoneBank::follow(const KitControls& kit) {
    kit_ = &kit;
    refresh();
}

void ZoneBank::set(const ZoneSettings& changed) {
    settings = changed;
    refresh();
    if (settings.one_shot) return;
    // The envelope waits for the key again, so a release that was ignored must arrive now.
    for (int slot = 0; slot < slots; ++slot) {
        if (std::exchange(releases_[slot], Release::Obeys) == Release::HasIgnored) bank_->release(slot, 0);
    }
}

void ZoneBank::set(ParameterIndex index, float value) {
    own_[index] = parameters()[index].constrain(value);
    bank_->set(index, played_value(index));
    refresh();
}

void ZoneBank::express_part() {
    if (awake_) bank_->express_part(kit_->expression);
}

int ZoneBank::render(const Tick& tick, VoicePool& pool, StereoRow& sum) {
    StereoRow audio;
    VoiceBank::Report report;
    if (tick.number == next_tick_) {
        report = bank_->render(tick, audio);
    } else {
        Tick waking = tick;
        waking.slept = tick.number - next_tick_;
        report = bank_->render(waking, audio);
    }
    next_tick_ = tick.number + 1;
    for (const int slot : report.ended) {
        releases_[slot] = Release::Obeys;
        pool.ended(*this, slot, report.resets > 0);
    }
    left_.apply(audio.left);
    right_.apply(audio.right);
    add(sum, audio);
    bank_->end_tick(false);
    awake_ = !bank_->silent();
    if (!awake_) {
        left_.finish();
        right_.finish();
    }
    return report.resets;
}

int ZoneBank::start(const NoteStart& note) {
    if (!std::exchange(awake_, true)) express_part();
    const int slot = bank_->start(note);
    releases_[slot] = settings.one_shot ? Release::Ignores : Release::Obeys;
    return slot;
}

bool ZoneBank::strike(int slot, int offset) {
    if (!bank_->strike(slot, offset)) return false;
    releases_[slot] = settings.one_shot ? Release::Ignores : Release::Obeys;
    return true;
}

void ZoneBank::release(int slot, int offset) {
    if (releases_[slot] == Release::Obeys) return bank_->release(slot, offset);
    releases_[slot] = Release::HasIgnored;
}

void ZoneBank::stop(int slot) {
    releases_[slot] = Release::Obeys;
    bank_->stop(slot);
}

/// A one-shot's amplifier envelope is a timed one, which goes from its hold straight on to its release.
float ZoneBank::played_value(ParameterIndex index) const {
    const auto macro = std::ranges::find(knobs_.macros, index, &Knob::index);
    if (macro != knobs_.macros.end()) return own_[index] + kit_->macros[macro - knobs_.macros.begin()];

    constexpr auto kTimed = static_cast<float>(modulation::EnvelopeMode::Timed);
    if (!settings.one_shot || own_[knobs_.envelope_mode.index] == kTimed) return own_[index];
    if (index == knobs_.envelope_mode.index) return kTimed;
    const float sustain = own_[knobs_.sustain.index];
    if (sustain == 0 || own_[knobs_.hold.index] > 0) return own_[index];
    if (index == knobs_.hold.index) return kOneShotSustainSeconds;
    return index == knobs_.hold_level.index ? sustain : own_[index];
}

void ZoneBank::refresh() {
    const auto update = [&](Knob knob) {
        const float value = played_value(knob.index);
        if (value != bank_->settings()[knob]) bank_->set(knob.index, value);
    };
    for (const Knob knob : {knobs_.envelope_mode, knobs_.hold, knobs_.hold_level}) update(knob);
    for (const Knob knob : knobs_.macros) update(knob);
    mode = bank_->settings().choice<engine::VoiceMode>(knobs_.mode);
    polyphony = bank_->settings().integer(knobs_.polyphony);

    const float level = settings.level * kit_->level;
    const float pan = std::clamp(settings.pan + kit_->pan, -1.0F, 1.0F);
    left_.move_to(level * pan_gain(-pan), awake_ ? glide_ticks_ : 0);
    right_.move_to(level * pan_gain(pan), awake_ ? glide_ticks_ : 0);
}

}  // namespace rumore
