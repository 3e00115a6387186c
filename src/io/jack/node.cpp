#include "io/jack/node.h"

#include <algorithm>

#include "io/audio/realtime.h"
#include "support/error.h"

namespace rumore::jack {
namespace {

Node& node_at(void* self) { return *static_cast<Node*>(self); }

/// JACK reports its own xruns, so our clock has to notice only a long gap.
double tolerance_for(std::size_t buffer, int rate) { return 3.0 * static_cast<double>(buffer) / rate + 0.03; }

}  // namespace

Node::Node(MidiBridge* bridge) : client_("rumore") {
    if (bridge != nullptr) midi_.emplace(*client_, gate_, *bridge);
    set_callbacks();
    client_->activate();
    if (midi_) keep_released_midi_name();
    running_ = true;
}

/// Closing cancels the callback's thread wherever it is, which must not be inside the engine.
Node::~Node() {
    end_export();
    running_ = false;
    gate_.wait_for_callback();
    relay_.reset();
    client_.reset();
}

/// After an export jackd puts back the graph that it had before, and hangs on any client that has left meanwhile.
void Node::end_export() {
    if (freewheeling_.exchange(false) && !dead_) jack_set_freewheel(client_->handle(), 0);
}

void Node::play(Playback* playback) {
    if (playback != nullptr) {
        const std::size_t buffer = jack_get_buffer_size(client_->handle());
        playback->prepare(buffer, tolerance_for(buffer, playback->rate()),
                          static_cast<int>(audio_.outputs().size() / 2));
        playback->set_midi_in_callback(midi_.has_value());
    }
    xrun_ = false;
    playback_ = playback;
    gate_.wait_for_callback();
}

jack_nframes_t Node::playback_latency() const {
    jack_latency_range_t range{};
    jack_port_get_latency_range(audio_.outputs().front(), JackPlaybackLatency, &range);
    return range.max;
}

std::vector<jack_port_t*> Node::public_ports() const {
    std::vector<jack_port_t*> ports;
    for (const JackPortFlags direction : {JackPortIsOutput, JackPortIsInput})
        audio_.for_each_port(direction, [&](jack_port_t* port) { ports.push_back(port); });
    if (midi_) ports.push_back(midi_->main_port());
    if (relay_) ports.push_back(relay_->input());
    return ports;
}

/// Release 1 had a second client for MIDI. Another daemon's was "rumore-midi-01", as its first was "rumore-01".
void Node::keep_released_midi_name() {
    const std::string name = "rumore-midi" + client_->name().substr(std::string_view("rumore").size());
    if (has_aliases()) {
        jack_port_set_alias(midi_->main_port(), (name + ":rumore").c_str());
        return;
    }
    relay_.emplace(name.c_str(), "rumore");
}

void Node::set_callbacks() {
    jack_client_t* const handle = client_->handle();
    const auto on_process = [](jack_nframes_t frames, void* self) {
        Node& node = node_at(self);
        node.gate_.enter();
        if (node.running_ && frames > 0) node.process(frames);
        node.gate_.leave();
        return 0;
    };
    const auto on_xrun = [](void* self) {
        node_at(self).xrun_ = true;
        return 0;
    };
    const auto on_latency = [](jack_latency_callback_mode_t mode, void* self) {
        if (node_at(self).running_) node_at(self).report_latency(mode);
    };
    const auto on_freewheel = [](int on, void* self) { node_at(self).freewheeling_ = on != 0; };
    const auto on_shutdown = [](void* self) { node_at(self).dead_ = true; };
    jack_set_process_callback(handle, on_process, this);
    jack_set_xrun_callback(handle, on_xrun, this);
    jack_set_latency_callback(handle, on_latency, this);
    jack_set_freewheel_callback(handle, on_freewheel, this);
    jack_on_shutdown(handle, on_shutdown, this);
}

void Node::process(jack_nframes_t frames) noexcept {
    if (!std::exchange(stack_touched_, true)) touch_stack();
    Playback* const playback = playback_;
    bool xrun = xrun_.exchange(false);
    if (playback != nullptr) {
        // The server pauses to change its buffer size or its pace, which is no dropout.
        const bool freewheeling = freewheeling_;
        if (frames != playback->buffer() || freewheeling != playback->freewheeling()) {
            playback->restart_clock(frames, tolerance_for(frames, playback->rate()));
            playback->set_freewheeling(freewheeling);
            xrun = false;
        }
        playback->follow_transport(transport_.read(client_->handle(), playback->rate()));
    }
    if (midi_) midi_->read(frames, playback);
    audio_.process(frames, playback, xrun);
}

/// Every input reaches every output Engine::kLookahead frames later. A DAW moves its tracks by that much.
void Node::report_latency(jack_latency_callback_mode_t mode) const {
    if (audio_.outputs().empty()) return;
    const auto for_each_port = [&](bool inputs, const auto& visit) {
        audio_.for_each_port(inputs ? JackPortIsInput : JackPortIsOutput, visit);
        if (inputs && midi_) midi_->for_each_port(visit);
    };
    // Capture latency is passed from the inputs to the outputs, and playback latency the other way.
    const bool from_inputs = mode == JackCaptureLatency;
    jack_latency_range_t total{UINT32_MAX, 0};
    for_each_port(from_inputs, [&](jack_port_t* port) {
        if (jack_port_connected(port) == 0) return;
        jack_latency_range_t range{};
        jack_port_get_latency_range(port, mode, &range);
        total = {std::min(total.min, range.min), std::max(total.max, range.max)};
    });
    constexpr auto kOwn = static_cast<jack_nframes_t>(Engine::kLookahead);
    total = {std::min(total.min, total.max) + kOwn, total.max + kOwn};
    for_each_port(!from_inputs, [&](jack_port_t* port) { jack_port_set_latency_range(port, mode, &total); });
}

}  // namespace rumore::jack
