#include "core/sources/pulsar/pulsaret.h"

#include "core/sources/pulsar/sound_reader.h"

RUMORE_KERNEL_BEGIN

namespace {

/// The highest harmonic of a `pulse`, in cycles a frame.
constexpr float kPulseBand = 0.45F;

/// The two levels around a cycle's length. A smooth wave of many frames has nothing near the band's edge, and needs
/// only one.
HWY_INLINE TablePair cycle_levels(pulsar::Wave wave, float frames) {
    const pulsar::WaveTables& tables = pulsar::WaveTables::get();
    const float level =
        std::clamp(mipmap_level(pulsar::WaveTables::kLongest, frames), 0.0F, pulsar::WaveTables::kLevels - 1.001F);
    const int bright = static_cast<int>(level);
    const bool smooth = (wave == pulsar::Wave::Sine || wave == pulsar::Wave::Triangle) && frames > 48;
    // Close to a level it is read alone, which halves the work.
    const float dark_share = 2 * (level - static_cast<float>(bright)) - 0.5F;
    if (dark_share <= 0 || smooth) return TablePair(tables.of(wave, bright));
    if (dark_share >= 1) return TablePair(tables.of(wave, bright + 1));
    return {tables.of(wave, bright), tables.of(wave, bright + 1), dark_share};
}

/// The band-limited start and end of a wave that has none of its own.
HWY_INLINE TablePair gate_of(float frames) {
    const int level = static_cast<int>(mipmap_level(pulsar::WaveTables::kLongest, frames) + 1);
    return TablePair(
        pulsar::WaveTables::get().of(pulsar::Wave::Pulse, std::clamp(level, 0, pulsar::WaveTables::kLevels - 1)));
}

/// Draws the wave, and then multiplies it by the envelope.
class PulsaretDrawer {
public:
    PulsaretDrawer(const Pulsaret& pulsaret, const pulsar::TrainSounds& sounds, Bandwidth bandwidth,
                   std::span<float> frames)
        : pulsaret_(pulsaret),
          sounds_(sounds),
          frames_(frames),
          cycles_(pulsaret.shape.cycles),
          length_(1 / pulsaret.speed),
          band_(bandwidth == Bandwidth::Half ? 0.5F : 1) {}

    void draw_wave() {
        const PulsaretShape shape = pulsaret_.shape;
        const float cycle = length_ / cycles_;
        if (shape.wave == pulsar::Wave::Sound) return repeat(SoundCycle(*sounds_.wave, pulsaret_.wave_start, cycle));
        if (shape.wave != pulsar::Wave::Pulse) return repeat(cycle_levels(shape.wave, cycle * band_));
        const TablePair gate = gate_of(length_ * band_);
        fill(gate.ringing(), [&](Vec x) {
            return pulse_wave(x * cycles_, shape.harmonics, kPulseBand * cycle * band_) * gate.read(x);
        });
    }

    void draw_modulated_wave() {
        const PulsaretShape shape = pulsaret_.shape;
        // The wave is band-limited for its highest momentary frequency, with one more sideband.
        const float depth = pulsaret_.fm_depth;
        const float cycle =
            length_ / (cycles_ * (1 + pulsaret_.fm_ratio * (2 * kPi * depth + std::min(8 * depth, 1.0F))));
        if (shape.wave == pulsar::Wave::Sine) {
            modulate([](Vec turns) { return sin_turns(turns); });
        } else if (shape.wave == pulsar::Wave::Pulse) {
            modulate([&](Vec turns) { return pulse_wave(turns, shape.harmonics, kPulseBand * cycle * band_); });
        } else if (shape.wave == pulsar::Wave::Sound) {
            const SoundCycle sound(*sounds_.wave, pulsaret_.wave_start, cycle);
            modulate([&](Vec turns) { return read_endless(sound, turns); });
        } else {
            const TablePair table = cycle_levels(shape.wave, cycle * band_);
            modulate([&](Vec turns) { return read_endless(table, turns); });
        }
    }

    void apply_envelope() {
        const pulsar::Envelope envelope = pulsaret_.shape.envelope;
        if (envelope == pulsar::Envelope::Sound) {
            const SoundReader sound(*sounds_.envelope, pulsaret_.envelope_start, length_);
            scale([&](Vec ages) { return sound(ages * pulsaret_.speed); });
        } else if (envelope != pulsar::Envelope::Rect) {
            scale([&](Vec ages) { return pulsaret_envelope(envelope, ages * pulsaret_.speed); });
        }
        if (pulsaret_.fade > 0) scale([&](Vec ages) { return pulsaret_.cut(ages); });
    }

private:
    template <class Cycle>
    HWY_INLINE void repeat(const Cycle& cycle) {
        fill(cycle.ringing(),
             [&](Vec x) { return read_cycles(cycle, x * cycles_, pulsaret_.speed * cycles_, cycles_); });
    }

    /// The modulated phase can run backwards and past both ends, so the wave is read as endless, and a gate ends it.
    template <class Wave>
    HWY_INLINE void modulate(const Wave& wave) {
        const TablePair gate = gate_of(length_ * band_);
        fill(gate.ringing(), [&](Vec x) {
            const Vec turns = x * cycles_;
            return wave(turns + pulsaret_.fm_depth * sin_turns(turns * pulsaret_.fm_ratio)) * gate.read(x);
        });
    }

    /// Writes `wave(x)`, where x runs from 0 to 1 through the pulsaret, and is silent before −`ringing`.
    template <class Wave>
    HWY_INLINE void fill(float ringing, const Wave& wave) {
        const auto ages_at = [&](int frame) { return pulsaret_.age + static_cast<float>(frame); };
        int frame = 0;
        for (; frame < std::ssize(frames_) && ages_at(frame + kLanes) <= -ringing * length_; frame += kLanes)
            store(&frames_[frame], 0.0F);
        first_ = frame;
        for (; frame < std::ssize(frames_) && ages_at(frame) < pulsaret_.end; frame += kLanes) {
            const Vec ages = ages_at(frame) + lane_numbers();
            store(&frames_[frame], only(ages < pulsaret_.end, wave(ages * pulsaret_.speed)));
        }
        last_ = frame;
        for (; frame < std::ssize(frames_); frame += kLanes) store(&frames_[frame], 0.0F);
    }

    template <class GainAt>
    HWY_INLINE void scale(const GainAt& gain_at) {
        for (int frame = first_; frame < last_; frame += kLanes)
            store(&frames_[frame],
                  load(&frames_[frame]) * gain_at(pulsaret_.age + static_cast<float>(frame) + lane_numbers()));
    }

    const Pulsaret pulsaret_;
    const pulsar::TrainSounds& sounds_;
    std::span<float> frames_;
    float cycles_, length_, band_;
    int first_ = 0;  ///< These two: the frames that are not silent.
    int last_ = 0;
};

}  // namespace

void draw_pulsaret(const Pulsaret& pulsaret, const pulsar::TrainSounds& sounds, Bandwidth bandwidth,
                   std::span<float> frames) {
    PulsaretDrawer drawer(pulsaret, sounds, bandwidth, frames);
    if (pulsaret.fm_depth > 0) {
        drawer.draw_modulated_wave();
    } else {
        drawer.draw_wave();
    }
    drawer.apply_envelope();
}

RUMORE_KERNEL_END
