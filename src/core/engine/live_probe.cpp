#include "core/engine/live_probe.h"

#include "core/engine/parts.h"

namespace rumore {

void LiveProbe::meter(const Parts& parts) {
    for (int part = 0; part < kParts; ++part) peaks_[part] = std::max(peaks_[part], parts[part].peak());
}

void LiveProbe::answer(Parts& parts) {
    for (std::size_t index = 0; index < snapshot_.count; ++index) {
        const auto& [part, zone] = snapshot_.subjects[index];
        parts[part].view(zone, parts.context.pool, snapshot_.views[index]);
    }
    snapshot_.keys.reset();
    for (int part = 0; part < kParts; ++part) {
        for (const event::NoteOn& note : parts[part].keys_down())
            snapshot_.keys[std::clamp<long>(std::lround(note.key), 0, kKeys - 1)] = true;
    }
    snapshot_.peaks = std::exchange(peaks_, {});
    asked_.store(false, std::memory_order_release);
}

}  // namespace rumore
