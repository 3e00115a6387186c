// After Wilmering, Rehaag and Dupke, "Pulsar Synthesis Revisited: Considerations for a MIDI Controlled Synthesiser":
// four trains of pulsarets, whose length is independent of their rate.
#include "core/sources/pulsar/train.h"
#include "core/sources/source.h"

RUMORE_KERNEL_BEGIN

class Pulsar final : public Source {
public:
    Pulsar(int groups, SourceMemory& memory)
        : trains_(Scope("").each<PulsarTrain, pulsar::kTrains>("pulsar", groups)), memory_(memory), channels_(groups) {}

    void render(const Voices& voices, Mix& mix) override {
        bool sounding = false;
        bool stereo = false;
        for (PulsarTrain& train : trains_) {
            if (!train.on(voices.settings)) continue;
            sounding = true;
            memory_.skipped_grains += train.advance(voices, tables_);
            stereo |= train.stereo(voices.settings) && !voices.centred;
        }
        if (!sounding) return;

        const int channels = channels_[voices].use(stereo, voices);
        VoiceRows rows;
        for (int channel = 0; channel < channels; ++channel) clear(rows[channel]);
        for (PulsarTrain& train : trains_) {
            if (train.on(voices.settings)) train.add_to_rows(voices, channels, tables_, rows);
        }
        // The trains have set their own levels, so the first source of a voice can write straight into the mix.
        StereoBlock scratch;
        StereoBlock& audio = mix.channels == 0 ? mix.blocks : scratch;
        for (int channel = 0; channel < channels; ++channel) rows_to_block(rows[channel], audio[channel]);
        for (PulsarTrain& train : trains_) {
            if (train.on(voices.settings)) train.remove_dc(voices, channels, audio);
        }
        if (mix.channels == 0) {
            mix.channels = channels;
        } else {
            mix.add(audio.data(), channels, {{1.0F, 0.0F}, {1.0F, 0.0F}, false});
        }
    }

private:
    std::array<PulsarTrain, pulsar::kTrains> trains_;
    ShapeTables tables_;
    SourceMemory& memory_;
    PerGroup<Channels<Stateless>> channels_;
};

std::unique_ptr<Source> make_pulsar(int groups, SourceMemory& memory) {
    return std::make_unique<Pulsar>(groups, memory);
}

RUMORE_KERNEL_END
