#pragma once

#include <vector>

#include "core/mixer/built_patch.h"
#include "core/mixer/bus.h"
#include "core/notes/voice_pool.h"

namespace rumore {

/// A part's current patch, and the older ones that still sound. Their voices play on for as long as they are held.
/// Only the newest three keep their effects: the voices of older ones move to the oldest chain that is left.
class PatchStack {
public:
    /// `slots` is how many voices can exist, fading ones included.
    PatchStack(VoicePool& pool, int slots, int part);

    /// Returns true if the part has a new patch or zones. It has not if `built` holds only modules, or the same values.
    bool install(BuiltPatch& built, float rate);

    struct Outcome {
        int resets = 0;  ///< Voices and effects that went non-finite.
        bool sounded = false;
    };

    /// Writes a tick to `audio`, if it has `sounded`.
    Outcome render(const Tick& tick, StereoRow& audio);

    [[gnu::always_inline]] void prefetch() const {
        const Layer& layer = layers_.back();
        for (const void* module : std::array<const void*, 3>{layer.bank, layer.chain, layer.kit}) {
            for (const int offset : {0, 64}) __builtin_prefetch(static_cast<const char*>(module) + offset);
        }
    }

    void express(const Expression& expression);
    void fade_tails(float rate);

    [[nodiscard]] bool empty() const { return layers_.empty(); }
    [[nodiscard]] VoiceBank& current() const { return *layers_.back().bank; }
    [[nodiscard]] Kit& kit() const { return *layers_.back().kit; }

private:
    static constexpr std::size_t kMostChains = 3;
    /// With those that are fading out. Loads that come faster than a fade cut the oldest short.
    static constexpr std::size_t kMostRunningChains = 6;

    struct Layer {
        Layer(BuiltPatch& built, int wait)
            : patch(&built),
              bank(built.bank.get()),
              chain(built.chain.get()),
              kit(built.kit.get()),
              ticks_to_wait(wait) {}

        BuiltPatch* patch;
        VoiceBank* bank;  ///< These three are the patch's.
        EffectChain* chain;
        Kit* kit;
        int ticks_to_wait;
        Gain chain_share;  ///< How much of the sound leaves by its own chain. The rest moves on to the next layer.
    };

    bool install_zones(BuiltPatch& built) const;
    bool install_patch(BuiltPatch& built, float rate);
    Outcome render_layers(const Tick& tick, StereoRow& audio);
    Outcome render(Layer& layer, const Tick& tick, Bus* moving, StereoRow& audio);
    void retire_finished();

    VoicePool& pool_;
    int turn_;                   ///< How many ticks a new patch waits, if nobody plays it.
    std::vector<Layer> layers_;  ///< Oldest first. It never outgrows what is reserved.
};

}  // namespace rumore
