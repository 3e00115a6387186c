#pragma once

#include "core/bank/simd_target.h"
#include "core/mixer/bus.h"

namespace rumore {

/// The delay and the reverb that every part can send to. They are fully wet, and sleep while nothing is sent.
class SharedEffects {
public:
    static constexpr std::array<std::string_view, 2> kNames{"delay", "reverb"};

    explicit SharedEffects(SourceMemory& memory);

    /// Takes a patch's parameter for one of the two. `mix` stands for the level of its return.
    void set(ParameterIndex index, float value);

    /// In the order of kNames.
    Bus& input(std::size_t send) { return returns_[send].input; }

    /// Adds both returns to `output`, and clears the inputs. Returns how many went non-finite, and were reset.
    int render(const Tick& tick, Bus& output);

    void fade_tails();
    [[nodiscard]] bool ringing() const { return returns_[0].slot.awake() || returns_[1].slot.awake(); }

private:
    struct Return {
        explicit Return(std::string_view name) : slot(name), level_knob(Scope(name)("mix")) {}

        Bus input;
        EffectSlot slot;
        Knob level_knob;
        Gain level;
    };

    struct Glide {
        ParameterIndex index;
        float position;
        int ticks_left;
    };

    void glide();

    float rate_;
    std::array<Return, 2> returns_{Return(kNames[0]), Return(kNames[1])};
    Settings settings_;
    std::vector<float> values_;  ///< The settings, with gliding.
    std::vector<Glide> glides_;  ///< It never outgrows what is reserved.
};

}  // namespace rumore
