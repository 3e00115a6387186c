#include "core/kit/kit.h"

namespace rumore {

// A zone that is leaving stays only while it has a voice.
Kit::Kit(int slots) {
    zones_.reserve(slots + 2 * kMostZones);
    players_.reserve(kMostZones);
}

void Kit::replace(ZoneSpan span, std::span<const std::unique_ptr<ZoneBank>> zones) {
    auto own = static_cast<int>(players_.size());
    int place = std::min(span.first, own);
    const int leaving = std::min(span.count, own - place);
    std::rotate(zones_.begin() + place, zones_.begin() + place + leaving, zones_.end());
    own -= leaving;
    for (const std::unique_ptr<ZoneBank>& zone : zones) {
        if (own == kMostZones) {
            zone->retired = true;
            continue;
        }
        zone->follow(controls_);
        zones_.insert(zones_.begin() + place++, zone.get());
        ++own;
    }
    players_.assign(zones_.begin(), zones_.begin() + own);
    retire_silent();
}

void Kit::follow(const Settings& own) {
    const KitControls before = controls_;
    controls_.level = own[knobs_.level];
    controls_.pan = own[knobs_.pan];
    std::ranges::transform(knobs_.macros, controls_.macros.begin(), [&](Knob macro) { return own[macro]; });
    if (controls_.level == before.level && controls_.pan == before.pan && controls_.macros == before.macros) return;
    for (ZoneBank* zone : zones_) zone->follow(controls_);
}

void Kit::express(const Expression& expression) {
    controls_.expression = expression;
    for (ZoneBank* zone : zones_) zone->express_part();
}

void Kit::retire() {
    players_.clear();
    retire_silent();
}

int Kit::render(const Tick& tick, VoicePool& pool, StereoRow& sum) {
    int resets = 0;
    for (ZoneBank* zone : zones_) {
        if (zone->awake()) resets += zone->render(tick, pool, sum);
    }
    if (zones_.size() > players_.size()) retire_silent();
    return resets;
}

bool Kit::silent() const { return std::ranges::all_of(zones_, &ZoneBank::silent); }

void Kit::retire_silent() {
    std::size_t kept = players_.size();
    for (ZoneBank* zone : std::span(zones_).subspan(kept)) {
        if (zone->silent()) {
            zone->retired = true;
        } else {
            zones_[kept++] = zone;
        }
    }
    zones_.resize(kept);
}

}  // namespace rumore
