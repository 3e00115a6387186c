#pragma once

#include <optional>
#include <string>

#include "store/command.h"
#include "store/scene.h"

namespace rumore {

/// Names anything that has a value: a patch parameter, a part's set-up, a master control, or one of a zone's
/// settings or parameters. The zone need not exist.
struct ValueId {
    enum class Kind : std::uint8_t { Patch, Setup, Master, Zone, ZonePatch };

    Kind kind = Kind::Patch;
    int part = 0;  ///< From 0; always 0 for the master.
    std::size_t index = 0;
    int zone = 0;  ///< From 0.

    static ValueId of(int part, Setup which) { return {Kind::Setup, part, static_cast<std::size_t>(which)}; }
    static ValueId of(Global which) { return {Kind::Master, 0, static_cast<std::size_t>(which)}; }
    static ValueId in_patch(int part, std::string_view id) {
        return {Kind::Patch, part, patch_table().find(id).value_or(0)};
    }

    /// From an address such as "/cloud/spread", with no "/part/N".
    static std::optional<ValueId> find(std::string_view address, int part);

    /// Every value has a number: below `count()`, or for a zone's from kFirstZoneNumber on.
    static constexpr std::size_t kFirstZoneNumber = std::size_t{1} << 24;
    static std::size_t count();
    static ValueId numbered(std::size_t number);
    [[nodiscard]] std::size_t number() const;

    [[nodiscard]] bool in_zone() const { return kind == Kind::Zone || kind == Kind::ZonePatch; }
    [[nodiscard]] const Parameter& parameter() const;
    [[nodiscard]] std::string short_address() const;
    [[nodiscard]] std::string address() const;

    /// The value as it is sent: a choice by name or, with `position`, on its control.
    [[nodiscard]] Argument argument(float value, bool position) const;
    [[nodiscard]] float value_of(const Argument& argument, bool position) const;

    bool operator==(const ValueId&) const = default;
};

/// For an id that is `in_zone`. The value must be one that the parameter can take.
float value_in(const Zone& zone, ValueId id);
void set_value(Zone& zone, ValueId id, float value);

/// "/part/1" for part 0.
std::string part_prefix(int part);

/// Removes "/part/N" from the front of an address and returns the part. Throws an Error for a part that is not there.
std::optional<int> take_part(std::string_view& address);

/// Any number type, or text that reads as one. Throws an Error for NaN.
double number_of(const Argument& argument);

}  // namespace rumore
