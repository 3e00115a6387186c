#pragma once

#include <cstdint>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace rumore {

/// Sets flush-to-zero for its scope: a decaying filter would otherwise run many times slower.
class FlushDenormals {
public:
    FlushDenormals() { write(saved_ | kFlushBits); }
    ~FlushDenormals() { write(saved_); }
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;

private:
#if defined(__SSE__)
    static constexpr std::uintptr_t kFlushBits = 0x8040;
    static std::uintptr_t read() { return _mm_getcsr(); }
    static void write(std::uintptr_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__)
    static constexpr std::uintptr_t kFlushBits = 1U << 24;
    static std::uintptr_t read() {
        std::uintptr_t mode = 0;
        asm volatile("mrs %0, fpcr" : "=r"(mode));
        return mode;
    }
    static void write(std::uintptr_t mode) { asm volatile("msr fpcr, %0" : : "r"(mode)); }
#elif defined(__ARM_FP)
    static constexpr std::uintptr_t kFlushBits = 1U << 24;
    static std::uintptr_t read() { return __builtin_arm_get_fpscr(); }
    static void write(std::uintptr_t mode) { __builtin_arm_set_fpscr(mode); }
#else
    static constexpr std::uintptr_t kFlushBits = 0;
    static std::uintptr_t read() { return 0; }
    static void write(std::uintptr_t /*mode*/) {}
#endif

    std::uintptr_t saved_ = read();
};

}  // namespace rumore
