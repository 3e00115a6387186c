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
        std::copy_n(input_.end() - 2, 2, input_.begin());
        oversampler_.up(dry, std::span(input_).last<StereoOversampler::kSamples>());
        Samples samples;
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
        input_ = {};
    }

    [[nodiscard]] bool mixes_dry() const override { return true; }
    [[nodiscard]] int tail_frames() const override { return 0; }

private:
    using Samples = std::array<float, StereoOversampler::kSamples>;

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

    /// The odd curve grows too steep for four times the rate. It is then averaged over two points on the way from the
    /// sample before, which doubles the rate again. They spread out gradually, so that a sweep has no seam.
    template <class Curve>
    struct Shaper {
        explicit Shaper(Strength strength)
            : curve(Curve::of(strength.amount)),
              wet(strength.mix),
              spread(std::is_same_v<Curve, OddSaturator> ? std::clamp(10 * strength.amount - 6.5F, 0.0F, 1.0F) : 0) {}

        /// The sample before lies two places back.
        HWY_INLINE Vec operator()(const float* at) const {
            const Vec x = load(at);
            if (spread == 0) return mix(x, curve(x), wet);
            const Vec back = (load(at - 2) - x) * spread;
            return mix(x + 0.5F * back, 0.5F * (curve(x + 0.25F * back) + curve(x + 0.75F * back)), wet);
        }

        Curve curve;
        float wet;
        float spread;
    };

    /// A moving amount or mix fades from one curve to the next.
    template <class Curve>
    void shape(Strength before, Strength now, Samples& samples) const {
        constexpr int kCount = StereoOversampler::kSamples;
        const float* const input = &input_[2];
        const Shaper<Curve> to(now);
        if (before.amount == now.amount && before.mix == now.mix) {
            for (int at = 0; at < kCount; at += kLanes) store(&samples[at], to(input + at));
            return;
        }
        const Shaper<Curve> from(before);
        for (int at = 0; at < kCount; at += kLanes) {
            const Vec pair = floor((lane_numbers() + static_cast<float>(at)) * 0.5F);
            store(&samples[at], mix(from(input + at), to(input + at), (pair + 1.0F) * (2.0F / kCount)));
        }
    }

    Scope scope_{"distortion"};
    Knob shape_ = scope_("shape"), amount_ = scope_("amount"), mix_ = scope_("mix");
    StereoOversampler oversampler_;
    std::array<float, 2 + StereoOversampler::kSamples> input_{};  ///< The last tick's last pair, then this tick.
    std::optional<Strength> last_;
};

std::unique_ptr<Effect> make_distortion(float /*rate*/) { return std::make_unique<Distortion>(); }

RUMORE_KERNEL_END
