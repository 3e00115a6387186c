#include "daemon/status_text.h"

#include "core/patch/json.h"
#include "support/version.h"

namespace rumore {

std::string status_text(const Synth& synth, const Health& health) {
    const EngineStatus status = synth.status();
    const auto rounded = [](double value) { return std::round(value * 1e4) / 1e4; };
    return json_text({{"version", kVersion},
                      {"audio", health.audio},
                      {"device", health.device},
                      {"rate", synth.settings.rate},
                      {"buffer", health.buffer},
                      {"outputs", health.outputs},
                      {"latency", rounded(health.latency)},
                      {"midi_delay_frames", health.midi_delay},
                      {"freewheeling", health.freewheeling},
                      {"realtime", health.realtime},
                      {"locked", health.locked},
                      {"simd", simd_target()},
                      {"midi", health.midi},
                      {"osc_port", health.osc_port},
                      {"password", health.password},
                      {"patch", health.patch},
                      {"voices", status.voices},
                      {"max_voices", synth.settings.voices},
                      {"load", rounded(health.load)},
                      {"peak_load", rounded(health.peak_load)},
                      {"xruns", health.xruns},
                      {"dropped", status.dropped_events + health.lost},
                      {"late", status.late_events},
                      {"stolen", status.stolen_voices},
                      {"shed", status.shed_voices},
                      {"skipped", status.skipped_grains},
                      {"resets", status.resets},
                      {"subscribers", health.subscribers},
                      {"recording", health.recording},
                      {"frames", status.frames},
                      {"uptime", rounded(health.uptime)}});
}

}  // namespace rumore
