#include "core/notes/sequencer.h"

namespace rumore {
namespace {

/// Steps take turns with two ids, so that one can start before the last has ended.
constexpr std::int32_t kFirstId = -2;
constexpr std::int32_t kSecondId = -3;

/// In beats. A transport that starts this little after a step still plays it: JACK gives positions in whole ticks.
constexpr double kNearlyOnStep = 0.005;
/// In beats. When the count moves by more, the song has jumped.
constexpr double kLargestCorrection = 0.25;

}  // namespace

bool follows_transport(std::span<const float> values) {
    bool edited = false;
    for (std::size_t index = 0; index < values.size(); ++index) {
        const Parameter& parameter = parameters()[index];
        if (values[index] == parameter.initial || !parameter.id.starts_with("seq/")) continue;
        if (parameter.id == "seq/trigger") return false;
        edited = true;
    }
    return edited;
}

void Sequencer::run(const event::Sequencer& command, int offset) {
    if (command.run && command.rewind) rewind(offset);
    if (!running()) {
        frame_ = offset;
        beat_.reset();
    }
    manual_ = command.run;
    on_grid_ &= manual_;
    if (!running()) silence(offset);
}

void Sequencer::run_from(double beat, bool rewind, int offset) {
    run({true, rewind}, offset);
    on_grid_ = true;
    beat_ = beat - kNearlyOnStep;
}

void Sequencer::press(const event::NoteOn& note, int offset) {
    if (!running()) rewind(offset);
    keys_.push(note);
}

void Sequencer::advance(const Tick& tick, const Settings& settings, const Playing& playing) {
    if (!running()) return;
    const double beats = sync_beats(settings.integer(sync_));
    if (on_grid_ && beats > 0) {
        advance_on_grid(tick, settings, playing, beats);
    } else {
        advance_freely(tick, settings, playing, beats);
    }
    frame_ %= kTick;
}

void Sequencer::advance_on_grid(const Tick& tick, const Settings& settings, const Playing& playing, double beats) {
    for (; frame_ < playing.offset; ++frame_) {
        const double now = tick.beat + tick.beats_a_frame * (frame_ + 0.5);
        if (!beat_ || std::abs(now - *beat_) > kLargestCorrection) beat_ = now - kNearlyOnStep;
        if (now <= *beat_) continue;
        const double step = std::floor(now / beats);
        phase_ = now / beats - step;
        if (step >= 0 && step > std::floor(*beat_ / beats)) {
            next_step_ = static_cast<int>(std::fmod(step, settings.integer(length_)));
            play_step(settings, playing.at(frame_));
        } else if (phase_ >= settings[gate_]) {
            silence(frame_);
        }
        beat_ = now;
    }
}

void Sequencer::advance_freely(const Tick& tick, const Settings& settings, const Playing& playing, double beats) {
    if (frame_ >= playing.offset) return;
    const double frames = beats > 0 ? beats / tick.beats_a_frame : double{settings[interval_]} * tick.rate;
    const double half_frame = 0.5 / frames;
    // An outside clock's corrections move the steps too, or they would drift away from it.
    const double correction = beat_ ? tick.beat + tick.beats_a_frame * frame_ - *beat_ : 0;
    if (beats > 0 && !on_grid_ && std::abs(correction) < kLargestCorrection) phase_ += correction / beats;
    for (; frame_ < playing.offset; ++frame_) {
        if (phase_ + half_frame >= 1) {
            phase_ -= std::floor(phase_ + half_frame);
            play_step(settings, playing.at(frame_));
        } else if (phase_ + half_frame >= settings[gate_]) {
            silence(frame_);
        }
        phase_ += 1 / frames;
    }
    beat_ = tick.beat + tick.beats_a_frame * frame_;
}

void Sequencer::rewind(int offset) {
    next_step_ = 0;
    phase_ = 1;
    frame_ = offset;
    on_grid_ = false;
    beat_.reset();
}

void Sequencer::play_step(const Settings& settings, const Playing& playing) {
    if (next_step_ >= settings.integer(length_)) next_step_ = 0;
    const Step& step = steps_[next_step_++];
    event::NoteOn note{settings[step.key], settings[step.velocity], sounding_ == kFirstId ? kSecondId : kFirstId};
    if (!keys_.empty()) {
        note.key += keys_.newest().key - settings[steps_[0].key];
        note.channel = keys_.newest().channel;
        note.transpose = keys_.newest().transpose;
    }
    // At a gate of 1 the steps overlap, which a legato patch slides over.
    if (note.velocity > 0) keyboard_.press(note, playing);
    silence(playing.offset);
    if (note.velocity > 0) sounding_ = note.id;
}

void Sequencer::silence(int offset) {
    if (sounding_) keyboard_.lift({.id = *sounding_}, offset);
    sounding_.reset();
}

}  // namespace rumore
