// Finds and opens the devices of a sound server: "jack" or "pulse". Failures throw an Error that names the cause.
#pragma once

#include "io/audio/rt_stream.h"

namespace rumore {

/// On JACK the stream has the input too.
OpenDevice open_server_output(const std::string& system, const StreamWish& wish);
OpenDevice open_server_input(const std::string& system, const StreamWish& wish);

}  // namespace rumore
