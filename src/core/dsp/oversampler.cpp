#include "core/dsp/oversampler.h"

RUMORE_KERNEL_BEGIN

namespace {

template <class Coefficient, std::size_t Stages>
HWY_INLINE Vec pass_all(const std::array<Coefficient, Stages>& coefficients, std::array<Vec, Stages + 1>& last, Vec x) {
#pragma GCC unroll 4
    for (std::size_t stage = 0; stage < Stages; ++stage) {
        const Vec y = last[stage] + coefficients[stage] * (x - last[stage + 1]);
        last[stage] = x;
        x = y;
    }
    return last[Stages] = x;
}

template <std::size_t Stages>
HWY_INLINE std::array<Vec, Stages> join_coefficients(Fold fold, const std::array<float, Stages>& first,
                                                     const std::array<float, Stages>& second) {
    std::array<Vec, Stages> both;
    for (std::size_t stage = 0; stage < Stages; ++stage) both[stage] = fold.join(Vec(first[stage]), Vec(second[stage]));
    return both;
}

// Each filter has a loop to itself, so that its state stays in registers. With lanes to spare its two chains run as
// one, since an earlier and a later sample lie side by side when they are folded. The higher rate is folded as `fold`,
// and the lower one as `slow`, which is the same or flat.

template <const auto& Coefficients, class Chains>
void double_rate(Chains& state, int count, Fold slow, const Vec* input, Fold fold, Vec* output) {
    if (fold.flat()) {
        Chains chains = state;
#pragma GCC unroll 2
        for (int index = 0; index < count; ++index) {
            const Vec x = input[index];
            output[2 * index] = pass_all(Coefficients[0], chains[0], x);
            output[2 * index + 1] = pass_all(Coefficients[1], chains[1], x);
        }
        state = chains;
        return;
    }
    const auto coefficients = join_coefficients(fold, Coefficients[0], Coefficients[1]);
    auto both = fold.join(state[0], state[1]);
#pragma GCC unroll 2
    for (int index = 0; index < count; ++index)
        fold.put(output, 2 * index, pass_all(coefficients, both, fold.repeat(slow.get(input, index))));
    state[0] = both;
    state[1] = fold.second_of(both);
}

template <const auto& Coefficients, class Chains>
void halve_rate(Chains& state, int count, Fold fold, const Vec* input, Fold slow, Vec* output) {
    if (fold.flat()) {
        Chains chains = state;
#pragma GCC unroll 2
        for (int index = 0; index < count; ++index) {
            output[index] = 0.5F * (pass_all(Coefficients[0], chains[0], input[2 * index + 1]) +
                                    pass_all(Coefficients[1], chains[1], input[2 * index]));
        }
        state = chains;
        return;
    }
    const auto coefficients = join_coefficients(fold, Coefficients[1], Coefficients[0]);
    auto both = fold.join(state[1], state[0]);
#pragma GCC unroll 2
    for (int index = 0; index < count; ++index) {
        const Vec y = pass_all(coefficients, both, fold.get(input, 2 * index));
        slow.put(output, index, 0.5F * (y + fold.second_of(y)));
    }
    state[1] = both;
    state[0] = fold.second_of(both);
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

void Oversampler::up(int factor, Fold from, const Block& block, Fold fold, Samples& samples) {
    if (factor == 2) {
        double_rate<HalfBand::kCoefficients>(steep_up_, kTick, from, block.data(), fold, samples.data());
    } else {
        std::array<Vec, 2 * kTick> twice;
        double_rate<HalfBand::kCoefficients>(steep_up_, kTick, from, block.data(), fold, twice.data());
        double_rate<HalfBand::kGentle>(gentle_up_, 2 * kTick, fold, twice.data(), fold, samples.data());
    }
}

void Oversampler::down(int factor, Fold fold, const Samples& samples, Fold to, Block& block) {
    if (factor == 2) {
        halve_rate<HalfBand::kCoefficients>(steep_down_, kTick, fold, samples.data(), to, block.data());
    } else {
        std::array<Vec, 2 * kTick> twice;
        halve_rate<HalfBand::kGentle>(gentle_down_, 2 * kTick, fold, samples.data(), fold, twice.data());
        halve_rate<HalfBand::kCoefficients>(steep_down_, kTick, fold, twice.data(), to, block.data());
    }
}

RUMORE_KERNEL_END
