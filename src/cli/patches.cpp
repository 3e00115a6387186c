#include "cli/arguments.h"
#include "core/patch/json.h"
#include "core/patch/patch_file.h"
#include "store/library.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

int patches(const Arguments& arguments) {
    Config config = load_config(arguments.text("--config"));
    arguments.apply_to(config);
    const Library library(config.data_folder());
    Json list = Json::array();
    for (const std::string& name : library.list(kPatches)) {
        Json entry{{"name", name}, {"factory", file_stamp(library.path_of(kPatches, name)) == 0}};
        std::string words;
        try {
            const Patch patch = parse_patch(library.read(kPatches, name).bytes, library.patch_finder());
            entry.update({{"title", patch.name},
                          {"description", words = patch.description},
                          {"tags", patch.tags},
                          {"macro_names", patch.macro_names}});
        } catch (const Error& error) {
            entry["error"] = error.what();
            words = std::string("BROKEN: ") + error.what();
        }
        if (!arguments.has("--json")) fmt::print("{:<28} {}\n", name, printable(words));
        list.push_back(entry);
    }
    if (arguments.has("--json")) fmt::print("{}\n", json_text(list));
    return 0;
}

}  // namespace

Subcommand patches_command() {
    return {"patches", "List the factory's patches and yours", with_options({json_flag(), config_flag()}, {"data_dir"}),
            patches};
}

}  // namespace rumore::cli
