// A feedback delay network after Jot and Chaigne, "Digital Delay Networks for Designing Artificial Reverberators",
// behind all-passes that smear each attack.
#include <utility>

#include "core/effects/factories.h"
#include "core/effects/reverb/diffusers.h"
#include "core/effects/reverb/loops.h"
#include "core/effects/reverb/low_cut.h"
#include "core/effects/reverb/predelay.h"

RUMORE_KERNEL_BEGIN

class Reverb final : public Effect {
public:
    explicit Reverb(float rate)
        : rate_(rate), tail_frames_(static_cast<int>(0.4F * rate)), predelay_(rate), diffusers_(rate), loops_(rate) {}

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override {
        diffusers_.prefetch();
        tune(controls);
        loops_.begin_tick(controls.settings.moves(size_));
        StereoRow input = dry;
        low_cut_.process(controls[low_cut_hertz_], rate_, input);
        predelay_.process(controls[predelay_time_], controls.settings.on(predelay_time_), input);
        diffusers_.process(input);
        scale(input, std::exchange(last_input_gain_, input_gain_), input_gain_);
        loops_.process(input, wet);
    }

    void clear() override {
        low_cut_.clear();
        predelay_.clear();
        diffusers_.clear();
        loops_.clear();
        started_ = false;
    }

    [[nodiscard]] int tail_frames() const override { return tail_frames_ + predelay_.frames(); }

private:
    void tune(const PartControls& controls) {
        const std::array wanted{controls[size_], controls[decay_], controls[damping_]};
        if (started_ && wanted == tuned_for_) return;
        tuned_for_ = wanted;
        const auto [size, decay, damping] = wanted;
        const float kept_power =
            loops_.tune(std::pow(ReverbLoops::kLargestScale, 2 * size - 1), decay, damping, !started_);
        // A steady noise comes out as loud as it went in, whatever the decay.
        input_gain_ = std::sqrt((1 - kept_power) / std::max(kept_power, 0.01F));
        if (!std::exchange(started_, true)) last_input_gain_ = input_gain_;
    }

    Scope scope_{"reverb"};
    Knob size_ = scope_("size"), decay_ = scope_("decay"), damping_ = scope_("damping"),
         predelay_time_ = scope_("predelay"), low_cut_hertz_ = scope_("low_cut");
    float rate_;
    int tail_frames_;
    std::array<float, 3> tuned_for_{};
    float input_gain_ = 0;
    float last_input_gain_ = 0;
    bool started_ = false;
    LowCut low_cut_;
    Predelay predelay_;
    Diffusers diffusers_;
    ReverbLoops loops_;
};

std::unique_ptr<Effect> make_reverb(float rate) { return std::make_unique<Reverb>(rate); }

RUMORE_KERNEL_END
