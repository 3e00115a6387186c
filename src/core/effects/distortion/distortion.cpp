#include "core/dsp/saturator.h"
#include "core/effects/distortion/stereo_oversampler.h"
#include "core/effects/factories.h"

RUMORE_KERNEL_BEGIN

/// A waveshaper, at four times the rate, with time in lanes.
class Distortion final : public Effect {
public:
    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override {
        const Strength now{controls[amount_], controls[mix_]};
        if (!last_) last_ = now;
        Samples samples;
        oversampler_.up(dry, samples);
        switch (controls.settings.choice<distortion::Shape>(shape_)) {
        case distortion::Shape::Odd: shape<OddSaturator>(*last_, now, samples); break;
        case distortion::Shape::Even: shape<EvenSaturator>(*last_, now, samples); break;
        case distortion::Shape::Cubic: shape<Cubic>(*last_, now, samples); break;
        }
        oversampler_.down(samples, wet);
        last_ = now;
    }

    void clear() override {
        last_.reset();
        oversampler_ = {};
    }

    [[nodiscard]] bool mixes_dry() const override { return true; }
    [[nodiscard]] int tail_frames() const override { return 0; }

private:
    using Samples = StereoOversampler::Samples;

    struct Strength {
        float amount;
        float mix;
    };

    /// The cloud's shaper, with a drive of 0.01 · 1000^amount.
    struct Cubic {
        Vec drive;
        Vec ceiling;

        static Cubic of(Vec amount) {
            const Vec drive = 0.01F * pow(1000.0F, amount);
            return {drive, 1.0F / min(drive, 1.0F)};
        }

        HWY_INLINE Vec operator()(Vec x) const { return cubic_clip(x * drive) * ceiling; }
    };

    /// A moving amount or mix fades from one curve to the next.
    template <class Curve>
    static void shape(Strength before, Strength now, Samples& samples) {
        constexpr int kCount = std::tuple_size_v<Samples>;
        const Curve to = Curve::of(now.amount);
        if (before.amount == now.amount && before.mix == now.mix) {
            for (int at = 0; at < kCount; at += kLanes) {
                const Vec x = load(&samples[at]);
                store(&samples[at], mix(x, to(x), now.mix));
            }
            return;
        }
        const Curve from = Curve::of(before.amount);
        for (int at = 0; at < kCount; at += kLanes) {
            const Vec x = load(&samples[at]);
            const Vec run = floor((lane_numbers() + static_cast<float>(at)) * 0.25F);
            const Vec share = (run + 1.0F) * (4.0F / kCount);
            store(&samples[at], mix(mix(x, from(x), before.mix), mix(x, to(x), now.mix), share));
        }
    }

    Scope scope_{"distortion"};
    Knob shape_ = scope_("shape"), amount_ = scope_("amount"), mix_ = scope_("mix");
    StereoOversampler oversampler_;
    std::optional<Strength> last_;
};

std::unique_ptr<Effect> make_distortion(float /*rate*/) { return std::make_unique<Distortion>(); }

RUMORE_KERNEL_END
