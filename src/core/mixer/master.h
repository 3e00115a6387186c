#pragma once

#include "core/mixer/output_stage.h"
#include "core/mixer/shared_effects.h"
#include "rumore/events.h"

namespace rumore {

/// What the parts play into: a bus and a limiter for each stereo output, and the two shared effects.
class Master {
public:
    explicit Master(SourceMemory& memory) : sends(memory), stages_(kOutputs, OutputStage(memory.rate)) {}

    void set_gain(float gain) {
        for (OutputStage& stage : stages_) stage.set_gain(gain);
    }

    /// `pairs` is how many outputs the host takes.
    void begin_tick(int pairs) {
        pairs_ = pairs;
        for (Bus& bus : buses_) bus.clear();
    }

    /// A pair that the host does not take means the first.
    Bus& input(int pair) { return buses_[pair < pairs_ ? pair : 0]; }

    /// Returns how many effects and outputs went non-finite, and were reset.
    int finish_tick(const Tick& tick) {
        int resets = sends.render(tick, buses_[0]);
        for (int pair = 0; pair < kOutputs; ++pair) {
            // A pair that is gone runs on until its limiter is empty.
            if (pair < pairs_ || !stages_[pair].quiet()) resets += stages_[pair].process(buses_[pair].write()) ? 0 : 1;
        }
        return resets;
    }

    [[nodiscard]] const StereoRow& output(int pair) const { return buses_[pair].audio(); }
    [[nodiscard]] bool quiet() const { return !sends.ringing() && std::ranges::all_of(stages_, &OutputStage::quiet); }

    SharedEffects sends;

private:
    std::array<Bus, kOutputs> buses_;
    std::vector<OutputStage> stages_;
    int pairs_ = 1;
};

}  // namespace rumore
