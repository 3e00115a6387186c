#include "cli/arguments.h"

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

std::string flag_of(const Option& option) {
    std::string flag = "--" + std::string(option.key);
    std::ranges::replace(flag, '_', '-');
    return flag;
}

}  // namespace

double Arguments::number(const std::string& key, double min, double max, double otherwise) const {
    if (!has(key)) return otherwise;
    const auto value = parse_number(text(key));
    if (!value || !(*value >= min) || *value > max)
        throw UsageError(
            fmt::format("{}: expected a number from {} to {}, found {}", key, min, max, in_quotes(text(key))));
    return *value;
}

void Arguments::apply_to(Config& config) const {
    for (const Option& option : options()) {
        const std::string flag = flag_of(option);
        try {
            if (has(flag)) option.set(config, text(flag));
        } catch (const Error& error) {
            throw UsageError(flag + ": " + error.what());
        }
    }
    for (const std::string flag : {"--no-gm", "--patch"}) {
        if (!has(flag)) continue;
        if (has("--gm") && config.gm)
            throw UsageError("--gm chooses each channel's patch, so it cannot go with " + flag);
        config.gm = false;
        config.never_gm = true;
    }
    config.never_gm |= has("--gm") && !config.gm;
}

std::vector<Flag> with_options(std::vector<Flag> others, const std::vector<std::string_view>& keys) {
    const Config defaults;
    for (const Option& option : options()) {
        if (!option.has_flag()) continue;
        if (!keys.empty() && std::ranges::find(keys, option.key) == keys.end()) continue;
        std::string description(option.description);
        if (const auto* number = std::get_if<std::int64_t Config::*>(&option.member))
            description += fmt::format(" ({})", defaults.**number);
        others.push_back({flag_of(option), std::string(option.argument), description});
    }
    return others;
}

std::vector<Subcommand> subcommands() {
    return {run_command(),    render_command(),  send_command(),    status_command(),
            watch_command(),  devices_command(), patches_command(), export_command(),
            import_command(), params_command(),  check_command(),   schema_command(),
            layout_command(), bench_command(),   doctor_command(),  completion_command()};
}

}  // namespace rumore::cli
