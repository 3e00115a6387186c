// A feedback delay network after Jot and Chaigne, "Digital Delay Networks for Designing Artificial Reverberators",
// behind all-passes that smear each attack.
#include <utility>
#include <vector>

#include "core/effects/factories.h"
#include "core/effects/reverb/loops.h"
#include "core/effects/reverb/low_cut.h"
#include "core/effects/reverb/predelay.h"

RUMORE_KERNEL_BEGIN

class Reverb final : public Effect {
public:
    explicit Reverb(float rate)
        : rate_(rate), tail_frames_(static_cast<int>(0.4F * rate)), predelay_(rate), loops_(rate) {
        for (const float seconds : kDiffuserSeconds)
            diffusers_.push_back({TickLine(seconds * rate), static_cast<int>(std::lround(seconds * rate))});
    }

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override {
        tune(controls);
        for (const Diffuser& diffuser : diffusers_) diffuser.line.prefetch(diffuser.delay);
        loops_.prefetch();
        StereoRow input = dry;
        low_cut_.process(controls[low_cut_hertz_], rate_, input);
        predelay_.process(controls[predelay_time_], input);
        diffuse(input.left, 0);
        diffuse(input.right, kDiffusersASide);
        scale(input, std::exchange(last_input_gain_, input_gain_), input_gain_);
        loops_.process(input, wet);
    }

    void clear() override {
        low_cut_.clear();
        predelay_.clear();
        for (Diffuser& diffuser : diffusers_) diffuser.line.clear();
        loops_.clear();
        started_ = false;
    }

    [[nodiscard]] int tail_frames() const override { return tail_frames_ + predelay_.frames(); }

private:
    static constexpr int kDiffusersASide = 4;
    /// Left, then right.
    static constexpr std::array kDiffuserSeconds{0.0047F, 0.0073F, 0.0107F, 0.0151F,
                                                 0.0053F, 0.0067F, 0.0113F, 0.0139F};
    static constexpr float kDiffusion = 0.6F;

    struct Diffuser {
        TickLine line;
        int delay;
    };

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

    HWY_INLINE void diffuse(Row& row, int first) {
        std::array<const float*, kDiffusersASide> pasts;
        std::array<float*, kDiffusersASide> heads;
        for (int stage = 0; stage < kDiffusersASide; ++stage) {
            Diffuser& diffuser = diffusers_[first + stage];
            pasts[stage] = diffuser.line.past(diffuser.delay);
            heads[stage] = diffuser.line.next().data();
        }
        for (int frame = 0; frame < kTick; frame += kLanes) {
            Vec signal = load(&row[frame]);
#pragma GCC unroll 4
            for (int stage = 0; stage < kDiffusersASide; ++stage) {
                const Vec past = load(pasts[stage] + frame);
                const Vec stored = signal + kDiffusion * past;
                store(heads[stage] + frame, stored);
                signal = past - kDiffusion * stored;
            }
            store(&row[frame], signal);
        }
        for (Diffuser& diffuser : std::span(diffusers_).subspan(first, kDiffusersASide))
            diffuser.line.advance(diffuser.delay);
    }

    Scope scope_{"reverb"};
    Knob size_ = scope_("size"), decay_ = scope_("decay"), damping_ = scope_("damping"),
         predelay_time_ = scope_("predelay"), low_cut_hertz_ = scope_("low_cut");
    float rate_;
    int tail_frames_;
    LowCut low_cut_;
    Predelay predelay_;
    std::vector<Diffuser> diffusers_;
    ReverbLoops loops_;
    std::array<float, 3> tuned_for_{};
    float input_gain_ = 0;
    float last_input_gain_ = 0;
    bool started_ = false;
};

std::unique_ptr<Effect> make_reverb(float rate) { return std::make_unique<Reverb>(rate); }

RUMORE_KERNEL_END
