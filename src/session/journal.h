#pragma once

#include "session/value_id.h"

namespace rumore {

/// What the things in a scene were before they changed, apart from whole patches. The rack writes one as it goes.
struct Journal {
    struct Value {
        ValueId id;
        float value;
    };

    std::vector<Value> values;
    std::optional<Tuning> tuning;
    std::optional<std::vector<Binding>> bindings;
    std::optional<MidiLayout> midi;
    std::optional<Stage::Place> place;

    [[nodiscard]] bool only_values() const { return !tuning && !bindings && !midi && !place; }
    [[nodiscard]] bool empty() const { return values.empty() && only_values(); }
};

}  // namespace rumore
