// What the commands that talk to a daemon share.
#pragma once

#include "cli/arguments.h"
#include "io/osc/remote.h"

namespace rumore::cli {

std::vector<Flag> with_connection(std::vector<Flag> others);

/// The port defaults to the config's, so that a daemon and its scripts agree.
osc::Remote connect(const Arguments& arguments);

/// One line: as a score would have it, or with --json as {"address", "arguments"}.
void print_command(const Command& command, const Arguments& arguments);

}  // namespace rumore::cli
