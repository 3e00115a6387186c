#pragma once

#include <atomic>

#include "core/bank/voice_bank.h"
#include "core/dsp/gain.h"
#include "core/modulation/parameters.h"
#include "core/notes/voice_pool.h"

namespace rumore {

/// What a kit passes on to all of its zones.
struct KitControls {
    float level = 1;
    float pan = 0;
    std::array<float, modulation::kMacros> macros{};
    Expression expression;
};

/// The parameters by which a kit and its zones act on each other.
struct KitKnobs {
    Scope voice{"voice"}, envelope{"env/1"};
    Knob level = voice("level"), pan = voice("pan"), mode = voice("mode"), polyphony = voice("polyphony");
    Knob envelope_mode = envelope("mode"), sustain = envelope("sustain"), hold = envelope("hold"),
         hold_level = envelope("hold_level");
    std::array<Knob, modulation::kMacros> macros = Scope("").each<Knob, modulation::kMacros>("macro");

    /// The first call allocates, so the constructors of Kit and ZoneBank make it.
    static const KitKnobs& get();
};

/// One zone's voices, with its level and pan. It is not run at all while it is silent.
/// It is built and freed off the audio thread, and used on it.
class ZoneBank final : public ZonePlayer {
public:
    /// `bank` has room for `room` voices.
    ZoneBank(const ZoneSettings& first_settings, std::unique_ptr<VoiceBank> bank, int room, float rate);

    /// Comes before any other use on the audio thread, and again whenever the kit's level, pan or macros change.
    void follow(const KitControls& kit);
    void set(const ZoneSettings& changed);
    void set(ParameterIndex index, float value);
    void express_part();
    VoiceBank& bank() { return *bank_; }

    /// Adds a tick to `sum`. Returns how many voices went non-finite, and were reset.
    int render(const Tick& tick, VoicePool& pool, StereoRow& sum);

    /// False once it has no more need of `render`.
    [[nodiscard]] bool awake() const { return awake_; }
    [[nodiscard]] bool silent() const { return !awake_ || bank_->silent(); }

    int start(const NoteStart& note) override;
    bool strike(int slot, int offset) override;
    void release(int slot, int offset) override;
    void stop(int slot) override;
    void move(int slot, float pitch, bool glide) override { bank_->move(slot, pitch, glide); }
    void express(int slot, const Expression& expression) override { bank_->express(slot, expression); }
    bool fade(int slot) override { return bank_->fade(slot); }
    float loudness(int slot) override { return bank_->loudness(slot) * settings.level * settings.level; }

    /// The audio thread sets this when it has done with the zone, and the control thread then frees it.
    std::atomic<bool> retired = false;

private:
    /// What a voice does with its key's release.
    enum class Release : std::uint8_t { Obeys, Ignores, HasIgnored };

    [[nodiscard]] float played_value(ParameterIndex index) const;
    void refresh();

    const KitKnobs& knobs_ = KitKnobs::get();
    std::unique_ptr<VoiceBank> bank_;
    std::vector<float> own_;  ///< The patch's values, before the kit's macros and `one_shot` change them.
    std::vector<Release> releases_;
    const KitControls* kit_ = nullptr;
    int glide_ticks_;
    Gain left_;
    Gain right_;
    std::uint64_t next_tick_ = 1;
    bool awake_ = false;
};

}  // namespace rumore
