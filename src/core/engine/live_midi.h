#pragma once

#include "core/engine/event_queue.h"
#include "core/engine/note_router.h"
#include "core/engine/thread_link.h"
#include "core/notes/host_transport.h"
#include "core/notes/midi_decoder.h"

namespace rumore {

/// Each input has its own decoder, and so a number below this.
inline constexpr int kMidiPorts = 64;

/// The short road: MIDI bytes that are decoded and played on the audio thread, without waiting for the control thread.
/// What also changes the session is reported to it. After a program change, that part's MIDI waits for the answer.
class LiveMidi {
public:
    /// With no session, nothing is reported or held.
    LiveMidi(NoteRouter& router, ThreadLink& link, float rate, bool has_session)
        : router_(router), link_(link), rate_(rate), has_session_(has_session) {}

    /// `now` is the next frame to be rendered.
    void receive(int port, std::span<const std::uint8_t> bytes, std::uint64_t frame, std::uint64_t now);
    /// Lifts the keys and pedals that the port holds, and readies it for another device.
    void close(int port, std::uint64_t frame, std::uint64_t now);
    /// Lifts the keys and pedals of the ports that have sent Active Sensing, and then fallen silent.
    void release_silent_ports(std::uint64_t now);
    void follow(const TransportPosition& position, std::uint64_t frame, std::uint64_t now);

    [[nodiscard]] std::uint64_t next_frame() const { return queue_.next_frame(); }
    Message pop() { return queue_.pop(); }
    /// Plays a message that `pop` gave. `offset` is the frame within the coming tick.
    void play(Message origin, int offset);

    void set(const message::ProgramDone& /*done*/, int part, int offset) { resume(PartSet().set(part), offset); }
    void set(const message::AwaitPrograms& await, int part, int /*offset*/) { takes_programs_[part] = await.on; }
    void set(const message::BindController& bind, int /*part*/, int /*offset*/) {
        learned_.bound[bind.index] = bind.bound;
    }
    void set(const message::FollowGeneralMidi& follow, int /*part*/, int /*offset*/) {
        learned_.general_midi = follow.on;
    }
    void set(const message::LearnController& learn, int /*part*/, int /*offset*/) {
        learned_.learning = learn.on;
        learned_.learning_keys = learn.keys;
    }

    /// True while the session has yet to answer a report in a way that can change the sound.
    [[nodiscard]] bool awaits_session() const { return link_.reports_answered < answer_needed_; }
    void stop_awaiting_session() { answer_needed_ = 0; }
    [[nodiscard]] bool idle() const { return queue_.empty() && waiting_.empty(); }

private:
    [[nodiscard]] double seconds_at(std::uint64_t frame, std::uint64_t now) const {
        return static_cast<double>(frame == 0 ? now : frame) / rate_;
    }
    bool gives_clock(int port, const MidiMessages& decoded, double seconds);
    void enqueue(const MidiMessage& message, std::uint64_t frame, std::uint64_t now);
    void resume(PartSet parts, int offset);
    void route(const Message& origin, int offset);
    bool report(const MidiMessage& message, PartSet parts, std::uint64_t frame);

    NoteRouter& router_;
    ThreadLink& link_;
    float rate_;
    bool has_session_;
    LearnedControllers learned_;
    PartSet takes_programs_;
    std::vector<MidiDecoder> decoders_ = std::vector<MidiDecoder>(kMidiPorts);
    HostTransport transport_;
    double next_deadline_ = HUGE_VAL;  ///< No port's Active Sensing runs out before this.
    int clock_port_ = 0;
    double clock_heard_ = -HUGE_VAL;
    EventQueue queue_{4096};
    WaitList waiting_{1024};
    PartSet held_;
    bool overflowed_ = false;
    std::uint64_t reports_sent_ = 0;
    std::uint64_t answer_needed_ = 0;
};

}  // namespace rumore
