#include "cli/arguments.h"
#include "cli/daemon.h"
#include "support/log.h"

namespace rumore::cli {
namespace {

int run(const Arguments& arguments) {
    const auto read_config = [&arguments] {
        Config config = load_config(arguments.text("--config"));
        arguments.apply_to(config);
        log::set_level(config.log_level);
        return config;
    };
    Daemon(read_config, arguments.has("--patch")).run();
    return 0;
}

}  // namespace

Subcommand run_command() { return {"run", "Run the daemon", with_options({config_flag()}, {}), run}; }

}  // namespace rumore::cli
