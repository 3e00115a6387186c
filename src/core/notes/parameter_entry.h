#pragma once

#include <optional>

#include "core/notes/midi_message.h"

namespace rumore {

/// One channel's registered and non-registered parameters: which is chosen, and what data entry does to it.
class ParameterEntry {
public:
    /// CC 98 to 101.
    void choose(std::uint8_t controller, std::uint8_t value);
    void choose_none() { rpn_ = nrpn_ = kNone; }
    [[nodiscard]] bool chosen() const { return (registered_ ? rpn_ : nrpn_) != kNone; }

    /// CC 6, 38, 96 or 97.
    std::optional<MidiMessage> enter(std::uint8_t channel, std::uint8_t controller, std::uint8_t value);

private:
    static constexpr int kNone = 16383;

    bool registered_ = true;
    int rpn_ = kNone;
    int nrpn_ = kNone;
    // The bend range is kept by MidiRouting, since a zone shares it, and NRPNs by the controls that learn them.
    int fine_tuning_ = 8192;
    int coarse_tuning_ = 64;
    int modulation_depth_ = 64;
};

}  // namespace rumore
