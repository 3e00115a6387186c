#include "cli/arguments.h"
#include "store/bundle.h"

namespace rumore::cli {
namespace {

void print_report(const ImportReport& report) {
    for (const ImportReport::File& file : report.files) fmt::print("{:<10} {}\n", file.outcome, file.place.path());
    for (const std::string& name : report.skipped) fmt::print("{:<10} {}\n", "skipped", name);
    for (const std::string& name : report.missing_sounds)
        fmt::print(stderr, "rumore: the sound {} is missing, so what plays it is silent\n", in_quotes(name));
}

int import_files(const Arguments& arguments) {
    if (arguments.has("--replace") && arguments.has("--keep-both"))
        throw UsageError("give --replace or --keep-both, not both");
    const OnConflict on_conflict = arguments.has("--replace")     ? OnConflict::Replace
                                   : arguments.has("--keep-both") ? OnConflict::KeepBoth
                                                                  : OnConflict::Refuse;
    Config config = load_config(arguments.text("--config"));
    arguments.apply_to(config);
    Library library(config.data_folder());
    const Path input = arguments.text("file");
    if (file_stamp(input) == 0) throw Error("{}: there is no such file", input.string());
    try {
        const ImportReport report = import_bundle(library, input, input.filename(), on_conflict);
        if (arguments.has("--json")) {
            fmt::print("{}\n", report.json());
            return 0;
        }
        print_report(report);
        fmt::print("imported into {}\n", printable(library.folder().string(), 1000));
        return 0;
    } catch (const Error& error) {
        const auto* refusal = dynamic_cast<const FileRefusal*>(&error);
        const bool conflict = refusal != nullptr && refusal->cause == FileRefusal::Cause::Exists;
        throw Error(
            "{}: {}{}", input.string(), error.what(),
            conflict ? "; --keep-both gives the new ones other names, and --replace moves yours to the trash" : "");
    }
}

}  // namespace

Subcommand import_command() {
    return {"import", "Unpack an exported patch or scene into the data folder",
            with_options({{"file", "FILE", "An archive; or one patch, scene, tuning or sound", true},
                          {"--keep-both", "", "Give another name to what differs from a file of yours"},
                          {"--replace", "", "Move such a file of yours to the trash"},
                          json_flag(),
                          config_flag()},
                         {"data_dir"}),
            import_files};
}

}  // namespace rumore::cli
