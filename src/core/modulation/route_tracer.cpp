#include "core/modulation/route_tracer.h"

#include "core/dsp/lanes.h"
#include "core/dsp/ramp.h"

RUMORE_KERNEL_BEGIN

bool RouteTracer::deviation(const Voices& voices, Knob knob, Block& frames) const {
    if (!matrix_.turning(voices)) return false;
    std::span<const modulation::Route> routes;
    for (const modulation::Task& task : controls_.routing().tasks()) {
        if (task.target == knob.index && !task.routes.empty()) routes = task.routes;
    }
    LaneSet lanes = 0;
    for (const modulation::Route& route : routes) lanes |= turning(voices, route.source) | turning(voices, route.via);
    if (lanes == 0) return false;

    Vec start_offset = 0.0F;
    clear(frames);
    for (const modulation::Route& route : routes) {
        Track source;
        Track via;
        trace(voices, route.source, source);
        trace(voices, route.via, via);
        const Vec amount = matrix_.signal(voices, route.amount);
        start_offset += amount * source.start * via.start;
        for (int frame = 0; frame < kTick; ++frame) frames[frame] += amount * source.frames[frame] * via.frames[frame];
    }
    const Vec start = controls_.modulated(voices.group, knob.index, start_offset);
    for (int frame = 0; frame < kTick; ++frame) {
        const Vec value = controls_.modulated(voices.group, knob.index, frames[frame]);
        frames[frame] = only(mask_of(lanes), value - mix(start, voices[knob], progress(frame)));
    }
    return true;
}

LaneSet RouteTracer::turning(const Voices& voices, modulation::Signal signal) const {
    if (signal < modulation::FirstEnvelope || signal >= modulation::FirstLfo) return 0;
    return matrix_.envelope_state(voices, signal - modulation::FirstEnvelope).turning;
}

void RouteTracer::trace(const Voices& voices, modulation::Signal signal, Track& track) const {
    if (turning(voices, signal) == 0) {
        track.start = signal == modulation::None ? Vec(1.0F) : matrix_.signal(voices, signal);
        for (Vec& frame : track.frames) frame = track.start;
        return;
    }
    const int index = signal - modulation::FirstEnvelope;
    const Envelope::State& state = matrix_.envelope_state(voices, index);
    matrix_.envelope(index).trace(voices, notes_, state, track.frames);
    track.start = select(voices.fresh, state.now.level, state.before.level);
}

RUMORE_KERNEL_END
