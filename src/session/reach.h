#pragma once

#include "session/dispatch.h"

namespace rumore {

/// The lanes that a command waits for and holds. A faulty command waits for none.
Reach reach_of(const Command& command, const Client& client);

}  // namespace rumore
