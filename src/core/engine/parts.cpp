#include "core/engine/parts.h"

#include "core/dsp/hash.h"

namespace rumore {

Parts::Parts(const EngineSettings& settings) : context{VoicePool(settings.voices)} {
    context.tick.rate = static_cast<float>(settings.rate);
    for (int number = 0; number < kParts; ++number)
        parts_.emplace_back(number, draw(settings.seed, static_cast<std::uint32_t>(number)), 2 * settings.voices,
                            context);
    loaded_.reserve(kParts);
}

void Parts::deliver(Message message, int offset) {
    // The renderer stops short of a full list. Only a flood for many parts at once could still find it so.
    if (must_wait(message) && waiting_.room() > 0) return waiting_.push(message);
    play(message, offset);
}

void Parts::resume(int offset) {
    bool resumed = false;
    for (const BuiltPatch*& built : awaited_) {
        if (built == nullptr || !built->ready) continue;
        built = nullptr;
        resumed = true;
    }
    if (!resumed) return;
    waiting_.offer([&](Message& message) {
        if (must_wait(message)) return false;
        play(message, offset);
        return true;
    });
}

void Parts::count_if_late(Message& message, int offset) {
    const std::uint64_t wanted = message.due != 0 ? message.due : message.frame;
    if (wanted != 0 && wanted < context.tick.first_frame() + offset && std::exchange(message.count_if_late, false))
        ++late_events_;
}

void Parts::advance(int offset) {
    for (Part* part : loaded_) part->advance(offset);
}

void Parts::panic(int offset) {
    for (std::uint8_t part = 0; part < kParts; ++part) {
        // A part that is waiting falls silent now, and again after what it has been sent meanwhile.
        Message message{0, part, event::Panic{}};
        if (must_wait(message)) waiting_.push(message);
        play(message, offset);
    }
}

void Parts::tune(const event::TuneKey& tuning) {
    context.tuning.set(tuning);
    retuned_ = true;
}

int Parts::render(Master& master) {
    if (std::exchange(retuned_, false)) {
        for (Part* part : loaded_) part->retune();
    }
    // All notes start before any part renders, since one part's note can steal another's voice.
    advance(kTick);
    int resets = 0;
    for (std::size_t index = 0; index < loaded_.size(); ++index) {
        if (index + 1 < loaded_.size()) loaded_[index + 1]->prefetch();
        resets += loaded_[index]->render(master);
    }
    return resets;
}

bool Parts::must_wait(const Message& message) {
    const BuiltPatch*& awaited = awaited_[message.part];
    const auto* install = std::get_if<message::Install>(&message.action);
    if (awaited == nullptr && install != nullptr && !install->built->ready) awaited = install->built;
    return awaited != nullptr;
}

void Parts::play(Message& message, int offset) {
    count_if_late(message, offset);
    Part& part = parts_[message.part];
    part.advance(offset);
    const auto handle = [&]<class Action>(const Action& action) {
        if constexpr (std::is_same_v<Action, message::Install>) {
            const bool was_loaded = part.loaded();
            part.install(*action.built, offset);
            if (part.loaded() && !was_loaded) loaded_.push_back(&part);
        } else if constexpr (std::is_same_v<Action, event::NoteOn>) {
            part.press(action, offset, message.due);
        } else if constexpr (std::is_same_v<Action, event::NoteOff>) {
            part.lift(action, offset, message.due);
        } else if constexpr (std::is_same_v<Action, message::StartTransport>) {
            part.start_transport(action.rewind, offset);
        } else if constexpr (requires { part.strip().set(action); }) {
            part.strip().set(action);
        } else if constexpr (requires { part.handle(action, offset); }) {
            part.handle(action, offset);
        }
    };
    std::visit(handle, message.action);
}

}  // namespace rumore
