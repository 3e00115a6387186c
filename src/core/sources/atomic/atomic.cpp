// After Kristoffer Jensen, "Atomic noise": random values, pulses, sines, and the Gaussian atoms that span all three.
#include "core/dsp/lanes.h"
#include "core/sources/atomic/atoms.h"
#include "core/sources/atomic/cymbal.h"
#include "core/sources/atomic/dice.h"
#include "core/sources/atomic/freeze_buffer.h"
#include "core/sources/atomic/grains.h"
#include "core/sources/source.h"

RUMORE_KERNEL_BEGIN

class Atomic final : public Source {
public:
    Atomic(int groups, SourceMemory& memory)
        : strip_(scope_, groups),
          atoms_(groups, memory),
          cymbal_(groups, memory.atomic),
          grains_(groups, memory),
          freeze_buffers_(static_cast<std::size_t>(groups) * kLanes, FreezeBuffer(memory.atomic)),
          states_(groups) {}

    void render(const Voices& voices, Mix& mix) override {
        if (!strip_.on(voices.settings)) return;
        State& state = states_[voices];
        const Strip::Pass pass = strip_.begin(voices);
        const AtomicControls controls = knobs_.read(voices, pass);
        const auto freeze = voices.settings.choice<atomic::Freeze>(freeze_);
        const bool frozen = freeze != atomic::Freeze::Off;
        const int sides = state.sides.use(knobs_.stereo(voices), voices);

        const bool new_sound = controls.mode == atomic::Mode::Grains && grains_.sound_changed(voices);
        const bool changed =
            std::exchange(state.mode, controls.mode) != controls.mode || state.frozen != frozen || new_sound;
        state.frozen = frozen;
        const LaneSet fresh = changed ? voices.active : voices.active & lanes_of(pass.fresh);
        for (LaneSet lanes = fresh; lanes != 0;) {
            const int voice = controls.first_voice + pop_lane(lanes);
            stop(voice);
            freeze_buffers_[voice].start(knobs_.stereo(voices) ? 2 : 1);
        }

        StereoBlock audio;
        if (controls.mode == atomic::Mode::Dice && !frozen) {
            state.dice.render(controls, mask_of(fresh), mask_of(voices.active), sides, audio);
        } else {
            AtomicRows rows;
            for (int side = 0; side < sides; ++side) clear(rows[side]);
            if (frozen) {
                const Vec period =
                    freeze == atomic::Freeze::Note ? 1.0F / controls.pitch : voices[freeze_time_] * controls.rate;
                repeat(voices, controls, period, fresh, sides, rows);
            } else {
                generate(voices, controls, fresh, voices.active, sides, rows);
            }
            for (int side = 0; side < sides; ++side) rows_to_block(rows[side], audio[side], voices.fold);
        }
        mix.add(audio.data(), sides, pass.fader);
    }

    void stop(int voice) override {
        atoms_.stop(voice);
        cymbal_.stop(voice);
        grains_.stop(voice);
        freeze_buffers_[voice].release();
    }

private:
    struct State {
        Dice dice;
        Channels<Stateless> sides;
        atomic::Mode mode;
        bool frozen;
    };

    void generate(const Voices& voices, const AtomicControls& controls, LaneSet fresh, LaneSet running, int sides,
                  AtomicRows& rows) {
        if (controls.mode == atomic::Mode::Cymbal) {
            cymbal_.render(controls, fresh, running, sides, rows);
        } else if (controls.mode == atomic::Mode::Grains) {
            grains_.render(voices, controls, fresh, running, sides, rows);
        } else if (controls.mode == atomic::Mode::Dice) {
            StereoBlock audio;
            states_[voices].dice.render(controls, mask_of(fresh), mask_of(running), sides, audio);
            for (int side = 0; side < sides; ++side) {
                for (int frame = 0; frame < kTick; ++frame) {
                    for (int lane = 0; lane < kLanes; ++lane) rows[side][lane][frame] = audio[side][frame][lane];
                }
            }
        } else {
            atoms_.render(controls, voices.tick.thinning, fresh, running, sides, rows);
        }
    }

    /// A voice's generator runs only while its freeze buffer is being extended, and resumes where it paused.
    void repeat(const Voices& voices, const AtomicControls& controls, Vec period, LaneSet fresh, int sides,
                AtomicRows& rows) {
        FreezeBuffer* const buffers = &freeze_buffers_[controls.first_voice];
        LaneSet recording = 0;
        for (LaneSet lanes = voices.active; lanes != 0;) {
            const int lane = pop_lane(lanes);
            if (buffers[lane].needs_recording(period[lane])) recording |= 1U << lane;
        }
        if (recording != 0) generate(voices, controls, fresh, recording, sides, rows);
        for (LaneSet lanes = voices.active; lanes != 0;) {
            const int lane = pop_lane(lanes);
            if ((recording >> lane & 1U) != 0) buffers[lane].record(lane, rows);
            buffers[lane].play(period[lane], controls.rate, sides, lane, rows);
        }
    }

    Scope scope_{"atomic"};
    Knob freeze_ = scope_("freeze"), freeze_time_ = scope_("freeze_time");
    AtomicKnobs knobs_{scope_};
    Strip strip_;
    Atoms atoms_;
    Cymbal cymbal_;
    Grains grains_;
    std::vector<FreezeBuffer> freeze_buffers_;
    PerGroup<State> states_;
};

std::unique_ptr<Source> make_atomic(int groups, SourceMemory& memory) {
    return std::make_unique<Atomic>(groups, memory);
}

RUMORE_KERNEL_END
