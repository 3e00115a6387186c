#include <thread>

#include "cli/connect.h"
#include "control/pattern.h"
#include "control/value_id.h"
#include "support/clock.h"
#include "support/error.h"

namespace rumore::cli {
namespace {

/// True if the pattern matches the address or a branch that it is under, with or without its "/part/N".
bool shows(const Pattern& pattern, std::string_view address) {
    std::string_view short_form = address;
    take_part(short_form);
    for (std::string_view form : {address, short_form}) {
        for (; form.starts_with('/'); form = form.substr(0, form.rfind('/'))) {
            if (pattern.matches(form)) return true;
        }
    }
    return false;
}

int watch(const Arguments& arguments) {
    std::optional<Pattern> pattern;
    try {
        if (arguments.has("pattern")) pattern.emplace(arguments.text("pattern"));
    } catch (const Error& error) {
        throw UsageError(error.what());
    }
    const auto show = [&](const Command& change) {
        if (pattern ? shows(*pattern, change.address) : change.address != "/meter") print_command(change, arguments);
    };
    osc::Remote remote = connect(arguments);
    remote.ask({"/subscribe", {}}, show);
    while (true) {
        // Asking again keeps the subscription, and gets it back after a restart.
        for (const double until = steady_seconds() + 1; steady_seconds() < until;) {
            for (const Command& change : remote.receive(0.25)) show(change);
        }
        remote.send({"/subscribe", {}});
    }
}

}  // namespace

Subcommand watch_command() {
    return {"watch", "Print a daemon's changes as they happen",
            with_connection({{"pattern", "PATTERN", "Only these, such as '/cloud/*' or /meter"}}), watch};
}

}  // namespace rumore::cli
