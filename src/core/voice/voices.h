// What a module sees of the voices that it renders.
#pragma once

#include <vector>

#include "core/dsp/fold.h"
#include "core/dsp/noise.h"
#include "core/parameters/random_stream.h"
#include "core/sounds/slot.h"
#include "core/voice/fast_modulation.h"
#include "core/voice/settings.h"

RUMORE_KERNEL_BEGIN

/// A group of kLanes voices of one patch, for one tick.
struct Voices {
    const Tick& tick;
    const Settings& settings;
    const Vec* values;  ///< By ParameterIndex, with gliding and modulation.
    int group;
    LaneSet active;
    Mask fresh;    ///< Notes that start in this tick.
    Vec onset;     ///< The frame at which they do.
    Bits seed;     ///< Each note's own.
    Vec key;       ///< After the tuning table, with glide and bend.
    Vec detune;    ///< The voice's own tuning, in semitones.
    bool woke;     ///< The group was silent in the last tick.
    bool centred;  ///< Sources are to ignore pan and width.
    bool jumped;   ///< A switch since the last tick may have broken the signal.
    /// The player or an edit has changed something since the last tick. If not, the settings and the active lanes are
    /// as they were, and only modulation can have moved a value.
    bool stirred;
    Fold fold;
    const BankSounds* sounds = nullptr;
    const FastModulation* fast_modulation = nullptr;

    Vec operator[](Knob knob) const { return values[knob.index]; }

    /// Null while there is none. See sounds/sound.h.
    [[nodiscard]] const PreparedSound* sound(SoundKnob knob) const { return (*sounds)[knob]; }

    /// See FastModulation. Only sources and the amplifier may ask.
    bool deviation(Knob gain, Block& frames) const {
        return settings.moves(gain) && fast_modulation->deviation(*this, gain, frames);
    }

    /// How far the key is from 69, in semitones, as a `keytrack` scales it.
    [[nodiscard]] Vec tracked(Knob keytrack) const { return (key - 69.0F) * (*this)[keytrack]; }

    /// A random number for each note. A module takes its streams from its own knobs, so no two share one.
    [[nodiscard]] Bits random(Knob stream, std::uint32_t count = 0) const {
        return draw(draw(seed, random_stream(stream)), count);
    }
};

/// Oscillators start with the tick, and the amplifier hides what comes before the note. A filter would remember it.
inline void silence_before_onset(const Voices& voices, Block& block) {
    const Vec onset = only(voices.fresh, voices.onset);
    if (!any(onset > 0.0F)) return;
    for (int frame = 0; frame < kTick; ++frame) block[frame] = except(onset > static_cast<float>(frame), block[frame]);
}

/// A module's state for each group of voices.
template <class State>
class PerGroup {
public:
    explicit PerGroup(int groups) : states_(static_cast<std::size_t>(groups)) {}
    State& operator[](const Voices& voices) { return states_[static_cast<std::size_t>(voices.group)]; }
    State& operator[](int group) { return states_[static_cast<std::size_t>(group)]; }

private:
    std::vector<State> states_;
};

/// Lets a module be skipped while it is off, by starting it afresh for the notes that it missed.
struct SkippedTickDetector {
    std::uint64_t next_tick = 0;

    /// Call once a tick. Returns the lanes to start.
    Mask fresh(const Voices& voices) {
        const bool missed = next_tick != voices.tick.number;
        next_tick = voices.tick.number + 1;
        return missed ? every_lane() : voices.fresh;
    }
};

struct Stateless {};

/// State for one channel, and for a second once it is needed. The second starts as a copy of the first and stays
/// until the group falls silent, so that neither change clicks.
template <class State>
struct Channels {
    std::array<State, 2> states;
    bool stereo = false;

    /// Returns how many to render.
    int use(bool wanted, const Voices& voices) {
        if (wanted && !stereo) states[1] = states[0];
        stereo = wanted || (stereo && !voices.woke);
        return stereo ? 2 : 1;
    }

    State& operator[](int channel) { return states[static_cast<std::size_t>(channel)]; }
};

RUMORE_KERNEL_END
