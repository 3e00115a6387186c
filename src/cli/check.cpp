#include "cli/arguments.h"
#include "cli/check_sounds.h"
#include "core/patch/json.h"
#include "core/patch/patch_file.h"
#include "daemon/offline.h"
#include "daemon/start_patch.h"
#include "support/error_context.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

/// A source beside a kit's zones looks like a layer, but is not one.
void warn_of_unheard_sources(const Patch& kit) {
    for (const Parameter& parameter : parameters()) {
        if (parameter.id.ends_with("/level") && parameter.initial == 0 && kit.get(parameter.id) != 0)
            report_warning(parameter.id + ": a kit's own sources are silent; give this one a zone");
    }
}

/// A JSON file is whichever of the three kinds knows most of its keys.
std::string check_json(std::string_view bytes, const Path& path, const Config& settings) {
    const Library library(settings.data_folder());
    const Json document = to_object(parse_json(bytes, size_limit_of(bytes)));
    int as_patch = 0;
    int as_config = path.filename() == "rumore.json" || path.stem() == "config" ? 1 : 0;
    for (const auto& entry : document.items()) {
        std::string key = entry.key();
        std::ranges::replace(key, '-', '_');
        as_patch += patch_table().has_branch(key) || key == "name" || key == "description" || key == "zone" ? 1 : 0;
        as_config += std::ranges::find(options(), key, &Option::key) != options().end() || key == "programs" ? 1 : 0;
    }
    if (document.contains("parts")) {
        check_sounds(parse_scene(bytes, library.patch_finder()), settings);
        return "scene";
    }
    if (as_config > as_patch) {
        Config config;
        read_config(bytes, config);
        if (!config.patch.empty()) within("patch", [&] { find_patch(config.patch, Library(config.data_folder())); });
        return "config";
    }
    const Patch patch = read_patch(document, library.patch_finder());
    check_sounds(patch, settings);
    const std::size_t zones = patch.zones.size();
    if (zones > 0) warn_of_unheard_sources(patch);
    return zones == 0 ? "patch" : fmt::format("kit of {} zone{}", zones, zones == 1 ? "" : "s");
}

std::string check_file(const Path& path, const Config& config) {
    const std::string ending = lower_case(path.extension().string());
    if (has_sound_ending(ending)) return check_sound_file(path, config);
    const bool small = ending == ".json" || ending == ".scl" || ending == ".kbm";
    const std::string bytes = read_file(path, ending == ".json" ? kLargestDocument
                                              : small           ? kMebibyte
                                                                : Score::kLargest);
    const std::string start = decode_text(std::string_view(bytes).substr(0, 256));
    if (!small && !trim(start).starts_with('{') && !trim(start).starts_with("//")) {
        const Score score = Score::parse(bytes, path);
        rehearse(score, config, first_scene());
        check_sounds(score, config);
        return "score";
    }
    return in_context(path.string(), [&]() -> std::string {
        if (ending == ".scl") return fmt::format("scale of {} notes", parse_scale(bytes).cents.size());
        if (ending == ".kbm") return fmt::format("keyboard map of {} keys", parse_key_map(bytes).size);
        return check_json(bytes, path, config);
    });
}

int check(const Arguments& arguments) {
    Config config;
    arguments.apply_to(config);
    int status = 0;
    for (const std::string& file : arguments.all("files")) {
        try {
            fmt::print("{}: ok ({})\n", printable(file, 1000), check_file(file, config));
        } catch (const Error& error) {
            fmt::print(stderr, "{}\n", printable(error.what(), 2000));
            status = 1;
        }
    }
    return status;
}

}  // namespace

Subcommand check_command() {
    return {"check", "Find the errors in patches, scenes, configs, scores, sounds and Scala files",
            with_options({{"files", "FILE...", "The files", true}}, {"data_dir", "sound_memory"}), check};
}

}  // namespace rumore::cli
