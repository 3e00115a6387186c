#include "core/sounds/sound.h"

#include <algorithm>
#include <atomic>

namespace rumore {

namespace {

/// The length of a cycle, or 0 for a recording. A mark that does not fit the file is ignored.
std::size_t cycle_length_of(std::size_t frames, std::size_t marked_cycle) {
    if (marked_cycle != 0 && marked_cycle <= frames && frames / marked_cycle <= Sound::kMostCycles) return marked_cycle;
    if (frames < Sound::kShortestRecording) return frames;
    const bool whole_cycles = frames % Sound::kUsualCycle == 0 && frames / Sound::kUsualCycle <= Sound::kMostCycles;
    return whole_cycles ? Sound::kUsualCycle : 0;
}

}  // namespace

Sound::Kind Sound::kind_of(std::size_t frames, std::size_t marked_cycle) {
    const std::size_t cycle = cycle_length_of(frames, marked_cycle);
    return cycle == 0 ? Kind::Recording : frames / cycle == 1 ? Kind::Cycle : Kind::Wavetable;
}

Sound Sound::of(std::vector<float> samples, float rate, std::size_t marked_cycle) {
    const std::size_t cycle = cycle_length_of(samples.size(), marked_cycle);
    if (cycle == 0) return recording(std::move(samples), rate);
    const Kind kind = kind_of(samples.size(), marked_cycle);
    samples.resize(samples.size() / cycle * cycle);
    return {kind, std::move(samples), rate, cycle};
}

Sound Sound::recording(std::vector<float> samples, float rate) {
    const std::size_t cycle = std::min(samples.size(), kUsualCycle);
    return {Kind::Recording, std::move(samples), rate, cycle};
}

std::uint64_t PreparedSound::next_serial() {
    static std::atomic<std::uint64_t> last = 0;
    return ++last;
}

}  // namespace rumore
