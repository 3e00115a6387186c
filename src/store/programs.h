#pragma once

#include "store/config.h"

namespace rumore {

/// The entry for a program change, or null. `bank` is 128 · CC 0 + CC 32. Where the bank lacks the program, it falls
/// back as GM modules do: past the lower byte, to the first of a GS group of eight banks, and at last to bank 0.
const Program* find_program(std::span<const Program> table, int bank, int program);

}  // namespace rumore
