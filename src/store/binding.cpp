#include "store/binding.h"

#include <algorithm>

#include "rumore/parameters.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {

Binding::Mode Binding::mode_named(std::string_view name) {
    const Parameter mode{.choices = kModes};
    if (const auto index = mode.find_choice(name)) return static_cast<Mode>(static_cast<int>(*index));
    throw Error("{} is not a mode (allowed: {})", in_quotes(name), listed(kModes));
}

bool Binding::for_stage() const {
    constexpr std::array<std::string_view, 6> kStarts{"/scene/", "/setlist", "/undo", "/redo", "/panic", "/record/"};
    return std::ranges::any_of(kStarts, [&](std::string_view start) { return address.starts_with(start); });
}

}  // namespace rumore
