#include "core/dsp/oversampler.h"

RUMORE_KERNEL_BEGIN

namespace {

template <std::size_t Stages>
HWY_INLINE Vec pass_all(const std::array<float, Stages>& coefficients, std::array<Vec, Stages + 1>& last, Vec x) {
#pragma GCC unroll 4
    for (std::size_t stage = 0; stage < Stages; ++stage) {
        const Vec y = last[stage] + coefficients[stage] * (x - last[stage + 1]);
        last[stage] = x;
        x = y;
    }
    return last[Stages] = x;
}

// Each filter has a loop to itself, so that its state stays in registers.

template <const auto& Coefficients, class Chains>
void double_rate(Chains& state, int count, const Vec* input, Fold fold, Vec* output) {
    Chains chains = state;
#pragma GCC unroll 2
    for (int index = 0; index < count; ++index) {
        fold.put(output, 2 * index, pass_all(Coefficients[0], chains[0], input[index]));
        fold.put(output, 2 * index + 1, pass_all(Coefficients[1], chains[1], input[index]));
    }
    state = chains;
}

template <const auto& Coefficients, class Chains>
void halve_rate(Chains& state, int count, Fold fold, const Vec* input, Vec* output) {
    Chains chains = state;
#pragma GCC unroll 2
    for (int index = 0; index < count; ++index) {
        output[index] = 0.5F * (pass_all(Coefficients[0], chains[0], fold.get(input, 2 * index + 1)) +
                                pass_all(Coefficients[1], chains[1], fold.get(input, 2 * index)));
    }
    state = chains;
}

}  // namespace

void Oversampler::clear(Mask lanes) {
    const auto clear_chains = [&](auto& chains) {
        for (auto& chain : chains) {
            for (Vec& value : chain) value = except(lanes, value);
        }
    };
    clear_chains(steep_up_);
    clear_chains(steep_down_);
    clear_chains(gentle_up_);
    clear_chains(gentle_down_);
}

void Oversampler::up(int factor, Fold fold, const Block& block, Samples& samples) {
    if (factor == 1) {
#pragma GCC unroll 32
        for (int frame = 0; frame < kTick; ++frame) fold.put(samples.data(), frame, block[frame]);
    } else if (factor == 2) {
        double_rate<HalfBand::kCoefficients>(steep_up_, kTick, block.data(), fold, samples.data());
    } else {
        std::array<Vec, 2 * kTick> twice;
        double_rate<HalfBand::kCoefficients>(steep_up_, kTick, block.data(), Fold(), twice.data());
        double_rate<HalfBand::kGentle>(gentle_up_, 2 * kTick, twice.data(), fold, samples.data());
    }
}

void Oversampler::down(int factor, Fold fold, const Samples& samples, Block& block) {
    if (factor == 1) {
#pragma GCC unroll 32
        for (int frame = 0; frame < kTick; ++frame) block[frame] = fold.get(samples.data(), frame);
    } else if (factor == 2) {
        halve_rate<HalfBand::kCoefficients>(steep_down_, kTick, fold, samples.data(), block.data());
    } else {
        std::array<Vec, 2 * kTick> twice;
        halve_rate<HalfBand::kGentle>(gentle_down_, 2 * kTick, fold, samples.data(), twice.data());
        halve_rate<HalfBand::kCoefficients>(steep_down_, kTick, Fold(), twice.data(), block.data());
    }
}

RUMORE_KERNEL_END
