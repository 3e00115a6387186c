#include "core/mixer/part.h"

namespace rumore {

void Part::load(Instrument& instrument, int offset) {
    if (count_ == kMostLayers) retire(0);
    layers_[count_++] = {&instrument, Gain()};
    share_controls();
    if (drone_.on) keyboard_.drone(drone_, playing(offset));
    retire_finished();
    for (std::size_t index = 0; index + 3 < count_; ++index) {
        Gain& gain = layers_[index].gain;
        if (!gain.closing()) gain.move_to(0, ticks_in(kGlideSeconds, stage_.tick.rate));
    }
}

void Part::handle(const event::NoteOn& note, int offset) {
    if (!loaded()) return;
    if (sequencer_.takes_keys(current().settings())) {
        sequencer_.press(note, offset);
    } else {
        keyboard_.press(note, playing(offset));
    }
}

void Part::handle(const event::NoteOff& off, int offset) {
    sequencer_.lift_if([&](const event::NoteOn& note) { return matches(off, note); }, offset);
    keyboard_.lift(off, offset);
}

void Part::handle(const event::SetParameter& change, int /*offset*/) {
    if (loaded()) current().set(change.index, change.value);
}

void Part::handle(const event::ChannelControl& change, int offset) {
    if (change.control == event::Control::AllNotesOff || change.control == event::Control::AllSoundOff) {
        sequencer_.lift_if([&](const event::NoteOn& note) { return on_channel(note, change.channel); }, offset);
    }
    if (change.control == event::Control::AllSoundOff) {
        for (const Layer& layer : layers()) layer.instrument->hush();
    }
    keyboard_.control(change, offset);
    share_controls();
}

void Part::handle(const event::NoteControl& change, int /*offset*/) {
    keyboard_.control(change);
    share_controls();
}

void Part::handle(const event::PartMix& mix, int /*offset*/) {
    const auto side = [&](float pan) {
        return pan == 0 ? mix.gain : mix.gain * std::numbers::sqrt2_v<float> * std::sin((1 + pan) * kPi / 4);
    };
    const int ticks = heard_ ? ticks_in(kGlideSeconds, stage_.tick.rate) : 0;
    left_.move_to(side(-mix.pan), ticks);
    right_.move_to(side(mix.pan), ticks);
}

void Part::handle(const event::Drone& drone, int offset) {
    drone_ = drone;
    if (loaded()) keyboard_.drone(drone, playing(offset));
}

void Part::handle(const event::Sequencer& command, int offset) { sequencer_.run(command, offset); }

void Part::panic(int offset) {
    drone_.on = false;
    sequencer_.run({.run = false}, offset);
    sequencer_.lift_if([](const event::NoteOn&) { return true; }, offset);
    keyboard_.panic();
    for (const Layer& layer : layers()) layer.instrument->hush();
}

void Part::catch_up(int offset) {
    if (sequencer_.running() && loaded()) sequencer_.advance(stage_.tick, current().settings(), playing(offset));
}

void Part::render(StereoRow& sum) {
    heard_ = false;
    for (Layer& layer : layers()) {
        StereoRow audio;
        const Instrument::Report report = layer.instrument->render(stage_.tick, audio);
        for (const int slot : report.ended) stage_.pool.ended(*layer.instrument, slot);
        stage_.resets += static_cast<std::uint64_t>(report.resets);
        if (!report.sounded) continue;
        heard_ = true;
        layer.gain.apply(audio);
        // Every layer takes the same step of the part's glide.
        Gain(left_).apply(audio.left);
        Gain(right_).apply(audio.right);
        add(sum, audio);
    }
    left_.advance();
    right_.advance();
    if (count_ > 1) retire_finished();
}

bool Part::silent() const { return !heard_ && !(loaded() && sequencer_.running()); }

Playing Part::playing(int offset) const {
    const Settings& settings = current().settings();
    return {current(), settings.choice<engine::VoiceMode>(mode_), settings.integer(polyphony_), offset};
}

void Part::retire_finished() {
    for (std::size_t index = count_ - 1; index-- > 0;) {
        if (layers_[index].instrument->silent() || layers_[index].gain.closed()) retire(index);
    }
}

void Part::retire(std::size_t index) {
    Instrument& instrument = *layers_[index].instrument;
    stage_.pool.stop_all(instrument);
    std::shift_left(&layers_[index], layers_.data() + count_--, 1);
    stage_.retire(instrument);
}

void Part::share_controls() {
    for (const Layer& layer : layers()) layer.instrument->express_part(keyboard_.latest());
}

}  // namespace rumore
