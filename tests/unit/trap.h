#pragma once

#include <atomic>

namespace rumore::test {

/// While one lives, this thread's allocations, frees and locks are counted. The sanitizers own those functions, so
/// under them nothing is.
class Trap {
public:
    Trap();
    ~Trap();
    Trap(const Trap&) = delete;
    Trap& operator=(const Trap&) = delete;

    [[nodiscard]] static int sprung();

#ifdef RUMORE_SANITIZED
    static constexpr bool kWorks = false;
#else
    static constexpr bool kWorks = true;
#endif
};

}  // namespace rumore::test
