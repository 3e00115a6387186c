// After Wilmering, Rehaag and Dupke, "Pulsar Synthesis Revisited: Considerations for a MIDI Controlled Synthesiser":
// four trains of pulsarets, whose length is independent of their rate.
#include "core/dsp/sinc.h"
#include "core/sources/pulsar/unison.h"
#include "core/sources/pulsar/wave_tables.h"
#include "core/sources/source.h"

RUMORE_KERNEL_BEGIN

class Pulsar final : public Source {
public:
    Pulsar(int groups, SourceMemory& memory)
        : memory_(memory),
          cache_(memory.pulsaret_pieces.lock()),
          groups_(groups),
          trains_(Scope("").each<PulsarTrain, pulsar::kTrains>("pulsar", groups)) {
        if (!cache_) memory.pulsaret_pieces = cache_ = std::make_shared<pulsar::PieceCache>();
        // These are built on first use, which must not be on the audio thread.
        pulsar::WaveTables::get();
        pulsar::FilterKernels::get();
        sinc_tables();
        for (int group = 0; group < groups; ++group) groups_[group].lists.faders.deviations = &deviations_;
    }

    void render(const Voices& voices, Mix& mix) override {
        if (edits_ != voices.settings.edits) read(voices.settings);
        Group& group = groups_[voices];
        const PulsarTrain::Context context{voices, check_calm(voices, group), group.lists, group.overlap_add, sounds_,
                                           *cache_};
        const bool stereo = may_be_stereo_ && std::ranges::any_of(trains_, [&](const PulsarTrain& train) {
                                return train.on() && train.stereo(voices);
                            });
        const int channels = group.channels.use(stereo, voices);
        group.overlap_add.set_channels(channels);
        group.lists.faders.motion = FaderMotion::Still;
        if (!context.calm) each_train(kAllTrains & ~on_, [&](int number) { silence(group, number); });
        if (on_ == 0) {
            if (!context.calm) group.overlap_add.remove_voices(voices.active);
            return;
        }
        start_pulsarets(context, group);

        // The trains have set their own levels, so the first source of a voice can write straight into the mix.
        StereoBlock scratch;
        play(voices, group, channels, mix.channels == 0 ? mix.blocks : scratch);
        if (mix.channels == 0) {
            mix.channels = channels;
            mix.layout = voices.fold;
        } else {
            mix.add(scratch.data(), channels, {{1.0F, 0.0F}, {1.0F, 0.0F}, false}, voices.fold);
        }
    }

private:
    static constexpr TrainSet kAllTrains = (1U << pulsar::kTrains) - 1;

    struct Group {
        Vec key;  ///< These four: as in the last tick.
        Vec detune;
        std::uint64_t tick;
        LaneSet active;
        TrainSet with_dc;
        Channels<Stateless> channels;
        PulsarUnison::State unison;
        PulsarUnison::TrainStates trains;
        OverlapAdd overlap_add;
        PulsaretLists lists;
    };

    HWY_NOINLINE void read(const Settings& settings) {
        edits_ = settings.edits;
        on_ = 0;
        may_be_stereo_ = false;
        for (int number = 0; number < pulsar::kTrains; ++number) {
            trains_[number].read(settings);
            if (!trains_[number].on()) continue;
            on_ |= 1U << number;
            may_be_stereo_ |= trains_[number].may_be_stereo();
        }
    }

    HWY_INLINE void start_pulsarets(const PulsarTrain::Context& context, Group& group) {
        const TrainSet awake = on_ & ~group.unison.asleep;
        each_train(awake, [&](int number) { trains_[number].prepare(context, number, group.trains[number]); });
        const TrainSet stacked = unison_.start_pulsarets(context, trains_, group.trains, group.unison);
        each_train(on_ & ~stacked, [&](int number) {
            memory_.skipped_grains += trains_[number].start_due(context, number, group.trains[number]);
        });
        each_train(awake | (on_ & ~stacked), [&](int number) {
            PulsarTrain::end_tick(group.trains[number]);
            if (group.trains[number].dc.on()) group.with_dc |= 1U << number;
        });
    }

    static HWY_INLINE bool check_calm(const Voices& voices, Group& group) {
        const bool unbroken = group.tick + 1 == voices.tick.number;
        const bool calm = unbroken && !voices.stirred && !voices.jumped &&
                          !any(mask_of(voices.active) & ((group.key != voices.key) | (group.detune != voices.detune)));
        group.tick = voices.tick.number;
        if (calm) return true;
        PulsarUnison::wake(group.trains, group.unison);
        group.overlap_add.remove_voices(group.active & (unbroken ? lanes_of(voices.fresh) | ~voices.active : ~0U));
        group.key = voices.key;
        group.detune = voices.detune;
        group.active = voices.active;
        // After a gap the strips have to start afresh.
        for (PulsarTrain::State& train : group.trains) train.resting &= unbroken;
        return false;
    }

    static void silence(Group& group, int train) {
        PulsarTrain::State& state = group.trains[train];
        if (state.sounding != 0) group.lists.remove(tracks_of(train, state.sounding));
        state.sounding = 0;
        state.resting = false;
    }

    HWY_INLINE void play(const Voices& voices, Group& group, int channels, StereoBlock& audio) {
        VoiceRows rows;
        const bool traced = group.lists.faders.motion == FaderMotion::Traced;
        const bool listed = traced || group.lists.in_use;
        if (listed) {
            for (int side = 0; side < (traced ? 2 : channels); ++side) clear(rows[side]);
            group.overlap_add.take_tick(voices.active, rows);
        } else {
            group.overlap_add.take_tick(voices.active, voices.fold, audio);
        }
        std::array<Line, 2> offsets{{{0.0F, 0.0F}, {0.0F, 0.0F}}};
        const bool offset = (group.with_dc &= on_) != 0;
        each_train(group.with_dc, [&](int number) {
            PulsarTrain::State& state = group.trains[number];
            state.dc.advance(voices.fresh, state.speed, group.lists.faders, number, offsets, rows);
            if (!state.dc.on()) group.with_dc &= ~(1U << number);
        });
        if (group.lists.in_use) group.lists.render(channels, sounds_, *cache_, rows);
        for (int channel = 0; channel < channels; ++channel) {
            Block& block = audio[channel];
            if (listed) rows_to_folded(rows[channel], block, voices.fold);
            if (offset) each_vector(voices.fold, offsets[channel], [&](int at, Vec mean) { block[at] -= mean; });
        }
    }

    std::uint64_t edits_ = 0;
    TrainSet on_ = 0;
    bool may_be_stereo_ = false;
    SourceMemory& memory_;
    std::shared_ptr<pulsar::PieceCache> cache_;
    PerGroup<Group> groups_;
    PulsarUnison::Trains trains_;
    SoundsByTrain sounds_;
    PulsarUnison unison_;
    TrackDeviations deviations_;
};

std::unique_ptr<Source> make_pulsar(int groups, SourceMemory& memory) {
    return std::make_unique<Pulsar>(groups, memory);
}

RUMORE_KERNEL_END
