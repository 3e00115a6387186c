#include "io/jack/audio_ports.h"

#include <fmt/core.h>

#include <algorithm>

namespace rumore::jack {
namespace {

/// Null for a port that is not there. PipeWire's libjack can also give null for one that is.
float* samples_of(jack_port_t* port, jack_nframes_t frames) {
    return port == nullptr ? nullptr : static_cast<float*>(jack_port_get_buffer(port, frames));
}

}  // namespace

void AudioPorts::add(const Client& client, int pairs, bool input) {
    const auto add_port = [&](const std::string& name, JackPortFlags direction, const std::string& released_name,
                              std::atomic<jack_port_t*>* twin) {
        jack_port_t* const port = client.add_port(name, JACK_DEFAULT_AUDIO_TYPE, direction);
        if (twin == nullptr) return port;
        if (has_aliases()) {
            jack_port_set_alias(port, fmt::format("{}:{}", client.name(), released_name).c_str());
        } else {
            *twin = client.add_port(released_name, JACK_DEFAULT_AUDIO_TYPE, direction);
        }
        return port;
    };
    for (std::size_t index = output_count_; index < 2 * static_cast<std::size_t>(pairs); ++index) {
        outputs_.at(index) = add_port(fmt::format("out_{}", index + 1), JackPortIsOutput,
                                      fmt::format("outport {}", index), index < 2 ? &twin_outputs_[index] : nullptr);
        output_count_ = index + 1;
    }
    if (input && input_ == nullptr) input_ = add_port("in_1", JackPortIsInput, "inport 0", &twin_input_);
}

void AudioPorts::process(jack_nframes_t frames, Playback* playback, bool xrun) noexcept {
    const std::span<jack_port_t* const> ports = outputs();
    std::array<float*, kMostChannels> all{};
    const std::span<float*> buffers = std::span(all).first(ports.size());
    std::ranges::transform(ports, buffers.begin(), [&](jack_port_t* port) { return samples_of(port, frames); });
    if (playback != nullptr && std::ranges::count(buffers, nullptr) == 0) {
        playback->run_planar(read_input(frames), buffers, frames, xrun);
    } else {
        for (float* const buffer : buffers) {
            if (buffer != nullptr) std::fill_n(buffer, frames, 0.0F);
        }
    }
    for (std::size_t channel = 0; channel < twin_outputs_.size(); ++channel) {
        float* const twin = samples_of(twin_outputs_[channel], frames);
        if (twin != nullptr && all[channel] != nullptr) std::copy_n(all[channel], frames, twin);
    }
}

const float* AudioPorts::read_input(jack_nframes_t frames) {
    const float* const own = samples_of(input_, frames);
    const float* const twin = samples_of(twin_input_, frames);
    if (own == nullptr || twin == nullptr || frames > kMostFrames) return own;
    std::transform(own, own + frames, twin, input_sum_.begin(), std::plus());
    return input_sum_.data();
}

}  // namespace rumore::jack
