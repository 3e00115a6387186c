#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "rumore/events.h"
#include "rumore/patch.h"

namespace rumore {

struct EngineSettings {
    int rate = 48000;  ///< 8,000 to 192,000 frames a second.
    int voices = 64;   ///< 1 to 1,024, shared by all parts.
    std::uint32_t seed = 1;
};

struct EngineStatus {
    std::uint64_t frames = 0;  ///< Given out so far.
    int voices = 0;            ///< Sounding now.
    bool silent = true;        ///< No voice sounds, no sequencer runs, no event waits, and the tails have ended.
    std::uint64_t stolen_voices = 0;
    std::uint64_t shed_voices = 0;     ///< Faded out by the overload governor.
    std::uint64_t skipped_grains = 0;  ///< Atoms and pulsarets left out for want of room or time.
    std::uint64_t resets = 0;          ///< Voices and effects that went non-finite.
    std::uint64_t dropped_events = 0;  ///< Given up while nothing was rendering.
    std::uint64_t late_events = 0;     ///< Took effect after their frame, which was not 0.
};

/// The synthesiser. One thread, "control", tells it what to play, and one, "audio", renders. They may be the same.
class Engine {
public:
    /// The engine renders up to this far ahead of what it has given out. To land on its frame, an event must be sent
    /// before `process` is asked for the frame that lies this far before it.
    static constexpr std::uint64_t kLookahead = 96;

    /// Throws std::invalid_argument for settings out of range, or a RUMORE_SIMD that this machine lacks.
    explicit Engine(const EngineSettings& settings);
    ~Engine();
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;

    /// Control thread. Gives a part a new patch; notes that are sounding finish with the old one.
    /// A part is silent until it has one.
    void load(int part, const Patch& patch, std::uint64_t frame = 0);

    /// Control thread. Puts `zones` in the place of `count` of the part's zones from `first`, so it can add, remove or
    /// replace. The other zones play on untouched, and the notes of those that leave finish. Send a part's loads and
    /// replacements in the order of their frames. Throws std::invalid_argument for zones that are not there.
    void replace_zones(int part, int first, int count, std::span<const Zone> zones, std::uint64_t frame = 0);

    /// Control thread. Never waits: what the queue cannot take is kept for `maintain`.
    /// A change that turns on a source or an effect which the patch did not use builds it here.
    void send(const Event& event);

    /// Control thread. Gives the engine the sound that patches call `name`, or replaces it, even under a note.
    /// The samples are mono and are copied; none takes the sound away. `cycle_length` marks a wavetable, and 0 decides
    /// by the length. Throws std::invalid_argument unless the rate is from 1,000 to 768,000.
    void set_sound(std::string_view name, std::span<const float> samples, int rate, std::size_t cycle_length = 0);

    /// Control thread. Points a parameter such as "atomic/sound" at another sound, or with "" at none.
    /// Throws std::invalid_argument for an unknown id or part.
    void name_sound(int part, std::string_view id, std::string_view name, std::uint64_t frame = 0);
    /// The same for one of a kit's zones, which count from 0.
    void name_zone_sound(int part, int zone, std::string_view id, std::string_view name, std::uint64_t frame = 0);

    /// Control thread, several times a second. Frees patches that have rung out, and passes on the events that were
    /// kept back. Returns false while some still are.
    bool maintain();

    /// Audio thread, before the `process` call in whose frames `offset` lies. Plays MIDI on the parts that listen to it
    /// (see event::PartInput), exactly kLookahead frames later. The bytes may be any piece of a MIDI stream.
    /// Program changes and tuning dumps are left to the caller.
    void send_midi(std::span<const std::uint8_t> bytes, std::size_t offset = 0) noexcept;

    /// Audio thread. Never allocates, locks or makes a system call. `output` takes 2 · frames interleaved samples.
    /// `input` is mono, for Delia, and may be null.
    void process(const float* input, float* output, std::size_t frames) noexcept;

    /// Audio thread. The same with a buffer for each channel: left and right of the first pair, then of the second, and
    /// so on up to kOutputs pairs (see event::PartOutput). Each pair has its own limiter.
    void process_planar(const float* input, std::span<float* const> outputs, std::size_t frames) noexcept;

    /// Audio thread, live use only. Says what share of the last buffer's time went on rendering it, so that the
    /// engine can shed voices before it crackles. If this is never called, nothing is shed.
    void report_load(float load, std::size_t frames) noexcept;

    /// Any thread.
    [[nodiscard]] EngineStatus status() const;
    [[nodiscard]] const EngineSettings& settings() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// The vector target in use: "avx512", "avx2", "sse", "neon" or "scalar". Throws as the Engine's constructor does.
std::string_view simd_target();

}  // namespace rumore
