#pragma once

#include <algorithm>
#include <optional>

#include "core/effects/effect.h"

namespace rumore {

/// The rows of an effect's table that say whether it is on, and how it is mixed with the dry signal.
class EffectMix {
public:
    explicit EffectMix(std::string_view effect) {
        const std::string prefix = std::string(effect) + '/';
        if (const auto index = find_parameter(prefix + "keep_dry")) keep_dry_ = Knob{*index};
        if (const auto index = find_parameter(prefix + "mix")) {
            switches_.at(count_++) = {*index};
            return;
        }
        always_wet_ = true;
        for (const Parameter& row : parameters()) {
            if (row.id.starts_with(prefix) && row.unit == "dB") switches_.at(count_++) = Scope(row.id).knob();
        }
    }

    /// The effect is off while all of these are 0.
    [[nodiscard]] std::span<const Knob> switches() const { return std::span(switches_).first(count_); }

    [[nodiscard]] bool on(const Settings& settings) const {
        return std::ranges::any_of(switches(), [&](Knob knob) { return settings.on(knob); });
    }

    /// True for an effect with no `mix`, which is a wire when it is off.
    [[nodiscard]] bool always_wet() const { return always_wet_; }

    [[nodiscard]] float wet(const PartControls& controls) const { return always_wet_ ? 1 : controls[switches_[0]]; }

    [[nodiscard]] bool keeps_dry(const Settings& settings) const { return keep_dry_ && settings[*keep_dry_] != 0; }

private:
    std::array<Knob, 3> switches_{};
    std::size_t count_ = 0;
    std::optional<Knob> keep_dry_;
    bool always_wet_ = false;
};

}  // namespace rumore
