// Chooses among a sound server's devices, and opens Pulse's. Failures throw an Error that names the cause.
#pragma once

#include "io/audio/rt_stream.h"

namespace rumore {

/// The devices that have `wanted` in their names, and a stereo output or an input. One with just that name comes first,
/// and then the default.
std::vector<AudioDevice> matching_devices(std::vector<AudioDevice> devices, const std::string& wanted, bool input);
/// The message for an output that is not among the devices.
std::string why_no_device(const std::vector<AudioDevice>& devices, const std::string& wanted);

OpenDevice open_pulse_output(const StreamWish& wish);
OpenDevice open_pulse_input(const StreamWish& wish);

}  // namespace rumore
