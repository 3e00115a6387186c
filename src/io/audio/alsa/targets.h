// From what the user wrote for `device` or `input` to the ALSA devices that it may mean.
#pragma once

#include "io/audio/alsa/cards.h"

namespace rumore::alsa {

struct Target {
    std::string name;       ///< As it is shown.
    std::string alsa_name;  ///< As it is opened.
    int card = -1;          ///< Set only for a card's own device.
    int device = 0;
    std::string driver = {};
};

/// The devices to try, the best first. `wanted` is a part of a card's name, any ALSA name, or empty for any card.
/// Throws an Error if it names nothing.
std::vector<Target> find_targets(const Cards& cards, const std::string& wanted, Direction direction);

Target target_of(const CardDevice& device);

/// The name that is shown for ALSA's `default`.
std::string default_name();

}  // namespace rumore::alsa
