// One libFuzzer target for each parser. RUMORE_FUZZ names the one to run. An Error is the right answer to bad input;
// anything else that is thrown, and anything that the sanitizers see, is a bug.
#include <cmath>

#include "core/patch/patch_file.h"
#include "daemon/offline.h"
#include "io/osc/codec.h"
#include "io/osc/framing.h"
#include "session/pattern.h"
#include "store/patch_info.h"
#include "store/sound_decoder.h"
#include "support/log.h"

using namespace rumore;

namespace {

std::span<const std::uint8_t> as_bytes(std::string_view input) {
    return {reinterpret_cast<const std::uint8_t*>(input.data()), input.size()};
}

void require(bool holds) {
    if (!holds) std::abort();
}

/// Through the controller, with no engine and no disk.
void play(const Score& score) {
    static const Config config;
    static const Scene scene;
    Library library("/nonexistent", true);
    Offline(score, config, library, scene, nullptr).advance(HUGE_VAL);
}

void packet(std::string_view input) {
    for (const osc::Batch& batch : osc::decode(as_bytes(input)).batches) {
        for (const Command& command : batch.commands)
            require(osc::decode(osc::encode(command)).batches.at(0).commands.at(0).address == command.address);
    }
}

void framing(std::string_view input) {
    osc::Framing reader;
    reader.feed(as_bytes(input), [&](std::span<const std::uint8_t> frame) {
        Bytes stream;
        reader.wrap(frame, stream);
        require(stream.size() > frame.size());
    });
}

void pattern(std::string_view input) {
    const std::string_view address = input.substr(0, input.find('\n'));
    const bool matched = Pattern(input.substr(std::min(address.size() + 1, input.size()))).matches(address);
    require(!matched || address.size() < 64);
}

void midi_bytes(std::string_view input) {
    Score score = Score::parse("0 /master/clock midi\n0 /midi/learn /cloud/spread pickup\n", "midi");
    score.entries.push_back(
        {0, static_cast<std::uint32_t>(score.bytes.size()), static_cast<std::uint32_t>(input.size()), 0});
    score.bytes += input;
    play(score);
}

void scala(std::string_view input) {
    const std::size_t middle = std::min(input.find('|'), input.size());
    const Scale scale = parse_scale(input.substr(0, middle));
    pitches_of(scale, middle < input.size() ? parse_key_map(input.substr(middle + 1)) : KeyMap());
}

/// What is read can be written and read again, unchanged.
void patch(std::string_view input) {
    PatchInfo info;
    read_patch_words(input, info);
    const Patch read = parse_patch(input);
    require(parse_patch(patch_text(read)) == read);
}

/// The input is a kit and, after a bar, the patch that any name in it stands for.
void kit(std::string_view input) {
    const std::size_t bar = std::min(input.find('|'), input.size());
    const Patch read = parse_patch(input.substr(0, bar), [&](const std::string& /*name*/) {
        return std::string(input.substr(std::min(bar + 1, input.size())));
    });
    require(read.zones.size() <= kMostZones && parse_patch(patch_text(read)) == read);
    for (const Zone& zone : read.zones) require(zone.patch.zones.empty() && zone.constrained() == ZoneSettings(zone));
}

void scene(std::string_view input) {
    const Scene read = parse_scene(input);
    require(parse_scene(scene_text(read)).tuning.pitches().size() == read.tuning.pitches().size());
}

void config(std::string_view input) {
    Config settings;
    read_config(input, settings);
}

/// The chunks that we parse, and then libsndfile on what we make of them.
void sound(std::string_view input) {
    const SoundLayout layout = find_sound_layout(SoundBytes(input));
    require(layout.start + layout.length <= input.size());
    // The decoders of other formats are not ours to fuzz.
    if (layout.header.empty()) return;
    SoundDecoder decoder{SoundBytes(input)};
    const std::size_t most = decoder.bytes_needed();
    if (most > kMebibyte) return;
    const Sound read = decoder.decode().sound;
    require(read.cycles() > 0 && read.bytes() <= most);
    require(std::ranges::all_of(read.samples, [](float sample) { return std::isfinite(sample); }));
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto target = std::map<std::string, void (*)(std::string_view)>{
        {"packet", packet},
        {"framing", framing},
        {"pattern", pattern},
        {"midi_bytes", midi_bytes},
        {"midi_file", [](std::string_view input) { play(Score::parse(input, "a.mid")); }},
        {"score", [](std::string_view input) { play(Score::parse(input, "a.txt")); }},
        {"scala", scala},
        {"patch", patch},
        {"kit", kit},
        {"scene", scene},
        {"sound", sound},
        {"config", config}}.at(environment("RUMORE_FUZZ"));
    log::set_level("off");
    try {
        target({reinterpret_cast<const char*>(data), size});
    } catch (const Error&) {
        return 0;
    }
    return 0;
}
