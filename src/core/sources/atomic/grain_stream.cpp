#include "core/sources/atomic/grain_stream.h"

#include "core/sources/atomic/atom.h"
#include "core/sources/atomic/grain_resampler.h"

RUMORE_KERNEL_BEGIN

bool GrainStream::begin(double speed) {
    const double reach = atomic::GrainKernel::kReach * std::max(speed, 1.0);
    const bool fresh = history_.size() == 0;
    if (fresh) {
        if (!history_.grow()) return false;
        ++memory_->users;
        // The first tick also sums what the kernel needs from before it, so the voice starts in the steady state.
        read_ = std::ceil(reach);
        horizon_ = 0;
        summed_ = 0;
        means_ = {};
        leveller_ = {};
    }
    const double horizon = std::max(horizon_, read_ + kTick * speed + reach);
    const double frames_a_sample = fresh ? 1 / speed : kTick / std::max(horizon - horizon_, 1e-6);
    run_ = {static_cast<int>(std::ceil(horizon)) - summed_,
            static_cast<float>(kTick - (horizon - summed_) * frames_a_sample), static_cast<float>(frames_a_sample)};
    horizon_ = horizon;
    speed_ = speed;
    return true;
}

bool GrainStream::add(float centre, float sigma, std::array<float, 2> gains, double place,
                      const GrainMaterial& material) {
    if (history_.size() == 0 || (grains_ == pages_.size() * atomic::GrainPage::kSize && !pages_.grow())) return false;
    const double next = place - (static_cast<double>(centre) - kTick) * speed_ - (horizon_ - summed_);
    const auto length = static_cast<std::int64_t>(material.samples.size());
    const std::int64_t position = static_cast<std::int64_t>(std::floor(next + 0.5)) % length;
    grain(grains_++) = {-centre, 1 / sigma, gains,
                        static_cast<std::uint32_t>(position < 0 ? position + length : position)};
    return true;
}

void GrainStream::render(const GrainMaterial& material, float rate, float load, int sides, int lane, AtomicRows& rows) {
    auto& kept = history_[0].sides;
    for (int side = 0; side < sides; ++side) {
        float* const sum = memory_->sums[side].data();
        std::copy_n(kept[std::min(side, sides_ - 1)].data(), summed_, sum);
        std::fill_n(sum + summed_, run_.count + kLanes, 0.0F);
    }
    if (std::exchange(sides_, sides) < sides) means_[1] = means_[0];
    const float energy = load > 0 ? (sides == 2 ? sum_grains<2, true>(material) : sum_grains<1, true>(material))
                                  : (sides == 2 ? sum_grains<2, false>(material) : sum_grains<1, false>(material));
    summed_ += run_.count;

    // It keeps more than the kernel needs now, in case the pitch rises.
    const double next_read = read_ + kTick * speed_;
    const double behind =
        atomic::GrainKernel::kReach * std::min<double>(2 * std::max(speed_, 1.0), atomic::kFastestGrain);
    const int spent = std::max(static_cast<int>(next_read - behind), 0);
    std::array<Row, 2> output;
    for (int side = 0; side < sides; ++side) {
        const std::span<const float> sum(memory_->sums[side].data(), static_cast<std::size_t>(summed_));
        (speed_ > 1 ? resample_faster : resample_slower)(memory_->kernel, sum, read_, speed_, output[side]);
        remove_dc(output[side], rate, side);
        std::copy(sum.begin() + spent, sum.end(), kept[side].begin());
    }
    read_ = next_read - spent;
    horizon_ -= spent;
    summed_ -= spent;

    leveller_.process(output.data(), sides, energy / static_cast<float>(speed_), load, rate);
    for (int side = 0; side < sides; ++side) rows[side][lane] = output[side];
}

void GrainStream::remove_dc(Row& audio, float rate, int side) {
    constexpr float kHighPassHertz = 10;
    const float leak = 2 * kPi * kHighPassHertz / rate;
    float mean = means_[side];
    for (float& sample : audio) sample -= std::exchange(mean, (1 - leak) * mean + leak * sample);
    means_[side] = mean;
}

