// Two shelves and a bell, with the responses of Robert Bristow-Johnson's "Audio EQ Cookbook". They are built from
// state-variable sections, which stay stable however fast they are modulated.
#include "core/effects/factories.h"
#include "core/effects/stereo_svf.h"

RUMORE_KERNEL_BEGIN

class Equaliser final : public Effect {
public:
    explicit Equaliser(float rate) : tail_frames_(static_cast<int>(0.05F * rate)) {}

    void render(const PartControls& controls, const StereoRow& dry, StereoRow& wet) override {
        StereoSvf::Blocks blocks;
        StereoSvf::split(dry, blocks);
        for (Band& band : bands_) {
            const bool on = controls.settings.on(band.gain);
            // A band that has been turned off runs for one more tick, in which it becomes a wire.
            if (on || band.filter.running()) band.filter.process(shape_of(band, controls), blocks);
            if (!on) band.filter.clear();
        }
        StereoSvf::join(blocks, wet);
    }

    void clear() override {
        for (Band& band : bands_) band.filter.clear();
    }

    [[nodiscard]] int tail_frames() const override { return tail_frames_; }

private:
    enum class Kind : std::uint8_t { LowShelf, Bell, HighShelf };

    struct Band {
        Kind kind;
        Knob gain;
        Knob frequency;
        StereoSvf filter = {};
    };

    [[nodiscard]] StereoSvf::Shape shape_of(const Band& band, const PartControls& controls) const {
        constexpr float kShelfDamping = std::numbers::sqrt2_v<float>;
        const Vec g = filter_gain(controls[band.frequency], controls.tick.rate);
        const Vec root = exp2(controls[band.gain] * 0.04152410F);  // 10^(dB / 80)
        const Vec half = square(root);
        const Vec whole = square(half);
        if (band.kind == Kind::LowShelf)
            return {.g = g / root, .k = kShelfDamping, .band = kShelfDamping * (half - 1.0F), .low = whole - 1.0F};
        if (band.kind == Kind::HighShelf) {
            return {.g = g * root,
                    .k = kShelfDamping,
                    .input = whole,
                    .band = kShelfDamping * (half - whole),
                    .low = 1.0F - whole};
        }
        const Vec k = 1.0F / (controls[mid_q_] * half);
        return {.g = g, .k = k, .band = k * (whole - 1.0F)};
    }

    Scope scope_{"eq"};
    std::array<Band, 3> bands_{Band{Kind::LowShelf, scope_("low"), scope_("low_frequency")},
                               Band{Kind::Bell, scope_("mid"), scope_("mid_frequency")},
                               Band{Kind::HighShelf, scope_("high"), scope_("high_frequency")}};
    Knob mid_q_ = scope_("mid_q");
    int tail_frames_;  ///< A period of the lowest band.
};

std::unique_ptr<Effect> make_eq(float rate) { return std::make_unique<Equaliser>(rate); }

RUMORE_KERNEL_END
