// The shell asks the program itself, so completion knows every flag, address and patch.
#include <algorithm>

#include "cli/arguments.h"
#include "session/dispatch.h"
#include "store/embedded.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

using Words = std::vector<std::string>;

Words patch_names(const std::vector<std::string_view>& words, const FileKind& kind) {
    const auto flag = std::ranges::find(words, "--data-dir");
    return Library(words.end() - flag > 1 ? Path(flag[1]) : load_config("").data_folder()).list(kind);
}

Words addresses(std::string_view typed) {
    std::string_view rest = typed.starts_with("/norm/") ? typed.substr(5) : typed;
    if (std::ranges::count(rest, '/') > 2) take_part(rest);
    Words all = all_addresses();
    for (std::string& address : all) address.insert(0, typed.substr(0, typed.size() - rest.size()));
    for (int part = 0; part < kParts && rest == typed; ++part) all.push_back(part_prefix(part) + '/');
    return all;
}

Words candidates(const std::vector<std::string_view>& words) {
    const std::vector<Subcommand> all = subcommands();
    const std::string_view typed = words.back();
    Words found;
    if (words.size() <= 2 && !typed.starts_with('-')) {
        for (const Subcommand& subcommand : all) found.push_back(subcommand.name);
        return found;
    }
    const auto named = std::ranges::find(all, words[1], &Subcommand::name);
    const Subcommand& subcommand = named == all.end() ? all.front() : *named;
    std::string_view before = words[words.size() - 2];
    for (const std::string verb : {"delete", "rename", "info", "favourite"}) {
        if (before == "/patch/" + verb) return patch_names(words, kPatches);
        if (before == "/scene/" + verb) return patch_names(words, kScenes);
    }
    if (before == "--patch" || before.ends_with("/patch/load") || before.ends_with("/patch/save"))
        return patch_names(words, kPatches);
    if (before == "/scene/load") return patch_names(words, kScenes);
    if (subcommand.name == "export" && !typed.starts_with('-') && (before == "--scene" || !before.starts_with('-'))) {
        found = patch_names(words, kScenes);
        if (std::ranges::count(words, "--scene") == 0)
            std::ranges::copy(patch_names(words, kPatches), std::back_inserter(found));
        return found;
    }
    for (const Flag& flag : subcommand.flags) {
        const bool choosing = flag.argument.find('|') != std::string::npos &&
                              (flag.key() == before || before == subcommand.name) &&
                              (flag.key() == before) == flag.name.starts_with('-');
        for (const std::string_view choice : choosing ? split(flag.argument, '|') : std::vector<std::string_view>())
            found.emplace_back(choice);
        if (typed.starts_with('-') && flag.name.starts_with('-')) found.push_back(flag.key());
    }
    if (!found.empty() || (subcommand.name != "send" && subcommand.name != "watch")) return found;
    take_part(before);
    const auto id = ValueId::find(before, 0);
    return id ? Words(id->parameter().choices.begin(), id->parameter().choices.end()) : addresses(typed);
}

int completion(const Arguments& arguments) {
    const std::string shell = arguments.text("shell");
    if (shell == "bash" || shell == "zsh" || shell == "fish") {
        fmt::print("{}", embedded_file("config/completion/" + shell).value_or(""));
        return 0;
    }
    if (shell != "words")
        throw UsageError("there is completion for bash, zsh and fish, but none for " + in_quotes(shell));
    const std::string line = arguments.text("line");
    std::vector<std::string_view> words = split(line, ' ');
    const std::string_view typed = words.back();
    std::erase(words, "");
    if (typed.empty()) words.push_back(typed);
    if (words.size() < 2) return 0;
    for (const std::string& word : candidates(words)) {
        if (word.starts_with(typed)) fmt::print("{}\n", word);
    }
    return 0;
}

}  // namespace

Subcommand completion_command() {
    return {"completion",
            "Print a shell's completion script",
            {{"shell", "bash|zsh|fish", "bash, zsh or fish; or 'words', which the scripts call", true},
             {"line", "LINE", "With 'words': the line so far"}},
            completion};
}

}  // namespace rumore::cli
