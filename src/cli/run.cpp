#include <malloc.h>

#include "cli/arguments.h"
#include "daemon/daemon.h"
#include "support/console.h"
#include "support/log.h"

namespace rumore::cli {
namespace {

int run(const Arguments& arguments) {
    // Left to itself glibc moves a patch's large buffers into the heap, which then only grows as patches come and go.
    mallopt(M_MMAP_THRESHOLD, 64 * 1024);  // NOLINT(concurrency-mt-unsafe): no thread has started
    log::start_background_writing();
    const auto read_config = [&arguments] {
        Config config = load_config(arguments.text("--config"));
        arguments.apply_to(config);
        log::set_level(config.log_level);
        return config;
    };
    Daemon(read_config, arguments.has("--patch")).run();
    log::finish();
    return 0;
}

}  // namespace

Subcommand run_command() { return {"run", "Run the daemon", with_options({config_flag(), no_gm_flag()}, {}), run}; }

}  // namespace rumore::cli
