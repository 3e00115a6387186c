#include "cli/arguments.h"
#include "store/bundle.h"

namespace rumore::cli {
namespace {

/// A patch, unless only a scene has the name.
FilePlace place_to_export(const Library& library, const std::string& name, bool scene) {
    const auto exists = [&](const FileKind& kind) {
        return library.own_file(kind, name) || Library::factory_file(kind, name);
    };
    return FilePlace::of(scene || (!exists(kPatches) && exists(kScenes)) ? kScenes.folder : kPatches.folder, name);
}

int export_files(const Arguments& arguments) {
    Config config = load_config(arguments.text("--config"));
    arguments.apply_to(config);
    const Library library(config.data_folder());
    const FilePlace place = place_to_export(library, arguments.text("name"), arguments.has("--scene"));
    const bool named = arguments.has("--output");
    const Path output = named ? arguments.text("--output") : Path(place.name).filename().string() + ".zip";
    if (std::error_code ignored; std::filesystem::exists(output, ignored)) {
        if (!named) throw Error("{} is there already; -o FILE names another, or overwrites it", output.string());
        if (file_stamp(output) == 0) throw Error("cannot write {}: it is not a file", output.string());
    }
    for (const std::string& name : export_bundle(library, place, output)) fmt::print("{}\n", name);
    fmt::print("exported to {}\n", printable(output.string(), 1000));
    return 0;
}

}  // namespace

Subcommand export_command() {
    return {"export", "Pack a patch or a scene, with the sounds that it needs, into one ZIP file",
            with_options({{"name", "NAME", "The patch or scene, as it is loaded", true},
                          {"-o,--output", "FILE", "The archive (NAME.zip)"},
                          {"--scene", "", "The scene, if a patch has the same name"},
                          config_flag()},
                         {"data_dir"}),
            export_files};
}

}  // namespace rumore::cli
