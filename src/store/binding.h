#pragma once

#include <array>
#include <cstdint>
#include <string>

namespace rumore {

/// A learned MIDI control.
struct Binding {
    enum class Mode : std::uint8_t { Absolute, Pickup, Relative, Signed };
    static constexpr std::array<std::string_view, 4> kModes{"absolute", "pickup", "relative", "signed"};
    static Mode mode_named(std::string_view name);

    /// Notes and programs can only be buttons.
    enum class Kind : std::uint8_t { Cc, Nrpn, Note, Program };
    static constexpr std::array<std::string_view, 4> kKinds{"cc", "nrpn", "note", "program"};

    std::string address;  ///< In full. For a button it may be a whole message, as a line of a score has it.
    int channel = 1;
    Kind kind = Kind::Cc;
    int number = 0;
    Mode mode = Mode::Absolute;
    float min = 0;  ///< The values at the control's two ends, in the parameter's unit.
    float max = 1;

    /// True for an endless knob.
    [[nodiscard]] bool counts_steps() const { return mode == Mode::Relative || mode == Mode::Signed; }
    [[nodiscard]] bool nrpn() const { return kind == Kind::Nrpn; }
    [[nodiscard]] std::string_view kind_name() const { return kKinds[static_cast<std::size_t>(kind)]; }
    [[nodiscard]] bool same_control(const Binding& other) const {
        return channel == other.channel && kind == other.kind && number == other.number;
    }
    /// True if it runs the show, and so must not go with the scene in which it was learned.
    [[nodiscard]] bool for_stage() const;

    bool operator==(const Binding&) const = default;
};

inline constexpr std::size_t kMostBindings = 1024;

}  // namespace rumore
