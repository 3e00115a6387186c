#pragma once

#include "core/bank/instrument.h"
#include "core/dsp/gain.h"
#include "core/notes/sequencer.h"

namespace rumore {

/// What a part needs from the engine around it.
class Stage {
public:
    explicit Stage(int voices) : pool(voices) {}
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    virtual ~Stage() = default;

    /// The instrument will not be touched again, and can be freed off the audio thread.
    virtual void retire(Instrument& instrument) = 0;

    VoicePool pool;
    TuningTable tuning;
    Tick tick;
    std::uint64_t resets = 0;
};

/// One of the sixteen: a keyboard, a sequencer, the patch that they play, and older patches that still ring.
class Part {
public:
    Part(int number, std::uint32_t seed, Stage& stage)
        : stage_(stage), keyboard_(number, seed, stage.pool, stage.tuning), sequencer_(keyboard_) {}

    void load(Instrument& instrument, int offset);

    void handle(const event::NoteOn& note, int offset);
    void handle(const event::NoteOff& off, int offset);
    void handle(const event::SetParameter& change, int offset);
    void handle(const event::ChannelControl& change, int offset);
    void handle(const event::NoteControl& change, int offset);
    void handle(const event::PartMix& mix, int offset);
    void handle(const event::Drone& drone, int offset);
    void handle(const event::Sequencer& command, int offset);
    void panic(int offset);
    void retune() { keyboard_.retune(); }

    /// Plays the sequencer's steps up to this frame of the tick.
    void catch_up(int offset);

    /// Adds a tick to `sum`.
    void render(StereoRow& sum);

    [[nodiscard]] bool loaded() const { return count_ > 0; }
    [[nodiscard]] bool silent() const;

private:
    struct Layer {
        Instrument* instrument = nullptr;
        Gain gain;
    };

    /// The current patch, two that ring, and some that fade.
    static constexpr std::size_t kMostLayers = 6;

    [[nodiscard]] std::span<Layer> layers() { return {layers_.data(), count_}; }
    [[nodiscard]] Instrument& current() const { return *layers_[count_ - 1].instrument; }
    [[nodiscard]] Playing playing(int offset) const;
    void retire_finished();
    void retire(std::size_t index);
    void share_controls();

    Stage& stage_;
    Keyboard keyboard_;
    Sequencer sequencer_;
    Knob mode_ = Scope("voice")("mode"), polyphony_ = Scope("voice")("polyphony");
    std::array<Layer, kMostLayers> layers_{};  ///< Oldest first.
    std::size_t count_ = 0;
    event::Drone drone_;
    Gain left_;
    Gain right_;
    bool heard_ = false;
};

}  // namespace rumore
