// The VoiceBank for one vector target: it keeps voices in lanes, and renders only the groups that sound.
#include <utility>

#include "core/bank/simd_target.h"
#include "core/bank/switches.h"
#include "core/bank/voice_chain.h"
#include "core/effects/factories.h"

RUMORE_KERNEL_BEGIN

inline int groups_for(int slots) { return (slots + kLanes - 1) / kLanes; }

class VectorBank final : public VoiceBank {
public:
    VectorBank(const std::vector<float>& values, int slots, std::uint32_t seed, float rate)
        : rate_(rate),
          groups_(groups_for(slots)),
          controls_(values, groups_ + 1, rate_),
          chain_(groups_),
          notes_(groups_ + 1),
          ended_(slots),
          part_values_(controls_.settings().values) {
        part().seed = seed;
        part().active = 1;
        can_wait_ = !chain_.matrix.needs_part(controls_) && !settings().on(first_part_wide_);
        jump_at_change_of(0, settings());  // builds its table here, off the audio thread
    }

    int start(const NoteStart& note) override {
        // The lowest free lane keeps the voices packed in as few groups as can be.
        int group = 0;
        while (std::countr_one(notes_[group].active) == kLanes) ++group;
        Notes& notes = notes_[group];
        const int lane = std::countr_one(notes.active);
        const int slot = group * kLanes + lane;
        notes.slept |= notes.active == 0;
        notes.active |= bit(slot);
        notes.fresh |= bit(slot);
        notes.seed.set(lane, note.seed);
        notes.expression.jump(lane, note.expression);
        controls_.notice(note.expression);
        set_glide(slot, note.glide_from, note.pitch);
        strike(slot, note.offset);
        groups_in_use_ = std::max(groups_in_use_, group + 1);
        return slot;
    }

    void move(int slot, float pitch, bool glide) override {
        set_glide(slot, glide ? notes_of(slot).gliding_pitch()[slot % kLanes] : pitch, pitch);
    }

    bool strike(int slot, int offset) override {
        Notes& notes = notes_of(slot);
        if ((notes.fading & bit(slot)) != 0) return false;
        notes.struck |= bit(slot);
        notes.up &= ~bit(slot);
        notes.onset.set(slot % kLanes, static_cast<float>(offset));
        newest_ = slot;
        part().stirred = true;
        return true;
    }

    void release(int slot, int offset) override {
        Notes& notes = notes_of(slot);
        notes.up |= bit(slot);
        notes.lifted_at.set(slot % kLanes, static_cast<float>(offset));
    }

    void express(int slot, const Expression& expression) override {
        controls_.notice(expression);
        Notes& notes = notes_of(slot);
        if ((notes.fresh & bit(slot)) != 0) {
            notes.expression.jump(slot % kLanes, expression);
        } else {
            notes.expression.move(slot % kLanes, expression);
        }
    }

    bool fade(int slot) override {
        notes_of(slot).fading |= bit(slot);
        return (notes_of(slot).fresh & bit(slot)) == 0;
    }

    void stop(int slot) override {
        Notes& notes = notes_of(slot);
        for (LaneSet* set : {&notes.active, &notes.fresh, &notes.struck, &notes.up, &notes.fading}) *set &= ~bit(slot);
        chain_.stop(slot);
        if (newest_ == slot) newest_ = -1;
        while (groups_in_use_ > 0 && notes_[groups_in_use_ - 1].active == 0) --groups_in_use_;
    }

    float loudness(int slot) override { return chain_.amplifier.loudness(slot); }

    Report render(const Tick& tick, StereoRow& audio) override {
        Report report;
        can_wait_ = false;
        controls_.begin_tick();
        control_part(tick);
        if (!silent()) {
            voices_jumped_ |= sounds_.refresh() && audible_;
            chain_.amplifier.begin_tick(tick, voices_jumped_);
            Amplifier::Sum sum(groups_in_use_ == 1 ? Fold(notes_[0].active) : Fold());
            render_voices(tick, sum, report);
            chain_.amplifier.collect(sum, audio);
        }
        return report;
    }

