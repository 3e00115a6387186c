#pragma once

#include "core/engine/synth.h"
#include "session/value_id.h"

namespace rumore {

/// When something takes effect.
struct Moment {
    std::uint64_t frame = 0;  ///< 0 means at once.
    std::uint64_t due = 0;    ///< When the player meant it, which may be earlier. 0 if that is not known.
};

/// What a part takes from MIDI, by its set-up.
event::PartInput input_of(const PartScene& part);

/// Keeps an engine in step with a scene. With no engine, it does nothing.
class EngineFeed {
public:
    explicit EngineFeed(const Scene& scene) : scene_(scene) {}

    /// Gives an engine the scene's values. Frames count from 0 again.
    void attach(Synth* synth);
    [[nodiscard]] Synth* synth() const { return synth_; }

    /// These three send what the scene holds now.
    void send_value(ValueId id, std::uint64_t frame);
    void send_patch(int part, std::uint64_t frame);
    void send_tuning(std::uint64_t frame);

    void send_sound(int part, std::size_t parameter, std::uint64_t frame);
    void send_zone_sound(int part, int zone, std::size_t parameter, std::uint64_t frame);
    void send_zones(int part, ZoneSpan replaced, std::span<const Zone> zones, std::uint64_t frame);
    void send_midi_layout(std::uint64_t frame);
    /// A gain in decibels on top of the part's volume. It is no part of the scene.
    void send_trim(int part, float decibels, std::uint64_t frame);

    /// By part, the gain that CC 7 has set. It reaches silence, which `setup/volume` cannot show.
    std::array<std::optional<float>, kParts> midi_gains;

    /// While this is set, a change of set-up spares the notes that are held.
    bool handing_over = false;

    /// Has the engine build the patches that these scenes would load, in place of those that it built ahead before.
    void build_ahead(std::span<const Scene* const> scenes);

    /// Sends a value again after what was sent for it before. This does not count as sending it, for `sent_near`.
    void repeat_value(ValueId id);

    /// For what a player does, which is counted if it comes late.
    void play(int part, const message::Action& action, Moment moment);
    void play_midi(const MidiMessage& message, PartSet parts, Moment moment);
    /// For the rest. What is for the whole engine ignores `part`.
    void send(const message::Action& action, std::uint64_t frame = 0, int part = 0);
    void send_after_load(int part, const message::Action& action, std::uint64_t frame);
    void panic(std::uint64_t frame);

    /// True if this value was sent so lately that the engine may have taken it after `frame`.
    [[nodiscard]] bool sent_near(ValueId id, std::uint64_t frame) const;
    /// The frame for a change of this value. It is never before one that was sent earlier.
    std::uint64_t in_order(ValueId id, std::uint64_t frame);

private:
    void send_zone_value(ValueId id, std::uint64_t frame);
    std::uint64_t in_zone_order(int part, std::uint64_t frame);
    void send_master(ValueId id, std::uint64_t frame);
    void send_setup(int part, Setup which, std::uint64_t frame);
    [[nodiscard]] std::uint64_t not_before(std::uint64_t earlier, std::uint64_t frame) const;

    const Scene& scene_;
    Synth* synth_ = nullptr;
    PartSet loaded_;  ///< A part that has never been on costs the engine nothing.
    std::vector<std::uint64_t> value_frames_ = std::vector<std::uint64_t>(ValueId::count());
    std::array<std::uint64_t, kParts> load_frames_{};
    std::array<std::uint64_t, kParts> sound_frames_{};
    std::array<std::uint64_t, kParts> zone_frames_{};
    std::array<float, kParts> trims_{};
    std::uint64_t furthest_frame_ = 0;
};

}  // namespace rumore
