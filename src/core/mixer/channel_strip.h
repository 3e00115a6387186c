#pragma once

#include "core/mixer/master.h"

namespace rumore {

/// A part's volume and pan, then its output pair and its sends. Changes glide while the part sounds.
class ChannelStrip {
public:
    /// CC 7 and 10 take the place of the part's own mix until a reset.
    struct MidiGain {
        float gain;
    };
    struct MidiPan {
        float pan;
    };
    struct ForgetMidi {};

    explicit ChannelStrip(float rate) : glide_ticks_(ticks_in(kGlideSeconds, rate)) { set(event::PartOutput()); }

    [[nodiscard]] bool sounding() const { return sounding_; }

    void set(const event::PartMix& mix) { apply(own_mix_ = mix); }
    void set(MidiGain midi) { apply({midi.gain, mix_.pan}); }
    void set(MidiPan midi) { apply({mix_.gain, midi.pan}); }
    void set(ForgetMidi /*reset*/) { apply(own_mix_); }

    void set(const event::PartOutput& output) {
        for (int pair = 0; pair < kOutputs; ++pair) move(destinations_[pair], pair == output.pair ? 1 : 0);
        move(destinations_[kOutputs], output.delay);
        move(destinations_[kOutputs + 1], output.reverb);
    }

    void process(Bus& bus, Master& master) {
        // Once the part is silent there is nothing to glide for.
        if (!bus.active() && sounding_) finish_glides();
        sounding_ = bus.active();
        if (!sounding_) return;
        left_.apply(bus.write().left);
        right_.apply(bus.write().right);
        for (int index = 0; index < std::ssize(destinations_); ++index) {
            if (destinations_[index].closed()) continue;
            Bus& target = index < kOutputs ? master.input(index) : master.sends.input(index - kOutputs);
            target.add(bus.audio(), destinations_[index]);
        }
    }

private:
    void apply(const event::PartMix& mix) {
        mix_ = mix;
        move(left_, mix.gain * pan_gain(-mix.pan));
        move(right_, mix.gain * pan_gain(mix.pan));
    }

    void move(Gain& gain, float target) const { gain.move_to(target, sounding_ ? glide_ticks_ : 0); }

    void finish_glides() {
        left_.finish();
        right_.finish();
        for (Gain& gain : destinations_) gain.finish();
    }

    int glide_ticks_;
    bool sounding_ = false;
    event::PartMix own_mix_;
    event::PartMix mix_;
    Gain left_;
    Gain right_;
    std::array<Gain, kOutputs + SharedEffects::kNames.size()> destinations_;  ///< The pairs, then the sends.
};

}  // namespace rumore
