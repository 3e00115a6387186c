#include <CLI/CLI.hpp>
#include <csignal>

#include "cli/arguments.h"
#include "rumore/engine.h"
#include "support/console.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"
#include "support/version.h"
#include "support/warning.h"

namespace rumore::cli {
namespace {

constexpr int kFailure = 1;
constexpr int kWrongUsage = 2;

void declare(CLI::App& app, const Flag& flag, Arguments& arguments) {
    const auto keep = [&arguments, key = flag.key()](const CLI::results_t& results) {
        arguments.given[key] = results;
        return true;
    };
    CLI::Option* option =
        flag.argument.empty()
            ? app.add_flag(flag.name, flag.description)->each([keep](const std::string& value) { keep({value}); })
            : app.add_option(flag.name, keep, flag.description);
    option->required(flag.required)->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    if (!flag.argument.empty()) option->type_name(flag.name.starts_with('-') ? flag.argument : "");
    if (flag.argument.ends_with("..."))
        option->expected(1, -1)->allow_extra_args()->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

/// With no subcommand it is `run`.
void name_subcommand(std::vector<std::string>& words, const std::vector<Subcommand>& all) {
    if (words.empty() ||
        (words[0].starts_with('-') && words[0] != "--help" && words[0] != "-h" && words[0] != "--version"))
        words.insert(words.begin(), "run");
    if (words[0] == "help")
        words = words.size() > 1 ? std::vector<std::string>{words[1], "--help"} : std::vector<std::string>{"--help"};
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &Subcommand::name);
    if (!words[0].starts_with('-') && std::ranges::find(names, words[0]) == names.end()) {
        throw UsageError("there is no command " + in_quotes(words[0]) + suggest(words[0], names));
    }
}

int run(std::vector<std::string> words) {
    const std::vector<Subcommand> all = subcommands();
    name_subcommand(words, all);
    for (std::string& word : words) {
        if (word.starts_with("-.") && parse_number(word.substr(0, 3)))
            word.insert(1, "0");  // or it would be taken for a flag
    }
    CLI::App app(
        "rumore: a headless real-time synthesiser. With no command it runs the daemon: see 'rumore run --help'.",
        "rumore");
    app.set_version_flag("--version", [] { return fmt::format("rumore {} ({})", kVersion, simd_target()); });
    Arguments arguments;
    for (const Subcommand& subcommand : all) {
        CLI::App* sub = app.add_subcommand(subcommand.name, subcommand.description);
        for (const Flag& flag : subcommand.flags) declare(*sub, flag, arguments);
    }
    app.require_subcommand(1, 1);
    const std::string name = words[0];
    try {
        std::ranges::reverse(words);
        app.parse(words);
    } catch (const CLI::ParseError& error) {
        if (error.get_exit_code() == 0) return app.exit(error);
        throw UsageError(fmt::format("{}; see 'rumore {} --help'", error.what(), name));
    }
    const int status = std::ranges::find(all, name, &Subcommand::name)->run(arguments);
    if (std::fflush(stdout) != 0 && errno != EPIPE)
        throw Error("cannot write to standard output: {}", system_reason(errno));
    return status;
}

int report(const std::exception& error, int status) {
    log::print_error("rumore: " + printable(error.what(), 2000));
    log::finish();
    return status;
}

}  // namespace
}  // namespace rumore::cli

int main(int count, char** words) {
    using namespace rumore::cli;
    std::signal(SIGXFSZ, SIG_IGN);  // a write past the limit then fails as any other does
    rumore::warning_handler = [](const std::string& text) { rumore::log::warn("{}", text); };
    try {
        return run({words + 1, words + count});
    } catch (const UsageError& error) {
        return report(error, kWrongUsage);
    } catch (const std::exception& error) {
        return report(error, kFailure);
    }
}
