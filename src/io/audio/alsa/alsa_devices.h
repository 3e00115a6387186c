// Finds and opens ALSA's devices. Failures throw an Error that names the cause.
#pragma once

#include "io/audio/rt_stream.h"

namespace rumore::alsa {

OpenDevice open_output(const StreamWish& wish);
OpenDevice open_input(const StreamWish& wish);

/// Every device of every card, whether or not it can be opened now, after ALSA's `default` if that works.
std::vector<AudioDevice> list_devices();

/// The card behind what the user wrote for `device`, or -1 if that cannot be told.
int card_behind(const std::string& device);

}  // namespace rumore::alsa
