// Note lengths, for whatever can follow the tempo.
#pragma once

#include "core/parameters/spec.h"

namespace rumore {

inline constexpr auto kSyncNames =
    names("off", "8/1", "8/1t", "8/1d", "4/1", "4/1t", "4/1d", "2/1", "2/1t", "2/1d", "1/1", "1/1t", "1/1d", "1/2",
          "1/2t", "1/2d", "1/4", "1/4t", "1/4d", "1/8", "1/8t", "1/8d", "1/16", "1/16t", "1/16d", "1/32", "1/32t",
          "1/32d", "1/64", "1/64t", "1/64d");

/// The length of a `sync` choice in quarter notes; 0 for "off".
constexpr double sync_beats(int choice) {
    if (choice == 0) return 0;
    constexpr std::array kPlainTripletDotted{1.0, 2.0 / 3, 1.5};
    return 32.0 / (1 << ((choice - 1) / 3)) * kPlainTripletDotted[static_cast<std::size_t>((choice - 1) % 3)];
}

namespace spec {
constexpr Spec sync(std::string_view description) { return choice("sync", kSyncNames, 0, description); }
}  // namespace spec

}  // namespace rumore
