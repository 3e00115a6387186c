#include "session/midi_clock.h"

#include "core/notes/midi_bytes.h"

namespace rumore {
namespace {

/// Every patch has five default steps, which nobody wants to hear because the drummer pressed start.
bool follows_transport(const PartScene& part) {
    if (part[Setup::Enabled] == 0 || part.patch.get("seq/trigger") != 0) return false;
    for (std::size_t index = 0; index < parameters().size(); ++index) {
        if (parameters()[index].id.starts_with("seq/") && part.patch.values[index] != parameters()[index].initial)
            return true;
    }
    return false;
}

}  // namespace

void MidiClock::receive(std::span<const std::uint8_t> message, double time, std::uint64_t frame, Rack& rack) {
    if (rack.scene()[Global::Clock] == 0) return;
    switch (message[0]) {
    case midi::kClock: return pulse(time, frame, rack);
    case midi::kSongPosition: position_ = (message[1] + 128L * message[2]) * kPulsesABeat / 4; return;
    case midi::kStart:
        position_ = 0;
        cue_ = Cue::Start;
        return;
    case midi::kContinue: cue_ = Cue::Continue; return;
    case midi::kStop:
        running_ = false;
        cue_ = Cue::None;
        for (int part = 0; part < kParts; ++part) rack.set(ValueId::of(part, Setup::SequencerRun), 0, {frame});
        return;
    default: return;
    }
}

void MidiClock::pulse(double time, std::uint64_t frame, Rack& rack) {
    constexpr double kLongestGap = 0.25;
    if (!times_.empty() && time - times_.back() > kLongestGap) times_.clear();
    times_.push_back(time);
    // Over two beats, a millisecond of jitter is a thousandth of the tempo.
    if (times_.size() > 2 * kPulsesABeat + 1) times_.pop_front();
    if (const double span = time - times_.front(); times_.size() > 3 && span > 0) {
        rack.follow_tempo(static_cast<float>(60 * static_cast<double>(times_.size() - 1) / (kPulsesABeat * span)),
                          frame);
    }
    const Cue cue = std::exchange(cue_, Cue::None);
    running_ |= cue != Cue::None;
    if (!running_) return;
    rack.send_global(event::Beat{static_cast<double>(position_++) / kPulsesABeat, cue != Cue::None}, frame);
    for (int part = 0; part < kParts && cue != Cue::None; ++part) {
        const PartScene& scene = rack.scene().parts[part];
        if (scene[Setup::SequencerRun] == 0 && !follows_transport(scene)) continue;
        if (cue == Cue::Continue) {
            rack.resume_sequencer(part, frame);
        } else {
            for (const float run : {0.0F, 1.0F}) rack.set(ValueId::of(part, Setup::SequencerRun), run, {frame});
        }
    }
}

}  // namespace rumore
