// What the audio thread needs from the kernel: priority, and memory that is never read from the disk.
#pragma once

namespace rumore {

inline constexpr int kOutputPriority = 70;

/// The nearest priority that the limits allow to one that is `below` the output's.
int allowed_priority(int below = 0);

/// Reads back how a thread is really scheduled.
bool is_realtime(int thread);

/// Keeps the process from being paged out, if the limits allow all of it to be locked.
bool lock_memory();

/// Reads in the code and static data that the audio thread uses, and locks as much as the limits allow. Opening a
/// device can load plugins, so call it between opening and starting.
void make_resident();

/// Maps the part of the calling thread's stack that rendering will use. It makes no system call.
void touch_stack() noexcept;

}  // namespace rumore
