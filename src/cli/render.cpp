#include <unistd.h>

#include <cmath>
#include <csignal>

#include "cli/arguments.h"
#include "daemon/offline.h"
#include "daemon/start_patch.h"
#include "io/audio/sound_file.h"
#include "store/song.h"
#include "support/clock.h"
#include "support/log.h"

namespace rumore::cli {
namespace {

constexpr double kLongestTail = 30;
/// Frames between looks at whether the sound has ended. It is fixed, so that the length is the same at any buffer size.
constexpr std::uint64_t kStride = 1024;
constexpr std::size_t kWriteFrames = 16384;
/// A render has no deadline, so sixteen parts' tails need not give way to new notes.
constexpr int kSongVoices = 128;

volatile std::sig_atomic_t interrupted = 0;

class ProgressBar {
public:
    explicit ProgressBar(double seconds) : total_(std::max(seconds, 1e-9)) {}
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar() {
        if (shown_) std::fputs("\r\033[K", stderr);
    }

    void show(double seconds) {
        if (!shown_ || steady_seconds() < next_) return;
        next_ = steady_seconds() + 0.1;
        const double share = std::min(seconds / total_, 1.0);
        fmt::print(stderr, "\r[{:<40}] {:3.0f}%  {:.0f} s", std::string(static_cast<std::size_t>(40 * share), '#'),
                   100 * share, seconds);
    }

private:
    double total_;
    bool shown_ = isatty(STDERR_FILENO) != 0;
    double next_ = 0;
};

class Render {
public:
    Render(Synth& engine, Offline& player, std::uint64_t buffer, int pairs, SoundReader* input)
        : engine_(engine), player_(player), buffer_(buffer), pairs_(pairs), input_(input) {}

    /// With no `length`, until the tails end.
    void run(std::optional<std::uint64_t> length, SoundWriter& writer, ProgressBar& progress) {
        std::vector<float> audio(2 * pairs_ * kWriteFrames);
        std::size_t filled = 0;
        for (std::uint64_t end = 0; (end = stride_end(length)) > frame_;) {
            while (frame_ < end) filled += play(std::min(buffer_, end - frame_), &audio[filled]) * 2 * pairs_;
            if (filled < audio.size()) continue;
            writer.write(std::span(audio).first(std::exchange(filled, 0)));
            progress.show(seconds(frame_));
            if (interrupted != 0) throw Error("interrupted");
        }
        writer.write(std::span(audio).first(filled));
    }

private:
    [[nodiscard]] double seconds(std::uint64_t frames) const {
        return static_cast<double>(frames) / engine_.settings.rate;
    }

    [[nodiscard]] std::uint64_t stride_end(std::optional<std::uint64_t> length) const {
        if (length) return std::min(frame_ + kStride, *length);
        if (player_.next_time() || seconds(frame_) <= player_.now()) return frame_ + kStride;
        if (engine_.status().silent) return frame_;
        return std::min(frame_ + kStride,
                        static_cast<std::uint64_t>((player_.now() + kLongestTail) * engine_.settings.rate));
    }

    std::uint64_t play(std::uint64_t frames, float* output) {
        player_.advance(seconds(frame_ + frames + Engine::kLookahead + 1));
        // A crowd of events is fed in as the engine makes room.
        if (!engine_.sender.maintain()) frames = 1;
        if (input_ != nullptr) input_->read(std::span(heard_).first(frames));
        engine_.renderer.process(input_ != nullptr ? heard_.data() : nullptr,
                                 InterleavedBuffers(output, pairs_).buffers(), frames);
        frame_ += frames;
        return frames;
    }

    Synth& engine_;
    Offline& player_;
    std::uint64_t buffer_;
    int pairs_;
    SoundReader* input_;
    std::array<float, kStride> heard_{};
    std::uint64_t frame_ = 0;
};

int render(const Arguments& arguments) {
    Config config;
    arguments.apply_to(config);
    log::set_level(config.log_level);
    const double duration = arguments.number("--duration", 0, Score::kLongestSeconds, -1);
    const Path output = arguments.text("--output");
    try {
        SoundWriter::format_of(output);
    } catch (const Error& error) {
        throw UsageError(error.what());
    }

    Library library(config.data_folder());
    Scene scene = first_scene();
    if (!config.patch.empty()) impose(find_patch(config.patch, library), scene);
    Score score = Score::read(arguments.text("score"));
    config.gm = config.gm || (!config.never_gm && asks_for_general_midi(score));
    if (config.gm) arrange_song(score);
    if (config.gm && !config.flagged("voices")) config.voices = kSongVoices;
    rehearse(score, config, scene);
    const int rate = static_cast<int>(config.rate);
    const int pairs = static_cast<int>(config.outputs);
    std::optional<SoundReader> input;
    if (!config.input.empty()) input.emplace(config.input, rate);

    Synth engine({rate, static_cast<int>(config.voices), static_cast<std::uint32_t>(config.seed)});
    Offline player(score, config, library, scene, &engine);
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { interrupted = 1; });
    PendingFile file(output);
    SoundWriter writer(file.descriptor(), output, rate, false, 2 * pairs);
    const double expected = duration >= 0 ? duration : score.entries.empty() ? 0 : score.entries.back().time;
    if (expected * rate > static_cast<double>(writer.room()))
        throw Error("{}: {} s is more than a .wav can hold; use .flac", output.string(), expected);
    ProgressBar progress(expected);
    Render(engine, player, static_cast<std::uint64_t>(config.buffer), pairs, input ? &*input : nullptr)
        .run(duration >= 0 ? std::optional<std::uint64_t>(std::llround(duration * rate)) : std::nullopt, writer,
             progress);
    writer.close();
    file.commit(false);

    const EngineStatus status = engine.status();
    if (status.skipped_grains > 0)
        log::warn("{} atoms or pulsarets were skipped for want of room", status.skipped_grains);
    if (status.resets > 0) log::warn("{} voices or effects went non-finite and were reset", status.resets);
    if (status.dropped_events > 0)
        log::warn("{} events were dropped: too many fell on one moment", status.dropped_events);
    return 0;
}

}  // namespace

Subcommand render_command() {
    return {"render", "Render a MIDI file or a text score to a sound file",
            with_options({{"score", "SCORE", "A Standard MIDI File or a text score; - is standard input", true},
                          {"-o,--output", "FILE", "A .wav (32-bit float), .flac or .ogg", true},
                          {"--duration", "SECONDS", "Exactly this long; otherwise until the tails end"},
                          {"--input", "FILE", "A sound file as the input, for Delia and for grains"},
                          no_gm_flag()},
                         {"patch", "gm", "rate", "buffer", "outputs", "voices", "seed", "sound_memory", "data_dir",
                          "log_level"}),
            render};
}

}  // namespace rumore::cli
