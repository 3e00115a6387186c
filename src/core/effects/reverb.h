// A feedback delay network after Jot and Chaigne, "Digital Delay Networks for Designing Artificial Reverberators":
// sixteen slowly wandering lines joined by a Hadamard matrix, behind all-passes that smear each attack.
#pragma once

#include "core/effects/tick_line.h"

namespace rumore {

class Reverb final : public Effect {
public:
    explicit Reverb(float rate);

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override;
    void clear() override;
    [[nodiscard]] int memory() const override { return memory_; }

private:
    static constexpr int kLines = 16;
    using Rows = std::array<Row, kLines>;

    struct Diffuser {
        TickLine line;
        float delay;
    };

    struct Loop {
        TickLine line;
        float delay = 0;   ///< As last read.
        float wander = 0;  ///< Phase, 0..1.
        float gain = 0;
        float pole = 0;
        float damped = 0;
    };

    void tune(const PartControls& controls);
    [[nodiscard]] float length(int index) const;
    Row diffuse(Row row, int side);
    void read_loops(Rows& rows);

    Scope scope_{"reverb"};
    Knob size_ = scope_("size"), decay_ = scope_("decay"), damping_ = scope_("damping");
    float rate_;
    int memory_;
    std::vector<Diffuser> diffusers_;
    std::vector<Loop> loops_;
    std::array<float, 3> tuned_for_{};
    float scale_ = 0;
    float input_gain_ = 0;
    float last_input_gain_ = 0;
    bool started_ = false;
};

}  // namespace rumore
