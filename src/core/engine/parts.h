#pragma once

#include <deque>

#include "core/engine/wait_list.h"
#include "core/mixer/part.h"
#include "rumore/engine.h"

namespace rumore {

/// The sixteen parts. It hands each its messages in order, and holds back those of a part whose patch is being built.
class Parts {
public:
    explicit Parts(const EngineSettings& settings);

    /// `offset` is the frame within the coming tick.
    void deliver(Message message, int offset);
    /// Lets the parts go on whose patches have become ready.
    void resume(int offset);
    /// Counts the message, once, if it has missed its frame.
    void count_if_late(Message& message, int offset);

    /// Plays the steps that fall before this frame. Call it before the tempo or the beat changes.
    void advance(int offset);

    void panic(int offset);
    void tune(const event::TuneKey& tuning);
    void shift_tuning(float semitones) { retuned_ |= context.tuning.shift(semitones); }

    /// Returns how many voices and effects went non-finite, and were reset.
    int render(Master& master);

    const Part& operator[](int number) const { return parts_[number]; }
    [[nodiscard]] bool waiting() const { return !waiting_.empty(); }
    /// True if so much is held back that nothing more may be delivered.
    [[nodiscard]] bool congested() const { return waiting_.room() < kMostFromOneMessage; }
    [[nodiscard]] bool silent() const { return !waiting() && std::ranges::all_of(loaded_, &Part::silent); }
    [[nodiscard]] std::uint64_t late_events() const { return late_events_; }

    PartContext context;

private:
    /// The end of a program change releases up to 1,024 MIDI messages, each of which can become two for a part.
    static constexpr std::size_t kMostFromOneMessage = 2560;

    bool must_wait(const Message& message);
    void play(Message& message, int offset);

    std::deque<Part> parts_;
    std::vector<Part*> loaded_;
    WaitList waiting_{8192};
    std::array<const BuiltPatch*, kParts> awaited_{};
    std::uint64_t late_events_ = 0;
    bool retuned_ = false;
};

}  // namespace rumore
