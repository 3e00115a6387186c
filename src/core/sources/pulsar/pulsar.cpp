// After Wilmering, Rehaag and Dupke, "Pulsar Synthesis Revisited: Considerations for a MIDI Controlled Synthesiser":
// four trains of pulsarets, whose length is independent of their rate.
#include "core/dsp/sinc.h"
#include "core/sources/pulsar/train.h"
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
        if (edits_ != voices.settings.edits) {
            edits_ = voices.settings.edits;
            for (PulsarTrain& train : trains_) train.read(voices.settings);
        }
        Group& group = groups_[voices];
        const PulsarTrain::Context context{voices, check_calm(voices, group), group.lists, group.overlap_add, sounds_,
                                           *cache_};
        const bool stereo =
            std::ranges::any_of(trains_, [&](const PulsarTrain& train) { return train.on() && train.stereo(voices); });
        const int channels = group.channels.use(stereo, voices);
        group.overlap_add.set_channels(channels);
        group.lists.faders.motion = FaderMotion::Still;
        bool sounding = false;
        for (int number = 0; number < pulsar::kTrains; ++number) {
            if (trains_[number].on()) {
                sounding = true;
                memory_.skipped_grains += trains_[number].advance(context, number, group.trains[number]);
            } else if (!context.calm) {
                silence(group, number);
            }
        }
        if (!sounding) {
            if (!context.calm) group.overlap_add.remove_voices(voices.active);
            return;
        }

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
    struct Group {
        Vec key;  ///< These five: as in the last tick.
        Vec detune;
        std::uint64_t tick;
        std::uint64_t edits;
        LaneSet active;
        Channels<Stateless> channels;
        std::array<PulsarTrain::State, pulsar::kTrains> trains;
        OverlapAdd overlap_add;
        PulsaretLists lists;
    };

    static HWY_INLINE bool check_calm(const Voices& voices, Group& group) {
        const bool unbroken = group.tick + 1 == voices.tick.number;
        const bool calm =
            unbroken && group.edits == voices.settings.edits && group.active == voices.active && !voices.jumped &&
            !any(mask_of(voices.active) & (voices.fresh | (group.key != voices.key) | (group.detune != voices.detune)));
        group.tick = voices.tick.number;
        if (calm) return true;
        group.overlap_add.remove_voices(group.active & (unbroken ? lanes_of(voices.fresh) | ~voices.active : ~0U));
        group.key = voices.key;
        group.detune = voices.detune;
        group.edits = voices.settings.edits;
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
        const int sides = group.lists.faders.motion == FaderMotion::Traced ? 2 : channels;
        for (int side = 0; side < sides; ++side) clear(rows[side]);
        group.overlap_add.take_tick(voices.active, rows);
        std::array<Line, 2> offsets{{{0.0F, 0.0F}, {0.0F, 0.0F}}};
        bool offset = false;
        for (int number = 0; number < pulsar::kTrains; ++number) {
            PulsarTrain::State& state = group.trains[number];
            if (!trains_[number].on() || !state.dc.on()) continue;
            offset = true;
            state.dc.advance(voices.fresh, state.speed, group.lists.faders, number, offsets, rows);
        }
        if (!group.lists.empty()) group.lists.render(channels, sounds_, *cache_, rows);
        for (int channel = 0; channel < channels; ++channel) {
            Block& block = audio[channel];
            rows_to_folded(rows[channel], block, voices.fold);
            if (offset) each_vector(voices.fold, offsets[channel], [&](int at, Vec mean) { block[at] -= mean; });
        }
    }

    std::uint64_t edits_ = 0;
    SourceMemory& memory_;
    std::shared_ptr<pulsar::PieceCache> cache_;
    PerGroup<Group> groups_;
    std::array<PulsarTrain, pulsar::kTrains> trains_;
    SoundsByTrain sounds_;
    TrackDeviations deviations_;
};

std::unique_ptr<Source> make_pulsar(int groups, SourceMemory& memory) {
    return std::make_unique<Pulsar>(groups, memory);
}

RUMORE_KERNEL_END
