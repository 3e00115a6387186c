// Finds and opens ALSA's devices. Failures throw an Error that names the cause.
#pragma once

#include "io/audio/rt_stream.h"

namespace rumore::alsa {

OpenDevice open_output(const StreamWish& wish);
OpenDevice open_input(const StreamWish& wish);

/// Every device of every card, whether or not it can be opened now, after ALSA's `default` if that works.
std::vector<AudioDevice> list_devices();

/// The outputs that the user's own ALSA files define. The one called `in_use` is not opened to look at it.
std::vector<AudioDevice> list_user_outputs(const std::string& in_use);

/// Throws if the name means no output. Unless it is `trusted`, it must not give arguments to anything but a card:
/// ALSA's `file` plugin, for one, would write any file or run any command.
void check_output_name(const std::string& name, bool trusted);

/// The card behind what the user wrote for `device`, or -1 if that cannot be told.
int card_behind(const std::string& device);

}  // namespace rumore::alsa
