#pragma once

#include "support/error.h"
#include "support/warning.h"

namespace rumore {

/// Runs `action`, and puts `where` before the text of its warnings as well as of any Error.
template <class Action>
auto in_context(std::string_view where, const Action& action) {
    const WarningContext context(where);
    return within(where, action);
}

}  // namespace rumore