    [[nodiscard]] PartControls part_controls(const Tick& tick) const override {
        return {tick, settings(), part_values_, effects_jumped_};
    }

    void end_tick(bool ringing) override {
        controls_.end_tick();
        voices_jumped_ = modulation_jumped_ = false;
        audible_ = ringing || !silent();
    }

    void set(ParameterIndex index, float value) override {
        can_wait_ = false;
        const float before = settings().values[index];
        controls_.set(index, value, audible_);
        if (audible_ && settings().values[index] != before) {
            const Jump jump = jump_at_change_of(index, settings());
            voices_jumped_ |= jump.voices;
            modulation_jumped_ |= jump.modulation;
        }
        part_values_[index] = settings().values[index];
    }

    void express_part(const Expression& expression) override {
        controls_.notice(expression);
        part().stirred = true;
        for (int lane = 0; lane < kLanes; ++lane) {
            if (audible_) {
                part().expression.move(lane, expression);
            } else {
                part().expression.jump(lane, expression);
            }
        }
    }

    void adopt(Modules& modules) override {
        chain_.adopt(modules);
        sounds_.adopt(modules.sounds);
    }

    void observe(int slot, modulation::VoiceView& shown) override {
        chain_.matrix.view(slot, controls_, shown);
        const auto targets = std::span(shown.targets).first(std::exchange(shown.target_count, 0));
        for (const auto [index, value] : targets) {
            const bool part_wide = index >= first_part_wide_.index;
            if (part_wide || slot >= 0)
                shown.targets[shown.target_count++] = {index, part_wide ? part_values_[index] : value};
        }
    }

    [[nodiscard]] bool has_sounds(const SoundSlots& slots) const override { return sounds_.has(slots); }
    [[nodiscard]] bool can_wait() const override { return can_wait_; }
    [[nodiscard]] bool silent() const override { return groups_in_use_ == 0; }
    [[nodiscard]] const Settings& settings() const override { return controls_.settings(); }

private:
    static LaneSet bit(int slot) { return 1U << (slot % kLanes); }

    /// For a change to a voice.
    Notes& notes_of(int slot) {
        notes_[slot / kLanes].stirred = true;
        return notes_[slot / kLanes];
    }

    Notes& part() { return notes_[groups_]; }

    void set_glide(int slot, float from, float pitch) {
        Notes& notes = notes_of(slot);
        notes.pitch.set(slot % kLanes, pitch);
        notes.glide_span.set(slot % kLanes, from - pitch);
        notes.glide_left.set(slot % kLanes, from == pitch ? 0 : 1);
    }

    Voices view(const Tick& tick, int group) {
        Notes& notes = notes_[group];
        const bool stirred = std::exchange(notes.stirred, notes.expression.advance(rate_)) || controls_.stirred();
        return {.tick = tick,
                .settings = settings(),
                .values = controls_.values(),
                .group = group,
                .active = notes.active,
                .fresh = mask_of(notes.fresh),
                .onset = notes.onset,
                .seed = notes.seed,
                .key = 69.0F,
                .detune = 0.0F,
                .woke = notes.slept,
                .centred = false,
                .jumped = voices_jumped_,
                .stirred = stirred,
                .fold = Fold(notes.active),
                .sounds = &sounds_};
    }

    /// Runs the modulators that the part shares, and finds the effects' values.
    void control_part(const Tick& tick) {
        const bool effects_moved = effects_move_;
        if (controls_.stirred()) review_part();
        const bool stirred = controls_.stirred() || part().stirred;
        if (part_restless_ || (stirred && (effects_move_ || effects_moved))) {
            // A voice has no signals until it has been rendered.
            const bool heard = newest_ >= 0 && (notes_[newest_ / kLanes].fresh & bit(newest_)) == 0;
            chain_.matrix.run_part(view(tick, groups_), part(), heard ? newest_ : -1, controls_);
            const auto take = [&](std::size_t index) { part_values_[index] = first(controls_.values()[index]); };
            if (controls_.stirred()) {
                for (std::size_t index = first_part_wide_.index; index < part_values_.size(); ++index) take(index);
            } else {
                const modulation::Routing& routing = controls_.routing();
                for (const modulation::Task& task : stirred ? routing.tasks() : routing.restless_tasks()) {
                    if (task.target >= first_part_wide_.index) take(task.target);
                }
            }
        }
        effects_jumped_ = modulation_jumped_ && (effects_move_ || effects_moved);
    }

