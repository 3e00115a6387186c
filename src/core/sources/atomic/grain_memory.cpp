#include "core/sources/atomic/grain_memory.h"

#include "core/dsp/sinc.h"

namespace rumore::atomic {

/// It is flat to 0.35 of the rate, and 80 dB down from 0.51.
GrainKernel::GrainKernel() {
    static const auto computed = [] {
        decltype(taps_) taps{};
        for (int phase = 0; phase <= kPhases; ++phase) {
            float* const first = &taps[kTick + phase * kStride];
            const double centre = kReach - 1 + static_cast<double>(phase) / kPhases;
            for (int tap = 0; tap < kTaps; ++tap)
                first[tap] = static_cast<float>(windowed_sinc(tap - centre, 0.43, kReach, 8));
            const float gain = std::accumulate(first, first + kTaps, 0.0F);
            for (int tap = 0; tap < kTaps; ++tap) first[tap] /= gain;
        }
        return taps;
    }();
    taps_ = computed;
}

}  // namespace rumore::atomic
