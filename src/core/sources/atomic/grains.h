#pragma once

#include "core/sources/atomic/grain_places.h"
#include "core/sources/atomic/onsets.h"
#include "core/sources/catalogue.h"

RUMORE_KERNEL_BEGIN

/// The mode `grains`: atoms whose carrier is a sound from a file, or the live input.
class Grains {
public:
    Grains(int groups, SourceMemory& memory);

    /// Call once a tick. If the group's sound is not the one of the last call, its voices must start afresh.
    bool sound_changed(const Voices& voices);

    /// Writes a tick of the `running` voices to their rows. The `fresh` ones must have been stopped.
    void render(const Voices& voices, const AtomicControls& controls, LaneSet fresh, LaneSet running, int sides,
                AtomicRows& rows);
    void stop(int voice) { voices_[voice].stream.release(); }

private:
    struct Voice {
        GrainStream stream;
        double scanned = 0;
    };

    struct Group {
        OnsetClock clock;
        std::uint64_t sound_serial;
        SkippedEvents skipped;
    };

    /// What is common to all the grains that are spawned in this tick.
    struct Spawning {
        const GrainMaterial& material;
        OnsetWindow window;
        Vec sigma;
        Vec shortest_sigma;
        Vec gain;
        Mask fresh;
        std::array<GrainPlaces, kLanes> places;
    };

    [[nodiscard]] GrainMaterial material_of(const PreparedSound& prepared) const;
    [[nodiscard]] Vec transposition(const Voices& voices) const;
    Vec limit_density(const Voices& voices, const AtomicControls& controls, Mask running, Vec lifetime);
    void spawn(const AtomicControls& controls, const Spawning& spawning, const OnsetList& events);

    Scope scope_{"atomic"};
    Knob position_ = scope_("position"), scatter_ = scope_("scatter"), scan_ = scope_("scan"),
         octave_ = scope_("octave"), tune_ = scope_("tune"), fine_ = scope_("fine"), keytrack_ = scope_("keytrack");
    SoundKnob sound_ = SoundKnob::of(scope_.id("sound"));
    SourceMemory& memory_;
    std::shared_ptr<atomic::GrainMemory> shared_;
    std::vector<Voice> voices_;
    PerGroup<Group> groups_;
};

RUMORE_KERNEL_END
