#include "io/audio/realtime.h"

#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <sstream>

#include "support/files.h"

namespace rumore {
namespace {

/// The codecs, D-Bus and the rest are left on the disk: they are most of what is mapped, and audio never calls them.
bool audio_thread_uses(const Path& library) {
    constexpr std::array kPrefixes{"ld-",       "libc.",   "libm.",    "libmvec.",   "libstdc++",
                                   "libgcc_s",  "libhwy",  "libspa-",  "librtaudio", "librtmidi",
                                   "libasound", "libjack", "libpulse", "libpipewire"};
    return std::ranges::any_of(kPrefixes,
                               [&](const char* prefix) { return library.filename().string().starts_with(prefix); });
}

void populate(void* start, std::size_t size, bool writable) {
    // Before Linux 5.14 the pages can only be read into the cache, which still spares the audio thread the disk.
    if (madvise(start, size, writable ? MADV_POPULATE_WRITE : MADV_POPULATE_READ) != 0)
        madvise(start, size, MADV_WILLNEED);
}

}  // namespace

int allowed_priority(int below) {
    rlimit limit{};
    getrlimit(RLIMIT_RTPRIO, &limit);
    // Root has a limit of 0 and may still take any priority.
    const bool free = limit.rlim_cur == 0 || limit.rlim_cur > kOutputPriority;
    return std::max((free ? kOutputPriority : static_cast<int>(limit.rlim_cur)) - below, 1);
}

bool is_realtime(int thread) {
    const int policy = thread == 0 ? -1 : sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK;
    return policy == SCHED_FIFO || policy == SCHED_RR;
}

bool lock_memory() {
    // Under a finite limit a later allocation would fail. MCL_ONFAULT locks pages as they are first used, which keeps
    // allocations cheap and the threads' stacks small; `make_resident` brings in what must not wait for that.
    const rlimit unlimited{RLIM_INFINITY, RLIM_INFINITY};
    return setrlimit(RLIMIT_MEMLOCK, &unlimited) == 0 && mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) == 0;
}

void make_resident() {
    std::error_code ignored;
    const Path program = std::filesystem::read_symlink("/proc/self/exe", ignored);
    std::ifstream maps("/proc/self/maps");
    for (std::string line; std::getline(maps, line);) {
        const std::size_t path_at = line.find('/');
        if (path_at == std::string::npos) continue;
        const Path file = line.substr(path_at);
        std::uintptr_t start = 0;
        std::uintptr_t end = 0;
        char dash = 0;
        std::string rights;
        std::istringstream(line) >> std::hex >> start >> dash >> end >> rights;
        if (!rights.starts_with('r') || !(file == program || audio_thread_uses(file))) continue;
        void* const address = reinterpret_cast<void*>(start);  // NOLINT(performance-no-int-to-ptr)
        populate(address, end - start, rights[1] == 'w');
        // The usual limit of 8 MiB has room for the program, and leaves some for a sound server's buffers.
        if (file == program) mlock(address, end - start);
    }
}

[[gnu::noinline]] void touch_stack() noexcept {
    constexpr std::size_t kPage = 4096;
    std::array<volatile char, 32 * kPage> stack;
    for (std::size_t index = 0; index < stack.size(); index += kPage) stack[index] = 0;
}

}  // namespace rumore
