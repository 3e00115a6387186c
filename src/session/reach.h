#pragma once

#include "session/dispatch.h"

namespace rumore {

/// What a command has to keep its order with, among those of its client. A faulty one has no reach.
Reach reach_of(const Command& command, const Client& client);

}  // namespace rumore
