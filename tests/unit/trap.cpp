#include "trap.h"

#include <dlfcn.h>
#include <pthread.h>

#include <cstddef>

namespace {

thread_local bool armed = false;
thread_local int count = 0;

}  // namespace

namespace rumore::test {

Trap::Trap() {
    count = 0;
    armed = true;
}

Trap::~Trap() { armed = false; }

int Trap::sprung() { return count; }

}  // namespace rumore::test

#ifndef RUMORE_SANITIZED
// The program's own definitions take the place of the C library's, for every library in the process.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming, bugprone-macro-parentheses)
#define RUMORE_TRAP_MEMORY(Result, name, real, parameters, arguments) \
    extern "C" Result real parameters;                                \
    extern "C" Result name parameters noexcept {                      \
        count += armed ? 1 : 0;                                       \
        return real arguments;                                        \
    }
RUMORE_TRAP_MEMORY(void*, malloc, __libc_malloc, (std::size_t size), (size))
RUMORE_TRAP_MEMORY(void*, calloc, __libc_calloc, (std::size_t items, std::size_t size), (items, size))
RUMORE_TRAP_MEMORY(void*, realloc, __libc_realloc, (void* old, std::size_t size), (old, size))
RUMORE_TRAP_MEMORY(void*, aligned_alloc, __libc_memalign, (std::size_t alignment, std::size_t size), (alignment, size))
RUMORE_TRAP_MEMORY(void, free, __libc_free, (void* old), (old))

#define RUMORE_TRAP_LOCK(name, Lock, ...)                           \
    extern "C" int name(Lock* lock) __VA_ARGS__ {                   \
        static std::atomic<void*> real = nullptr;                   \
        count += armed ? 1 : 0;                                     \
        if (real == nullptr) real = dlsym(RTLD_NEXT, #name);        \
        return reinterpret_cast<int (*)(Lock*)>(real.load())(lock); \
    }
RUMORE_TRAP_LOCK(pthread_mutex_lock, pthread_mutex_t, noexcept)
RUMORE_TRAP_LOCK(pthread_rwlock_rdlock, pthread_rwlock_t, noexcept)
RUMORE_TRAP_LOCK(pthread_rwlock_wrlock, pthread_rwlock_t, noexcept)
// The first use of a function's static takes a lock too.
RUMORE_TRAP_LOCK(__cxa_guard_acquire, long long, )
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming, bugprone-macro-parentheses)
#endif
