// The audio thread's half of the engine.
#pragma once

#include <deque>

#include "core/engine/agenda.h"
#include "core/engine/governor.h"
#include "core/engine/metronome.h"
#include "core/mixer/master.h"
#include "core/mixer/part.h"
#include "rumore/engine.h"

namespace rumore {

class Renderer final : Stage {
public:
    Renderer(const EngineSettings& settings, Channel& channel, SourceMemory& memory);

    void process(const float* input, float* output, std::size_t frames);
    void report_load(float load, std::size_t frames);

private:
    void retire(Instrument& instrument) override { channel_.retired.try_enqueue(&instrument); }
    void render_tick();
    void dispatch(const Message& message, int offset);
    void publish();

    Channel& channel_;
    SourceMemory& memory_;
    Agenda agenda_;
    std::deque<Part> parts_;
    std::vector<Part*> loaded_;
    Metronome metronome_;
    Master master_;
    Governor governor_;
    StereoRow output_;
    std::array<Row, 2> inputs_{};   ///< The tick being heard, and the one before it.
    std::uint64_t next_frame_ = 0;  ///< To render.
    std::uint64_t frames_out_ = 0;
    std::uint64_t handled_ = 0;
    bool retuned_ = false;
};

}  // namespace rumore
