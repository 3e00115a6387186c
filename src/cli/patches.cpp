#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/arguments.h"
#include "core/patch/json.h"
#include "core/patch/patch_file.h"
#include "store/library.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

/// True if each of the words is somewhere in the text, in any letter case.
bool mentions_all(std::string_view text, const std::vector<std::string>& words) {
    return std::ranges::all_of(words, [lower = lower_case(text)](const std::string& word) {
        return lower.find(lower_case(word)) != std::string::npos;
    });
}

int patches(const Arguments& arguments) {
    Config config = load_config(arguments.text("--config"));
    arguments.apply_to(config);
    const Library library(config.data_folder());
    Json list = Json::array();
    for (const std::string& name : library.list(kPatches)) {
        Json entry{{"name", name}, {"factory", file_stamp(library.path_of(kPatches, name)) == 0}};
        std::string words;
        std::string searched = name;
        try {
            const Patch patch = parse_patch(library.read(kPatches, name).bytes, library.patch_finder());
            entry.update({{"title", patch.name},
                          {"description", words = patch.description},
                          {"tags", patch.tags},
                          {"macro_names", patch.macro_names}});
            searched += fmt::format("\n{}\n{}\n{}", patch.name, patch.description, fmt::join(patch.tags, "\n"));
        } catch (const Error& error) {
            entry["error"] = error.what();
            words = std::string("BROKEN: ") + error.what();
        }
        if (!mentions_all(searched, arguments.all("words"))) continue;
        if (!arguments.has("--json")) fmt::print("{:<28} {}\n", name, printable(words));
        list.push_back(entry);
    }
    if (arguments.has("--json")) fmt::print("{}\n", json_text(list));
    if (list.empty() && !arguments.has("--json"))
        fmt::print(stderr, "rumore: no patch has {} in its name, tags or description\n",
                   in_quotes(fmt::format("{}", fmt::join(arguments.all("words"), " "))));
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
