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
    /// A gain on top of either, which balances General MIDI's programs.
    struct Trim {
        float gain;
    };

    explicit ChannelStrip(float rate) : glide_ticks_(ticks_in(kGlideSeconds, rate)) { set(event::PartOutput()); }

    [[nodiscard]] bool sounding() const { return sounding_; }

    void set(const event::PartMix& mix) { apply(own_mix_ = mix); }
    void set(MidiGain midi) { apply({midi.gain, mix_.pan}); }
    void set(MidiPan midi) { apply({mix_.gain, midi.pan}); }
    void set(ForgetMidi /*reset*/) { apply(own_mix_); }
    void set(Trim trim) {
        trim_ = trim.gain;
        apply(mix_);
    }

    void set(const event::PartOutput& output) {
        for (int pair = 0; pair < kOutputs; ++pair) move(destinations_[pair], pair == output.pair ? 1 : 0);
        move(destinations_[kOutputs], output.delay);
        move(destinations_[kOutputs + 1], output.reverb);
        open_ = 0;
        for (int index = 0; index < std::ssize(destinations_); ++index)
            open_ |= destinations_[index].closing() ? 0 : 1U << index;
    }

    /// `audio` is null if the part is silent.
    void process(const StereoRow* audio, Master& master) {
        // Once the part is silent there is nothing to glide for.
        if (audio == nullptr && sounding_) finish_glides();
        sounding_ = audio != nullptr;
        if (!sounding_) return;
        if (ticks_gliding_ > 0) return glide(*audio, master);
        for (unsigned open = open_; open != 0; open &= open - 1) {
            const int index = std::countr_zero(open);
            const float gain = destinations_[index].value();
            bus_of(index, master).add(*audio, gain * left_.value(), gain * right_.value());
        }
    }

    /// The peak of a tick that `process` has just been given, after the volume.
    [[nodiscard]] float peak(const StereoRow& audio) const {
        const auto peak = [](const Row& row) { return peak_of({row, row}); };
        return std::max(left_.value() * peak(audio.left), right_.value() * peak(audio.right));
    }

private:
    void apply(const event::PartMix& mix) {
        mix_ = mix;
        move(left_, trim_ * mix.gain * pan_gain(-mix.pan));
        move(right_, trim_ * mix.gain * pan_gain(mix.pan));
    }

    static Bus& bus_of(int destination, Master& master) {
        return destination < kOutputs ? master.input(destination) : master.sends.input(destination - kOutputs);
    }

    void move(Gain& gain, float target) {
        ticks_gliding_ = sounding_ ? glide_ticks_ : 0;
        gain.move_to(target, ticks_gliding_);
    }

    void glide(StereoRow audio, Master& master) {
        --ticks_gliding_;
        left_.apply(audio.left);
        right_.apply(audio.right);
        for (int index = 0; index < std::ssize(destinations_); ++index) {
            if (!destinations_[index].closed()) bus_of(index, master).add(audio, destinations_[index]);
        }
    }

    void finish_glides() {
        ticks_gliding_ = 0;
        left_.finish();
        right_.finish();
        for (Gain& gain : destinations_) gain.finish();
    }

    int glide_ticks_;
    int ticks_gliding_ = 0;
    unsigned open_ = 0;  ///< A bit for each destination that is not closing.
    bool sounding_ = false;
    float trim_ = 1;
    Gain left_;
    Gain right_;
    std::array<Gain, kOutputs + SharedEffects::kNames.size()> destinations_;  ///< The pairs, then the sends.
    event::PartMix own_mix_;
    event::PartMix mix_;
};

}  // namespace rumore
