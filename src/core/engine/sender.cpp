#include "core/engine/sender.h"

#include <set>

#include "core/dsp/hash.h"

namespace rumore {
namespace {

/// How much may be on its way to the audio thread, by the urgency of the next. Each step keeps some room for the more
/// urgent, so that a note for now never waits behind a long score.
constexpr std::array<std::size_t, 4> kMostMessages{12288, 13312, 14336, ThreadLink::kMostInFlight};
/// The same for patches. It bounds the memory that a flood of loads can take.
constexpr std::array<std::ptrdiff_t, 4> kMostBuilds{24, 32, 48, 64};

bool between(float value, float low, float high) { return value >= low && value <= high; }

/// The audio thread trusts what gets past this.
struct Validity {
    bool operator()(const event::NoteOn& note) const {
        return between(note.key, -128, 256) && note.velocity > 0 && note.velocity <= 127 && note.channel <= 16;
    }
    bool operator()(const event::NoteOff& off) const { return between(off.velocity, 0, 127); }
    bool operator()(const event::SetParameter& change) const { return change.index < parameters().size(); }
    bool operator()(const event::SetZone& change) const { return change.settings == change.settings.constrained(); }
    bool operator()(const event::SetZoneParameter& change) const {
        return change.zone < kMostZones && change.index < parameters().size();
    }
    bool operator()(const event::ChannelControl& change) const {
        return between(change.value, -256, 256) && change.channel <= 16;
    }
    bool operator()(const event::NoteControl& change) const { return between(change.value, -256, 256); }
    bool operator()(const event::PartMix& mix) const { return between(mix.gain, 0, 100) && between(mix.pan, -1, 1); }
    bool operator()(const event::Drone& drone) const { return between(drone.frequency, 0.01F, 100000); }
    bool operator()(const event::MasterGain& master) const { return between(master.gain, 0, 100); }
    bool operator()(const event::Tempo& tempo) const { return between(tempo.beats_a_minute, 1, 1000); }
    bool operator()(const event::Beat& beat) const { return beat.position >= 0 && beat.position < 1e12; }
    bool operator()(const event::SetSharedParameter& change) const { return change.index < parameters().size(); }
    bool operator()(const event::PartInput& input) const { return input.channel <= 16; }
    bool operator()(const event::PartOutput& output) const {
        return output.pair < kOutputs && between(output.delay, 0, 1) && between(output.reverb, 0, 1);
    }
    bool operator()(const auto& /*other*/) const { return true; }
};

/// Two events of a kind with the same subject set the same thing, so that only the later matters.
int subject_of(const message::Action& action) {
    if (const auto* change = std::get_if<event::SetSharedParameter>(&action)) return change->index;
    if (const auto* bind = std::get_if<message::BindController>(&action)) return bind->index;
    if (const auto* range = std::get_if<message::RestoreBendRange>(&action)) return range->channel;
    if (const auto* midi = std::get_if<message::Midi>(&action)) {
        const MidiMessage& message = midi->message;
        return (static_cast<int>(message.kind) * 32 + message.channel) * 16384 + message.number;
    }
    if (const auto* change = std::get_if<event::SetParameter>(&action)) return change->index;
    if (const auto* change = std::get_if<event::ChannelControl>(&action))
        return static_cast<int>(change->control) * 256 + change->channel;
    if (const auto* change = std::get_if<event::SetZone>(&action)) return change->zone;
    if (const auto* change = std::get_if<event::SetZoneParameter>(&action))
        return change->index * kMostZones + change->zone;
    if (const auto* tuning = std::get_if<event::TuneKey>(&action)) return tuning->key;
    return 0;
}

/// A bit for each module and each sound that an edit brings.
unsigned long contents_of(const Builder::Order& order) {
    unsigned long bits = order.modules.to_ulong();
    for (const auto& slot : order.sounds) bits = 2 * bits + (slot ? 1 : 0);
    return bits;
}

void check_part(int part) {
    if (part < 0 || part >= kParts) throw std::invalid_argument("there is no part " + std::to_string(part));
}

/// Frees the zones that the audio thread has done with. Returns true if nothing of the patch is in use any more.
bool free_retired(BuiltPatch& built) {
    if (!built.installed) return false;
    std::erase_if(built.zones, [](const auto& zone) { return zone->retired.load(); });
    return built.retired && built.zones.empty();
}

}  // namespace

void Sender::load(int part, const Patch& patch, std::uint64_t frame, bool count_if_late) {
    check_part(part);
    if (patch.values.size() != parameters().size()) throw std::invalid_argument("the patch lacks some of its values");
    std::vector<Builder::ZoneOrder> zones = kit_planners_[part].for_load(patch.zones, effective(frame), sounds_);
    accept({{frame, static_cast<std::uint8_t>(part), message::Install{}, 0, count_if_late},
            {.values = patch.values,
             .modules = planners_[part].for_load(patch.values, effective(frame)),
             .sounds = sounds_.slots_for(patch.sounds),
             .zones = std::move(zones)}});
}

void Sender::replace_zones(int part, ZoneSpan span, std::span<const Zone> zones, std::uint64_t frame) {
    check_part(part);
    accept({{frame, static_cast<std::uint8_t>(part), message::Install{}, 0, false},
            {.zones = kit_planners_[part].for_replacement(span, zones, effective(frame), sounds_), .replaced = span}});
}

void Sender::name_sound(int part, std::size_t parameter, const std::string& name, std::uint64_t frame,
                        std::optional<int> zone) {
    check_part(part);
    if (zone && (*zone < 0 || *zone >= kMostZones))
        throw std::invalid_argument("there is no zone " + std::to_string(*zone));
    Builder::Order order{.for_zone = zone};
    order.sounds[parameter] = sounds_.slot_for(parameter, name);
    accept({{frame, static_cast<std::uint8_t>(part), message::Install{}, 0, false}, std::move(order)});
}

void Sender::send(const Message& message) {
    if (message.part >= kParts || !std::visit(Validity(), message.action)) {
        ++accepted_;
        ++dropped_;
        return;
    }
    if (const auto* change = std::get_if<event::SetParameter>(&message.action)) {
        const ModuleSet missing =
            planners_[message.part].for_edit(change->index, change->value, effective(message.frame));
        if (missing.any()) accept({{message.frame, message.part, message::Install{}, 0, false}, {.modules = missing}});
    }
    if (const auto* change = std::get_if<event::SetZoneParameter>(&message.action)) {
        Builder::Order missing = kit_planners_[message.part].for_edit(*change, effective(message.frame));
        if (missing.modules.any())
            accept({{message.frame, message.part, message::Install{}, 0, false}, std::move(missing)});
    }
    accept({message, {}});
}

bool Sender::maintain() {
    std::erase_if(built_, [](const auto& built) { return free_retired(*built); });
    sounds_.maintain();
    while (!backlog_.empty() && pass_on(backlog_.begin()->second)) backlog_.erase(backlog_.begin());
    if (backlog_.empty()) thin_at_ = kLongBacklog;
    return backlog_.empty();
}

/// A frame that is past means the next that can be rendered.
std::uint64_t Sender::effective(std::uint64_t frame) const { return std::max<std::uint64_t>(frame, link_.frames); }

/// From 0, for more than a second ahead, to 3, for now.
std::size_t Sender::urgency(std::uint64_t frame) const {
    const std::uint64_t now = link_.frames;
    const auto second = static_cast<std::uint64_t>(settings_.rate);
    return frame > now + second ? 0 : frame > now + second / 10 ? 1 : frame > now + Engine::kLookahead ? 2 : 3;
}

void Sender::accept(Waiting waiting) {
    ++accepted_;
    if (!backlog_.empty() || std::holds_alternative<message::Install>(waiting.message.action)) maintain();
    const std::uint64_t frame = effective(waiting.message.frame);
    if ((backlog_.empty() || frame < backlog_.begin()->first) && pass_on(waiting)) return;
    backlog_.emplace(frame, std::move(waiting));
    if (backlog_.size() >= thin_at_) thin_backlog();
}

bool Sender::pass_on(Waiting& waiting) {
    const std::size_t level = urgency(waiting.message.frame);
    if (sent_ - link_.handled >= kMostMessages[level]) return false;
    if (auto* install = std::get_if<message::Install>(&waiting.message.action)) {
        std::shared_ptr<BuiltPatch> ordered = prebuilder_.take(waiting.order);
        if (!ordered) {
            std::ptrdiff_t pending = 0;
            for (const auto& built : built_) pending += built->installed ? 0 : built->weight;
            if (pending >= kMostBuilds[level]) return false;
            if (!waiting.order.values.empty() || !waiting.order.zones.empty())
                waiting.order.seed = draw(~settings_.seed, loads_sent_++);
            ordered = builder_.build(std::move(waiting.order), sounds_);
        }
        install->built = built_.emplace_back(std::move(ordered)).get();
    }
    // The queue frees its room a block at a time, so it may have to grow. This is not the audio thread.
    link_.messages.enqueue(waiting.message);
    ++sent_;
    return true;
}

/// Nothing is rendering, or not nearly fast enough. Of what is due within a second, it keeps the last of each value and
/// gives up the notes that have not started. A part that loses a note-off has all its keys lifted, so that none hangs.
void Sender::thin_backlog() {
    std::set<std::tuple<int, std::size_t, int, unsigned long, int>> seen;
    // A change of a kit's list renumbers its zones, so what comes before it is no repeat of what comes after.
    std::array<int, kParts> renumberings{};
    auto entry = backlog_.upper_bound(link_.frames + static_cast<std::uint64_t>(settings_.rate));
    while (entry != backlog_.begin()) {
        auto& [message, order] = (--entry)->second;
        message::Action& action = message.action;
        if (std::holds_alternative<event::NoteOff>(action)) action = event::ChannelControl{event::Control::AllNotesOff};
        const auto* midi = std::get_if<message::Midi>(&action);
        const bool starts_note =
            std::holds_alternative<event::NoteOn>(action) ||
            (midi != nullptr && midi->message.kind == MidiMessage::Kind::Key && midi->message.value > 0);
        // An edit's modules must not take the place of a whole patch, or of other modules.
        const unsigned long which = midi != nullptr        ? midi->parts.to_ulong()
                                    : order.values.empty() ? contents_of(order)
                                                           : 0;
        const bool for_zones = order.replaced || order.for_zone || std::holds_alternative<event::SetZone>(action) ||
                               std::holds_alternative<event::SetZoneParameter>(action);
        if (order.replaced) ++renumberings[message.part];
        const int subject = order.for_zone.value_or(subject_of(action));
        const int numbering = for_zones ? renumberings[message.part] : -1;
        if (!starts_note && seen.emplace(message.part, action.index(), subject, which, numbering).second) continue;
        entry = backlog_.erase(entry);
        ++dropped_;
    }
    thin_at_ = backlog_.size() + kLongBacklog;
}

}  // namespace rumore
