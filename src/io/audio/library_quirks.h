#pragma once

#include <atomic>

namespace rumore {

/// While this is set, a Pulse playback stream that the thread opens will raise the flag whenever it runs empty.
extern thread_local std::atomic<bool>* pulse_underflow_flag;

}  // namespace rumore
