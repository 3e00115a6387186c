// The Instrument for one vector target: it keeps voices in lanes, and renders only the groups that sound.
#include "core/bank/instrument.h"
#include "core/bank/voice_chain.h"
#include "core/effects/delay.h"
#include "core/effects/distortion.h"
#include "core/effects/effect_slot.h"
#include "core/effects/reverb.h"

RUMORE_KERNEL_BEGIN

class VectorInstrument final : public Instrument {
public:
    explicit VectorInstrument(const InstrumentPlan& plan)
        : rate_(plan.memory.rate),
          groups_((plan.slots + kLanes - 1) / kLanes),
          controls_(plan.values, groups_ + 1, rate_),
          chain_(groups_, plan.memory),
          notes_(groups_ + 1),
          ended_(plan.slots),
          part_values_(controls_.settings().values),
          effects_{EffectSlot("distortion", std::make_unique<Distortion>()),
                   EffectSlot("delay", std::make_unique<Delay>(rate_)),
                   EffectSlot("reverb", std::make_unique<Reverb>(rate_))} {
        part().seed = plan.seed;
        part().active = 1;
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
        aim(slot, note.glide_from, note.pitch);
        strike(slot, note.offset);
        groups_in_use_ = std::max(groups_in_use_, group + 1);
        return slot;
    }

    void move(int slot, float pitch, bool glide) override {
        aim(slot, glide ? notes_of(slot).gliding_pitch()[slot % kLanes] : pitch, pitch);
    }

    bool strike(int slot, int offset) override {
        Notes& notes = notes_of(slot);
        if ((notes.fading & bit(slot)) != 0) return false;
        notes.struck |= bit(slot);
        notes.lifted &= ~bit(slot);
        notes.up &= ~bit(slot);
        notes.onset.set(slot % kLanes, static_cast<float>(offset));
        newest_ = slot;
        return true;
    }

    void release(int slot, int offset) override {
        Notes& notes = notes_of(slot);
        notes.lifted |= bit(slot);
        notes.up |= bit(slot);
        notes.lifted_at.set(slot % kLanes, static_cast<float>(offset));
    }

    void express(int slot, const Expression& expression) override {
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
        for (LaneSet* set : {&notes.active, &notes.fresh, &notes.struck, &notes.lifted, &notes.fading})
            *set &= ~bit(slot);
        chain_.stop(slot);
        if (newest_ == slot) newest_ = -1;
        while (groups_in_use_ > 0 && notes_[groups_in_use_ - 1].active == 0) --groups_in_use_;
    }

    float loudness(int slot) override { return chain_.amplifier.loudness(slot); }

    Report render(const Tick& tick, StereoRow& audio) override {
        Report report{.sounded = !silent()};
        controls_.begin_tick();
        control_part(tick);
        if (report.sounded) {
            render_voices(tick, report);
            chain_.amplifier.collect(audio);
            for (EffectSlot& effect : effects_)
                report.resets += effect.process({tick, settings(), part_values_}, audio) ? 0 : 1;
        }
        controls_.end_tick();
        heard_ = !silent();
        return report;
    }

    void set(ParameterIndex index, float value) override {
        controls_.set(index, value, heard_);
        part_values_[index] = settings().values[index];
    }

    void express_part(const Expression& expression) override {
        for (int lane = 0; lane < kLanes; ++lane) {
            if (heard_) {
                part().expression.move(lane, expression);
            } else {
                part().expression.jump(lane, expression);
            }
        }
    }

    void hush() override {
        for (EffectSlot& effect : effects_) effect.hush(rate_);
    }

    [[nodiscard]] bool silent() const override {
        return groups_in_use_ == 0 && std::ranges::none_of(effects_, &EffectSlot::awake);
    }
    [[nodiscard]] const Settings& settings() const override { return controls_.settings(); }

private:
    static LaneSet bit(int slot) { return 1U << (slot % kLanes); }
    Notes& notes_of(int slot) { return notes_[slot / kLanes]; }
    Notes& part() { return notes_[groups_]; }

    void aim(int slot, float from, float pitch) {
        Notes& notes = notes_of(slot);
        notes.pitch.set(slot % kLanes, pitch);
        notes.glide_span.set(slot % kLanes, from - pitch);
        notes.glide_left.set(slot % kLanes, from == pitch ? 0 : 1);
    }

    Voices view(const Tick& tick, int group) {
        Notes& notes = notes_[group];
        notes.expression.advance(rate_);
        return {
            tick,  settings(), controls_.values(), group, notes.active, mask_of(notes.fresh), notes.onset, notes.seed,
            69.0F, 0.0F,       notes.slept,        false};
    }

    /// Runs the modulators that the part shares, and finds the effects' values.
    void control_part(const Tick& tick) {
        const auto moving = std::span(settings().moving).subspan(first_effect_.index);
        const bool effects_move = std::ranges::any_of(moving, std::identity());
        if (effects_move || effects_moved_ || chain_.matrix.needs_part(controls_)) {
            chain_.matrix.run_part(view(tick, groups_), part(), newest_, controls_);
            for (std::size_t index = first_effect_.index; index < part_values_.size(); ++index) {
                part_values_[index] = first(controls_.values()[index]);
            }
        }
        effects_moved_ = effects_move;
    }

    void render_voices(const Tick& tick, Report& report) {
        std::size_t ended = 0;
        for (int group = 0; group < groups_in_use_; ++group) {
            Notes& notes = notes_[group];
            if (notes.active == 0) continue;
            Amplifier::Outcome outcome = chain_.render(view(tick, group), notes, controls_);
            notes.fresh = notes.struck = notes.lifted = 0;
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
    std::vector<Notes> notes_;  ///< For each group, then for the part.
    std::vector<int> ended_;
    std::vector<float> part_values_;
    std::array<EffectSlot, 3> effects_;
    Knob first_effect_ = Scope("distortion")("shape");  ///< The effects' parameters are the last.
    int groups_in_use_ = 0;
    int newest_ = -1;
    bool heard_ = false;  ///< Something sounds on from the last tick, so changes have to glide.
    bool effects_moved_ = false;
};

std::unique_ptr<Instrument> make_instrument(const InstrumentPlan& plan) {
    return std::make_unique<VectorInstrument>(plan);
}

RUMORE_KERNEL_END

namespace rumore::RUMORE_TARGET {
std::unique_ptr<Instrument> make_instrument(const InstrumentPlan& plan) { return HWY_NAMESPACE::make_instrument(plan); }
}  // namespace rumore::RUMORE_TARGET
