#pragma once

#include <optional>
#include <string>

#include "store/command.h"
#include "store/scene.h"

namespace rumore {

/// Names anything that has a value: a patch parameter, a part's set-up, or a master control.
struct ValueId {
    enum class Kind : std::uint8_t { Patch, Setup, Master };

    Kind kind = Kind::Patch;
    int part = 0;  ///< From 0; always 0 for the master.
    std::size_t index = 0;

    static ValueId of(int part, Setup which) { return {Kind::Setup, part, static_cast<std::size_t>(which)}; }
    static ValueId of(Global which) { return {Kind::Master, 0, static_cast<std::size_t>(which)}; }
    static ValueId in_patch(int part, std::string_view id) {
        return {Kind::Patch, part, patch_table().find(id).value_or(0)};
    }

    /// From an address such as "/cloud/spread", with no "/part/N".
    static std::optional<ValueId> find(std::string_view address, int part);

    /// Every value has a number below `count()`.
    static std::size_t count();
    static ValueId numbered(std::size_t number);
    [[nodiscard]] std::size_t number() const;

    [[nodiscard]] const Parameter& parameter() const;
    [[nodiscard]] std::string short_address() const { return '/' + parameter().id; }
    [[nodiscard]] std::string address() const;

    /// The value as it is sent: a choice by name or, with `position`, on its control.
    [[nodiscard]] Argument argument(float value, bool position) const;
    [[nodiscard]] float value_of(const Argument& argument, bool position) const;

    bool operator==(const ValueId&) const = default;
};

/// "/part/1" for part 0.
std::string part_prefix(int part);

/// Removes "/part/N" from the front of an address and returns the part. Throws an Error for a part that is not there.
std::optional<int> take_part(std::string_view& address);

/// Any number type, or text that reads as one. Throws an Error for NaN.
double number_of(const Argument& argument);

}  // namespace rumore
