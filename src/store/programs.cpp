#include "store/programs.h"

#include <algorithm>

namespace rumore {

const Program* find_program(std::span<const Program> table, int bank, int program) {
    const int upper = bank / 128;
    const int group = upper / 8 * 8;
    // Many keyboards send only the upper byte, and call that the bank, so tables are written both ways.
    for (const int candidate : {bank, 128 * upper, upper, 128 * group, group, 0}) {
        const auto found = std::ranges::find_if(
            table, [&](const Program& entry) { return entry.bank == candidate && entry.program == program; });
        if (found != table.end()) return &*found;
    }
    return nullptr;
}

}  // namespace rumore
