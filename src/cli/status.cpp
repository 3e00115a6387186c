#include "cli/connect.h"
#include "core/patch/json.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

int status(const Arguments& arguments) {
    Json health;
    for (const Command& reply : connect(arguments).ask({"/status", {}})) {
        if (const auto* text = reply.arguments.empty() ? nullptr : std::get_if<std::string>(reply.arguments.data());
            text != nullptr && reply.address == "/status")
            health = parse_json(*text);
    }
    if (!health.is_object()) throw Error("the daemon's status was lost on the way");
    if (arguments.has("--json")) {
        fmt::print("{}\n", json_text(health));
        return 0;
    }
    for (const auto& [key, value] : health.items())
        fmt::print("{:<12} {}\n", printable(key),
                   printable(value.is_string() ? to_text(value) : json_text(value), 1000));
    return 0;
}

}  // namespace

Subcommand status_command() { return {"status", "Show a daemon's health", with_connection({}), status}; }

}  // namespace rumore::cli
