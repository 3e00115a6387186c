#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "rumore/events.h"

namespace rumore {

class TuningTable {
public:
    TuningTable() { std::iota(pitches_.begin(), pitches_.end(), 0.0F); }

    void set(const event::TuneKey& tuning) {
        if (tuning.key < kKeys) pitches_[tuning.key] = std::clamp(tuning.pitch, -200.0F, 300.0F);
    }

    /// Moves every key, as MIDI's master tuning does. Returns false if that changes nothing.
    bool shift(float semitones) { return std::exchange(shift_, semitones) != semitones; }

    /// NaN for a silent key. Between keys it interpolates, and beyond the table it goes on in semitones.
    [[nodiscard]] float pitch_of(const event::NoteOn& note) const {
        const float key = note.key + static_cast<float>(note.transpose);
        const float inside = std::clamp(key, 0.0F, kKeys - 1.0F);
        const int below = static_cast<int>(inside);
        const float share = inside - static_cast<float>(below);
        const float pitch = share == 0 ? pitches_[below] : std::lerp(pitches_[below], pitches_[below + 1], share);
        return pitch + (key - inside) + shift_;
    }

private:
    std::array<float, kKeys> pitches_{};
    float shift_ = 0;
};

}  // namespace rumore