    void review_part() {
        const modulation::Routing& routing = controls_.routing();
        effects_move_ =
            std::ranges::any_of(std::span(settings().moving).subspan(first_part_wide_.index), std::identity());
        part_restless_ = chain_.matrix.needs_part(controls_) ||
                         std::ranges::any_of(routing.restless_tasks(), [&](const modulation::Task& task) {
                             return task.target >= first_part_wide_.index;
                         });
    }

    void render_voices(const Tick& tick, Amplifier::Sum& sum, Report& report) {
        std::size_t ended = 0;
        for (int group = 0; group < groups_in_use_; ++group) {
            Notes& notes = notes_[group];
            if (notes.active == 0) continue;
            Voices voices = view(tick, group);
            part().stirred |= voices.stirred;
            Amplifier::Outcome outcome = chain_.render(voices, notes, controls_, sum);
            notes.fresh = notes.struck = 0;
            notes.slept = false;
            report.resets += std::popcount(outcome.broken);
            while (outcome.ended != 0) stop(ended_[ended++] = group * kLanes + pop_lane(outcome.ended));
        }
        report.ended = {ended_.data(), ended};
    }

    float rate_;
    int groups_;
    Controls controls_;
    VoiceChain chain_;
    BankSounds sounds_;
    std::vector<Notes> notes_;  ///< For each group, then for the part.
    std::vector<int> ended_;
    std::vector<float> part_values_;
    Knob first_part_wide_ = Scope("arp")("mode");  ///< The arpeggiator's parameters, then the effects', are the last.
    int groups_in_use_ = 0;
    int newest_ = -1;
    bool audible_ = false;  ///< Something sounded in the last tick, so changes have to glide.
    bool can_wait_ = false;
    bool effects_move_ = false;
    bool part_restless_ = false;  ///< Its modulation has to run even while nothing stirs it.
    bool voices_jumped_ = false;  ///< These three: a switch since the last tick has broken the signal.
    bool modulation_jumped_ = false;
    bool effects_jumped_ = false;
};

std::unique_ptr<VoiceBank> make_bank(const std::vector<float>& values, int slots, std::uint32_t seed, float rate) {
    return std::make_unique<VectorBank>(values, slots, seed, rate);
}

/// All parts together have no more than `slots` voices, each with two filters of two channels.
inline std::shared_ptr<LinePool> share_comb_lines(int slots, SourceMemory& memory) {
    std::shared_ptr<LinePool> lines = memory.comb_lines.lock();
    if (!lines) memory.comb_lines = lines = std::make_shared<LinePool>(4 * slots, memory.rate);
    return lines;
}

Modules make_modules(ModuleSet wanted, int slots, SourceMemory& memory) {
    Modules modules;
    std::size_t source = 0;
    std::size_t effect = 0;
#define RUMORE_MAKE_SOURCE(name, ...)                                                     \
    if (wanted[source]) modules.sources[source] = make_##name(groups_for(slots), memory); \
    ++source;
#define RUMORE_MAKE_EFFECT(name)                                                     \
    if (wanted[source + effect]) modules.effects[effect] = make_##name(memory.rate); \
    ++effect;
    RUMORE_FOR_EACH_SOURCE(RUMORE_MAKE_SOURCE)
    RUMORE_FOR_EACH_EFFECT(RUMORE_MAKE_EFFECT)
#undef RUMORE_MAKE_SOURCE
#undef RUMORE_MAKE_EFFECT
    if (wanted[kCombLinesModule]) modules.comb_lines = share_comb_lines(slots, memory);
    return modules;
}

RUMORE_KERNEL_END

namespace rumore::RUMORE_TARGET {
SimdTarget factories(std::string_view target) {
    return {target, HWY_NAMESPACE::make_bank, HWY_NAMESPACE::make_modules};
}
}  // namespace rumore::RUMORE_TARGET
