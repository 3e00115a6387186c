// The control thread's half of the engine: it builds and frees instruments, and keeps what the queue cannot take.
#pragma once

#include <deque>

#include "core/engine/channel.h"
#include "rumore/engine.h"

namespace rumore {

class Sender {
public:
    Sender(const EngineSettings& settings, Channel& channel, SourceMemory& memory)
        : settings_(settings), target_(chosen_target()), channel_(channel), memory_(memory) {}

    void load(int part, const Patch& patch, std::uint64_t frame);
    void send(const Event& event);
    bool maintain();

    /// Any thread.
    [[nodiscard]] bool all_handled() const { return channel_.handled == accepted_ - dropped_; }
    [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

private:
    struct Waiting {
        Event event;
        std::vector<float> patch;  ///< If not empty, this is a load. It is built only when there is room to send it.
    };

    void accept(Waiting waiting);
    bool pass_on(const Waiting& waiting);
    void thin_backlog();

    static constexpr std::size_t kLongBacklog = 32768;

    const EngineSettings& settings_;
    const SimdTarget& target_;
    Channel& channel_;
    SourceMemory& memory_;
    std::vector<std::unique_ptr<Instrument>> instruments_;
    std::deque<Waiting> backlog_;
    std::uint32_t loads_sent_ = 0;
    std::atomic<std::uint64_t> accepted_ = 0;
    std::atomic<std::uint64_t> dropped_ = 0;
};

}  // namespace rumore