void GrainStream::release() {
    memory_->users -= history_.size();
    history_.shrink(0);
    pages_.shrink(0);
    grains_ = 0;
}

template <int Sides, bool Measured>
float GrainStream::sum_grains(const GrainMaterial& material) {
    Vec energy = 0.0F;
    const auto length = static_cast<std::uint32_t>(material.samples.size());
    const auto count = static_cast<std::uint32_t>(run_.count);
    const std::uint32_t step = count % length;
    for (int index = 0; index < grains_;) {
        atomic::Grain& playing = grain(index);
        // A sudden rise in pitch can carry a grain of the input up to the present, and there is no more to read.
        const bool overruns = material.live_end && (*material.live_end + length - playing.position) % length < count;
        if (!overruns) energy += add_to_sum<Sides, Measured>(playing, material.samples);
        playing.age += kTick;
        playing.position += step;
        if (playing.position >= length) playing.position -= length;
        if (overruns || playing.age * playing.inverse_sigma > atomic::kExtent) {
            playing = grain(--grains_);
            continue;
        }
        // Thousands of grains are too many streams for the processor to foresee.
        __builtin_prefetch(&material.samples[std::min(playing.position + 16, length - 1)]);
        __builtin_prefetch(&material.samples[std::min(playing.position + 32, length - 1)]);
        ++index;
    }
    pages_.shrink((grains_ + atomic::GrainPage::kSize - 1) / atomic::GrainPage::kSize);
    float total = 0;
    for (int lane = 0; lane < kLanes && Measured; ++lane) total += energy[lane];
    return total;
}

template <int Sides, bool Measured>
HWY_INLINE Vec GrainStream::add_to_sum(const atomic::Grain& grain, std::span<const float> samples) {
    // In sigmas: the first sample's distance from the centre, and the step to the next.
    const float from = (grain.age + run_.first_frame) * grain.inverse_sigma;
    const float step = run_.frames_a_sample * grain.inverse_sigma;
    const auto count = static_cast<float>(run_.count);
    int first = 0;
    int end = run_.count;
    if (from < -atomic::kExtent || from + step * count > atomic::kExtent) {
        first = static_cast<int>(std::clamp((-atomic::kExtent - from) / step, 0.0F, count)) / kLanes * kLanes;
        end = static_cast<int>(std::clamp((atomic::kExtent - from) / step + 1, 0.0F, count));
        if (from + step * count < -atomic::kExtent || first >= end) return 0.0F;
    }
    const std::size_t position = grain.position + static_cast<std::size_t>(first);
    const int wanted = end - first + kLanes;
    const float* const source =
        position + wanted <= samples.size() ? &samples[position] : unwrap(samples, position, wanted);
    const std::array<Vec, 2> gains{grain.gains[0], grain.gains[1]};
    const std::array sums{&memory_->sums[0][summed_], &memory_->sums[1][summed_]};
    Vec energy = 0.0F;
    Vec numbers = lane_numbers() + static_cast<float>(first);
    for (int index = first; index < end; index += kLanes, numbers += static_cast<float>(kLanes)) {
        const Vec windowed = exp(-square(from + step * numbers)) * load(source + (index - first));
        for (int side = 0; side < Sides; ++side) add_to(sums[side] + index, windowed * gains[side]);
        if constexpr (Measured) energy += only(numbers < count, square(windowed));
    }
    return energy * (Sides == 2 ? square(gains[0]) + square(gains[1]) : square(gains[0]));
}

const float* GrainStream::unwrap(std::span<const float> samples, std::size_t position, int count) {
    position %= samples.size();
    for (std::size_t done = 0; done < static_cast<std::size_t>(count); position = 0) {
        const std::size_t piece = std::min(count - done, samples.size() - position);
        std::copy_n(&samples[position], piece, &memory_->unwrapped[done]);
        done += piece;
    }
    return memory_->unwrapped.data();
}

RUMORE_KERNEL_END
