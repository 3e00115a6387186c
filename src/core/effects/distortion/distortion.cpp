#include "core/dsp/saturator.h"
#include "core/effects/factories.h"

RUMORE_KERNEL_BEGIN

/// A waveshaper, with time in lanes.
class Distortion final : public Effect {
public:
    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override {
        const float amount = controls[amount_];
        if (last_amount_ < 0) last_amount_ = amount;
        switch (controls.settings.choice<distortion::Shape>(shape_)) {
        case distortion::Shape::Odd: shape<OddSaturator>(amount, dry, wet); break;
        case distortion::Shape::Even: shape<EvenSaturator>(amount, dry, wet); break;
        case distortion::Shape::Cubic: shape<Cubic>(amount, dry, wet); break;
        }
        last_amount_ = amount;
    }

    void clear() override { last_amount_ = -1; }
    [[nodiscard]] int tail_frames() const override { return 0; }

private:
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

    /// A moving amount fades from one curve to the next.
    template <class Curve>
    void shape(float amount, const StereoRow& dry, StereoRow& wet) const {
        const Curve from = Curve::of(last_amount_);
        const Curve to = Curve::of(amount);
        for (Row StereoRow::* side : {&StereoRow::left, &StereoRow::right}) {
            for (int frame = 0; frame < kTick; frame += kLanes) {
                const Vec x = load(&(dry.*side)[frame]);
                const Vec share = (lane_numbers() + static_cast<float>(frame + 1)) * (1.0F / kTick);
                store(&(wet.*side)[frame], amount == last_amount_ ? to(x) : mix(from(x), to(x), share));
            }
        }
    }

    Scope scope_{"distortion"};
    Knob shape_ = scope_("shape"), amount_ = scope_("amount");
    float last_amount_ = -1;  ///< Below 0 before the first tick.
};

std::unique_ptr<Effect> make_distortion(float /*rate*/) { return std::make_unique<Distortion>(); }

RUMORE_KERNEL_END
