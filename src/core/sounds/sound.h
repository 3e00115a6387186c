// Sounds from files, as the sources read them.
//
// A patch names its sounds in `Patch::sounds`. For each name and use the engine keeps one SoundSlot, which every bank
// with that name points at. A loader fills the slot off the audio thread, and fills it again when the file changes.
//
// A source makes a SoundKnob when it is built, and calls `voices.sound(knob)` in every tick. The result is null while
// there is no sound, and is good for that tick only: keep no pointer into it unless its `serial` is still the same.
// When it changes under a note, `voices.jumped` is set and the amplifier hides the step, as for any switch.
//
// To have tables derived from a sound, return a SoundDerivation from `derivation_for` in sources/sound_derivations.h.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

namespace rumore {

/// A decoded file, mixed to one channel. It never changes once it is shared.
struct Sound {
    enum class Kind : std::uint8_t { Cycle, Wavetable, Recording };

    static constexpr std::size_t kShortestRecording = 4096;
    /// A wavetable's cycle unless its file says otherwise, and what a pulsaret takes from a recording.
    static constexpr std::size_t kUsualCycle = 2048;
    /// The most cycles in a wavetable. A longer file is a recording.
    static constexpr std::size_t kMostCycles = 512;

    Kind kind = Kind::Recording;
    std::vector<float> samples;  ///< At least one. All are finite, and at the file's own level, with its DC.
    float rate = 48000;          ///< Frames a second at its own pitch.
    /// The whole of a Cycle, one frame of a Wavetable (whose length is a multiple of it), or kUsualCycle. It is never
    /// more than there are samples.
    std::size_t cycle_length = kUsualCycle;

    [[nodiscard]] std::size_t cycles() const { return samples.size() / cycle_length; }
    [[nodiscard]] std::size_t bytes() const { return samples.size() * sizeof(float); }

    /// What a file of this length is. `marked_cycle` is the cycle length that the file states, or 0.
    static Kind kind_of(std::size_t frames, std::size_t marked_cycle);
    /// Sets the kind and the cycle length to suit. There must be a sample.
    static Sound of(std::vector<float> samples, float rate, std::size_t marked_cycle = 0);
    /// Takes samples of any length as a recording.
    static Sound recording(std::vector<float> samples, float rate);
};

/// What a parameter does with its sound. Each use has its own tables, and all share the Sound.
enum class SoundUse : std::uint8_t { Grains, Pulsaret, PulsaretEnvelope };

/// The base of what a source derives from a sound. It is made once, and then shared by every voice of every part.
class SoundTables {
public:
    SoundTables() = default;
    SoundTables(const SoundTables&) = delete;
    SoundTables& operator=(const SoundTables&) = delete;
    virtual ~SoundTables() = default;
};

/// Both run on a loader's thread, perhaps for two sounds at once. The tables may point into the Sound.
struct SoundDerivation {
    /// What `make` will allocate. It is asked first, so that a sound over the budget is refused without the work.
    std::size_t (*bytes)(const Sound&);
    std::unique_ptr<const SoundTables> (*make)(const Sound&);
};

/// A sound that is ready for one use.
struct PreparedSound {
    std::shared_ptr<const Sound> sound;         ///< Null only for the live input, which only grains can name.
    std::unique_ptr<const SoundTables> tables;  ///< Null if the use derives none.
    std::uint64_t serial = next_serial();       ///< Above 0, and never given twice.

    template <class Tables>
    [[nodiscard]] const Tables& tables_as() const {
        return static_cast<const Tables&>(*tables);
    }

    static std::uint64_t next_serial();
};

}  // namespace rumore
