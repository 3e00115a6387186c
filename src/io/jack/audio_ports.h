#pragma once

#include <array>

#include "io/jack/client.h"

namespace rumore::jack {

/// `out_1`, `out_2` and so on, left and right by turns, and `in_1`. They last as long as the client, so a new engine
/// keeps the user's connections. Release 1's names are their aliases, or twin ports on a server with no aliases.
class AudioPorts {
public:
    /// Adds those that are not there yet. Throws an Error.
    void add(const Client& client, int pairs, bool input);

    /// Process callback. With no playback, the outputs are silent.
    void process(jack_nframes_t frames, Playback* playback, bool xrun) noexcept;

    // The rest is for any thread.

    [[nodiscard]] std::span<jack_port_t* const> outputs() const { return std::span(outputs_).first(output_count_); }
    [[nodiscard]] jack_port_t* input() const { return input_; }

    /// This includes the twins.
    template <class Visit>
    void for_each_port(JackPortFlags direction, const Visit& visit) const {
        const auto visit_if_there = [&](jack_port_t* port) {
            if (port != nullptr) visit(port);
        };
        if (direction == JackPortIsInput) {
            visit_if_there(input_);
            visit_if_there(twin_input_);
            return;
        }
        for (jack_port_t* const port : outputs()) visit(port);
        for (const auto& twin : twin_outputs_) visit_if_there(twin);
    }

private:
    static constexpr std::size_t kMostChannels = 16;
    static constexpr std::size_t kMostFrames = 8192;

    const float* read_input(jack_nframes_t frames);

    std::array<jack_port_t*, kMostChannels> outputs_{};
    std::atomic<std::size_t> output_count_ = 0;
    std::atomic<jack_port_t*> input_ = nullptr;
    std::array<std::atomic<jack_port_t*>, 2> twin_outputs_{};
    std::atomic<jack_port_t*> twin_input_ = nullptr;
    std::array<float, kMostFrames> input_sum_{};
};

}  // namespace rumore::jack
