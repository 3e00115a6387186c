// One libFuzzer target for each parser. RUMORE_FUZZ names the one to run. An Error is the right answer to bad input;
// anything else that is thrown, and anything that the sanitizers see, is a bug.
#include <unistd.h>

#include <cmath>
#include <fstream>

#include "core/patch/patch_file.h"
#include "daemon/offline.h"
#include "io/osc/codec.h"
#include "io/osc/framing.h"
#include "io/web/file_routes.h"
#include "session/pattern.h"
#include "session/typed_value.h"
#include "store/bundle.h"
#include "store/device_choice.h"
#include "store/patch_info.h"
#include "store/song.h"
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

void devices(std::string_view input) {
    const std::string text = DeviceChoice::parse(input).text();
    require(DeviceChoice::parse(text).text() == text);
}

void typed(std::string_view input) {
    const std::size_t row = input.empty() ? 0 : as_bytes(input)[0] * parameters().size() / 256;
    const Argument text = std::string(input.substr(input.empty() ? 0 : 1));
    for (const auto& read : std::initializer_list<std::function<double()>>{
             [&] { return typed_value(text, parameters()[row]); }, [&] { return typed_key(text); },
             [&] { return typed_seconds(text); }, [&] { return typed_share(text, 127); }}) {
        try {
            require(!std::isnan(read()));
        } catch (const Error&) {
            continue;
        }
    }
}

/// A data folder that is empty for each input. Nothing may appear beside it, and no temporary file may stay.
class ScratchLibrary {
public:
    ScratchLibrary() { std::filesystem::create_directories(library.folder()); }
    ScratchLibrary(const ScratchLibrary&) = delete;
    ScratchLibrary& operator=(const ScratchLibrary&) = delete;

    ~ScratchLibrary() {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
            require(entry.path().string().starts_with(library.folder().string()) || entry.path() == root / "input");
            require(!entry.path().filename().string().starts_with('.'));
        }
        std::filesystem::remove_all(root);
    }

    const Path root = std::filesystem::temp_directory_path() / ("rumore-fuzz-" + std::to_string(getpid()));
    Library library{root / "data"};
};

/// A line each for the method, the target and the range, and then the body.
void http(std::string_view input) {
    require(web::percent_decoded(web::percent_encoded(input)) == input);
    require(web::form_field(input, "password").value_or("").size() <= input.size());
    web::HttpRequest request;
    for (std::string* field : {&request.method, &request.target, &request.range}) *field = take_line(input);
    if (const auto range = web::parse_range(request.range, 1000))
        require(range->count <= 1000 && range->first <= 1000 - range->count);
    ScratchLibrary scratch;
    const std::shared_ptr<web::Transfer> transfer = web::file_transfer(scratch.library, request);
    if (!transfer) return;
    std::optional<web::HttpResponse> response = transfer->begin();
    if (!response) response = transfer->receive(input, true);
    if (!response) std::abort();
    const std::string head = web::header_lines(*response);
    require(head.find("\r\n\r\n") == head.size() - 4);
    std::string piece;
    transfer->read(piece, response->streamed);
    require(piece.size() == response->streamed);
}

/// What has been imported once is found unchanged the second time.
void archive(std::string_view input) {
    ScratchLibrary scratch;
    const Path file = scratch.root / "input";
    std::ofstream(file, std::ios::binary) << input;
    import_bundle(scratch.library, file, "a.json", OnConflict::Replace);
    for (const ImportReport::File& each : import_bundle(scratch.library, file, "a.json", OnConflict::KeepBoth).files)
        require(each.outcome == "unchanged");
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    static const auto target = std::map<std::string, void (*)(std::string_view)>{
        {"packet", packet},
        {"framing", framing},
        {"pattern", pattern},
        {"midi_bytes", midi_bytes},
        {"midi_file",
         [](std::string_view input) {
             Score score = Score::parse(input, "a.mid");
             if (asks_for_general_midi(score)) arrange_song(score);
             play(score);
         }},
        {"score", [](std::string_view input) { play(Score::parse(input, "a.txt")); }},
        {"scala", scala},
        {"patch", patch},
        {"kit", kit},
        {"scene", scene},
        {"sound", sound},
        {"devices", devices},
        {"typed", typed},
        {"http", http},
        {"archive", archive},
        {"config", config}}.at(environment("RUMORE_FUZZ"));
    log::set_level("off");
    try {
        target({reinterpret_cast<const char*>(data), size});
    } catch (const Error&) {
        return 0;
    }
    return 0;
}
