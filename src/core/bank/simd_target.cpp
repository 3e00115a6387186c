#include "core/bank/simd_target.h"

#include <hwy/targets.h>

#include <cstdlib>

#include "rumore/engine.h"

namespace rumore {

// The build lists its targets, widest first.
#define RUMORE_TARGET_ENTRY(name, needs)           \
    namespace name {                               \
    SimdTarget factories(std::string_view target); \
    }
#include "simd_targets.inc"
#undef RUMORE_TARGET_ENTRY

namespace {

std::vector<SimdTarget> usable_targets() {
    std::vector<SimdTarget> targets;
    const auto offer = [&](std::int64_t needs, SimdTarget target) {
        if ((hwy::SupportedTargets() & needs) == needs) targets.push_back(target);
    };
#define RUMORE_TARGET_ENTRY(name, needs) offer(needs, name::factories(#name));
#include "simd_targets.inc"
#undef RUMORE_TARGET_ENTRY
    return targets;
}

SimdTarget choose() {
    const std::vector<SimdTarget> targets = usable_targets();
    const char* forced = std::getenv("RUMORE_SIMD");  // NOLINT(concurrency-mt-unsafe): nothing here sets any
    std::string offered;
    for (const SimdTarget& target : targets) {
        if (forced == nullptr || *forced == '\0' || target.name == forced) return target;
        offered.append(offered.empty() ? "" : ", ").append(target.name);
    }
    if (forced == nullptr) throw std::invalid_argument("this build has no vector target that this machine can run");
    throw std::invalid_argument(std::string("RUMORE_SIMD is '") + forced + "', but this machine has: " + offered);
}

}  // namespace

const SimdTarget& chosen_target() {
    static const SimdTarget target = choose();
    return target;
}

std::string_view simd_target() { return chosen_target().name; }

}  // namespace rumore
