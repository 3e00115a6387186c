#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/arguments.h"
#include "core/patch/json.h"
#include "core/patch/patch_file.h"
#include "store/patch_info.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

int patches(const Arguments& arguments) {
    Config config = load_config(arguments.text("--config"));
    arguments.apply_to(config);
    const Library library(config.data_folder());
    Json list = Json::array();
    const std::string search = fmt::format("{}", fmt::join(arguments.all("words"), " "));
    for (const PatchInfo& info : find_patches(library, search)) {
        const std::string& name = info.name;
        Json entry{{"name", name}, {"factory", info.factory}, {"favourite", info.favourite}};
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
    if (list.empty() && !arguments.has("--json"))
        fmt::print(stderr, "rumore: no patch has {} in its name, tags or description\n", in_quotes(search));
    return 0;
}

}  // namespace

Subcommand patches_command() {
    return {"patches", "List or search the factory's patches and yours",
            with_options({{"words", "WORD...", "Only those with all of these in their name, tags or description"},
                          json_flag(),
                          config_flag()},
                         {"data_dir"}),
            patches};
}

}  // namespace rumore::cli
