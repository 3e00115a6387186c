// The audio thread's half of the engine.
#pragma once

#include "core/engine/governor.h"
#include "core/engine/live_midi.h"
#include "core/engine/output_buffers.h"

namespace rumore {

class Renderer {
public:
    Renderer(const EngineSettings& settings, ThreadLink& link, SourceMemory& memory, bool has_session);

    /// `port` is below kMidiPorts. The bytes sound on `frame` if it is at least Engine::kLookahead ahead.
    void receive_midi(int port, std::span<const std::uint8_t> bytes, std::uint64_t frame) {
        live_.receive(port, bytes, frame, now_);
    }
    /// Lifts the keys and pedals that the port holds. Another device may then take its number.
    void close_midi_port(int port, std::uint64_t frame) { live_.close(port, frame, now_); }

    /// Where a transport such as JACK's stands on `frame`, which counts as in `receive_midi`. Call it for each buffer.
    /// It is heeded while the clock is ClockSource::Transport.
    void follow_transport(const TransportPosition& position, std::uint64_t frame) {
        live_.follow(position, frame, now_);
    }

    void process(const float* input, const OutputBuffers& output, std::size_t frames);
    void report_load(float load, std::size_t frames);

    /// For a host that has no deadline, such as a DAW's export. Nothing is shed, and where a message would miss its
    /// frame for want of a patch, `process` calls `pause` until it is there. Null goes back to real time.
    void set_freewheeling(void (*pause)());

private:
    /// With pauses of a tenth of a millisecond, the session has about ten seconds to answer.
    static constexpr int kMostPauses = 100000;

    void render_tick(int pairs);
    void handle_messages(std::uint64_t end);
    void dispatch(Message message);
    void publish();
    [[nodiscard]] int offset() const { return static_cast<int>(now_ % kTick); }

    ThreadLink& link_;
    SourceMemory& memory_;
    EventQueue queue_{ThreadLink::kMostInFlight};
    Parts parts_;
    Tick& tick_ = parts_.context.tick;
    Metronome metronome_{tick_};
    Master master_;
    NoteRouter router_{parts_, metronome_, master_};
    LiveMidi live_;
    Governor governor_;
    void (*pause_)() = nullptr;
    std::array<Row, Limiter::kDelayTicks + 1> inputs_{};  ///< The tick being heard, and those before it.
    std::uint64_t now_ = 0;                               ///< The frame that messages have been handled up to.
    std::uint64_t frames_out_ = 0;
    std::uint64_t handled_ = 0;
    std::uint64_t resets_ = 0;
};

}  // namespace rumore
