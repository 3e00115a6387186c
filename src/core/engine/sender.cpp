#include "core/engine/sender.h"

#include <set>

#include "core/dsp/hash.h"

namespace rumore {
namespace {

/// A scene's worth and a few more. It bounds the memory that a flood of loads can take.
constexpr std::uint64_t kMostLoadsUnderWay = kParts + 8;

bool between(float value, float low, float high) { return value >= low && value <= high; }

/// The audio thread trusts what gets past this.
struct Validity {
    bool operator()(const event::NoteOn& note) const {
        return between(note.key, -128, 256) && note.velocity > 0 && note.velocity <= 127 && note.channel <= 16;
    }
    bool operator()(const event::SetParameter& change) const { return change.index < parameters().size(); }
    bool operator()(const event::ChannelControl& change) const {
        return between(change.value, -256, 256) && change.channel <= 16;
    }
    bool operator()(const event::NoteControl& change) const { return between(change.value, -256, 256); }
    bool operator()(const event::PartMix& mix) const { return between(mix.gain, 0, 100) && between(mix.pan, -1, 1); }
    bool operator()(const event::Drone& drone) const { return between(drone.frequency, 0.01F, 100000); }
    bool operator()(const event::MasterGain& master) const { return between(master.gain, 0, 100); }
    bool operator()(const event::Tempo& tempo) const { return between(tempo.beats_a_minute, 1, 1000); }
    bool operator()(const event::Beat& beat) const { return beat.position >= 0 && beat.position < 1e12; }
    bool operator()(const auto& /*other*/) const { return true; }
};

/// Two events of a kind with the same subject set the same thing, so that only the later matters.
int subject_of(const Event::Action& action) {
    if (const auto* change = std::get_if<event::SetParameter>(&action)) return change->index;
    if (const auto* change = std::get_if<event::ChannelControl>(&action))
        return static_cast<int>(change->control) * 256 + change->channel;
    if (const auto* tuning = std::get_if<event::TuneKey>(&action)) return tuning->key;
    return 0;
}

}  // namespace

void Sender::load(int part, const Patch& patch, std::uint64_t frame) {
    if (part < 0 || part >= kParts) throw std::invalid_argument("there is no part " + std::to_string(part));
    if (patch.values.size() != parameters().size()) throw std::invalid_argument("the patch lacks some of its values");
    accept({{frame, static_cast<std::uint8_t>(part), {}}, patch.values});
}

void Sender::send(const Event& event) {
    if (event.part < kParts && std::visit(Validity(), event.action)) return accept({event, {}});
    ++accepted_;
    ++dropped_;
}

bool Sender::maintain() {
    for (Instrument* retired = nullptr; channel_.retired.try_dequeue(retired);) {
        std::erase_if(instruments_, [&](const auto& instrument) { return instrument.get() == retired; });
    }
    while (!backlog_.empty() && pass_on(backlog_.front())) backlog_.pop_front();
    return backlog_.empty();
}

void Sender::accept(Waiting waiting) {
    ++accepted_;
    if ((!backlog_.empty() || !waiting.patch.empty()) && !maintain()) {
        backlog_.push_back(std::move(waiting));
        if (backlog_.size() >= kLongBacklog) thin_backlog();
    } else if (!pass_on(waiting)) {
        backlog_.push_back(std::move(waiting));
    }
}

bool Sender::pass_on(const Waiting& waiting) {
    if (waiting.patch.empty()) return channel_.messages.try_enqueue({waiting.event, nullptr});
    if (loads_sent_ - channel_.loads_handled >= kMostLoadsUnderWay || channel_.messages.size_approx() > 4096)
        return false;
    instruments_.push_back(
        target_.make_instrument({waiting.patch, 2 * settings_.voices, draw(~settings_.seed, loads_sent_), memory_}));
    if (!channel_.messages.try_enqueue({waiting.event, instruments_.back().get()})) {
        instruments_.pop_back();
        return false;
    }
    ++loads_sent_;
    return true;
}

/// Nothing is rendering, or not nearly fast enough. Keeps the last of each value, and gives up the notes that have
/// not started. A part that loses a note-off has all its keys lifted instead, so that none can hang.
void Sender::thin_backlog() {
    std::deque<Waiting> kept;
    std::set<std::tuple<int, std::size_t, int>> seen;
    while (!backlog_.empty()) {
        Waiting waiting = std::move(backlog_.back());
        backlog_.pop_back();
        Event::Action& action = waiting.event.action;
        const bool load = !waiting.patch.empty();
        if (std::holds_alternative<event::NoteOff>(action)) action = event::ChannelControl{event::Control::AllNotesOff};
        const bool wanted = load || !std::holds_alternative<event::NoteOn>(action);
        if (wanted && seen.emplace(waiting.event.part, action.index(), subject_of(action)).second) {
            kept.push_front(std::move(waiting));
        } else {
            ++dropped_;
        }
    }
    backlog_ = std::move(kept);
}

}  // namespace rumore
