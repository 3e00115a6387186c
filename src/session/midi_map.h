// Learned MIDI controls.
#pragma once

#include "session/rack.h"

namespace rumore {

/// 64 is the exact centre.
inline float position_of_7_bits(float value) { return value <= 64 ? value / 128 : 0.5F + (value - 64) / 126; }
inline float position_of_14_bits(int value) {
    return value <= 8192 ? static_cast<float>(value) / 16384 : 0.5F + static_cast<float>(value - 8192) / 16382;
}

/// As /midi/map lists it.
Command describe(const Binding& binding);

class MidiMap {
public:
    struct Move {
        int channel;
        bool nrpn;
        int number;
        int coarse;  ///< The upper seven bits.
        float position;
        bool refinement;  ///< The lower seven bits of a value that has just come.
    };

    explicit MidiMap(Rack& rack) : rack_(rack) {}

    /// The next control to move takes this address, mode and range.
    void learn(Binding binding) { learning_ = std::move(binding); }
    void forget(const std::string& address);

    [[nodiscard]] bool binds(int channel, int controller) const;

    /// Returns false if the control is not mapped. The addresses of triggers to fire are added to `fired`.
    bool move(const Move& move, std::uint64_t frame, std::vector<std::string>& fired);

private:
    /// Where a control stands, and what it last set.
    struct Memory {
        std::optional<float> knob;
        std::optional<float> value;
        float position = 0;
    };

    void bind(const Move& move);
    void turn(const Binding& binding, ValueId id, const Move& move, Memory& memory, std::uint64_t frame);

    Rack& rack_;
    std::optional<Binding> learning_;
    std::map<std::tuple<std::string, int, bool, int>, Memory> memories_;
};

}  // namespace rumore
