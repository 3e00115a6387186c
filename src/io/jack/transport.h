#pragma once

#include <jack/transport.h>

#include "core/notes/host_transport.h"

namespace rumore::jack {

/// Reads JACK's transport in quarter notes.
class Transport {
public:
    /// Process callback. Where the transport stands on the first frame of this cycle.
    TransportPosition read(const jack_client_t* client, int rate) noexcept {
        jack_position_t at{};
        const bool rolling = jack_transport_query(client, &at) == JackTransportRolling;
        const auto quarters_in = [&](jack_nframes_t frames) { return frames * tempo_ / 60 / rate; };
        // Bars and beats come from a timebase master. With none, the song goes by at the last tempo that was heard.
        if ((at.valid & JackPositionBBT) == 0 ||
            !(at.beat_type > 0 && at.ticks_per_beat > 0 && at.beats_per_minute > 0))
            return {rolling, quarters_in(at.frame), tempo_};
        const double quarters_a_beat = 4.0 / at.beat_type;
        tempo_ = at.beats_per_minute * quarters_a_beat;
        const double beats = (at.bar - 1.0) * at.beats_per_bar + (at.beat - 1.0) + at.tick / at.ticks_per_beat;
        const jack_nframes_t age = (at.valid & JackBBTFrameOffset) != 0 ? at.bbt_offset : 0;
        return {rolling, beats * quarters_a_beat + quarters_in(age), tempo_};
    }

private:
    double tempo_ = 120;
};

}  // namespace rumore::jack
