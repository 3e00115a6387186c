#include <algorithm>
#include <atomic>

#include "cli/connect.h"
#include "session/pattern.h"
#include "session/value_id.h"
#include "support/clock.h"
#include "support/error.h"
#include "support/text.h"
#include "support/worker.h"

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

/// Throws a UsageError for a pattern that nothing could ever match.
Pattern watchable(const std::string& text) {
    std::vector<std::string> addresses{"/meter",         "/error",           "/midi/map",     "/midi/input",
                                       "/midi/activity", "/audio/device",    "/audio/buffer", "/scene/name",
                                       "/setlist",       "/setlist/position"};
    for (int part = 0; part < kParts; ++part) {
        for (const char* word : {"name", "modified", "title", "description", "tags", "macro_name"})
            addresses.push_back(part_prefix(part) + "/patch/" + word);
    }
    for (std::size_t number = 0; number < ValueId::count(); ++number)
        addresses.push_back(ValueId::numbered(number).address());
    try {
        Pattern pattern(text);
        // Which zones there are is for the daemon to say.
        if (text.find("/zone") != std::string::npos) return pattern;
        if (std::ranges::any_of(addresses, [&](const std::string& address) { return shows(pattern, address); }))
            return pattern;
    } catch (const Error& error) {
        throw UsageError(error.what());
    }
    throw UsageError(fmt::format("{} matches no parameter; `rumore params` lists them", in_quotes(text)));
}

int watch(const Arguments& arguments) {
    std::optional<Pattern> pattern;
    if (arguments.has("pattern")) pattern = watchable(arguments.text("pattern"));
    // The socket is read on while the output is blocked, since the kernel drops what it has no room for.
    std::atomic<int> write_error = 0;
    Worker printer;
    const auto show = [&](const Command& change) {
        const bool meter = change.address == "/meter" || change.address == "/midi/activity";
        if (pattern ? !shows(*pattern, change.address) : meter) return;
        printer.add([&, change] {
            try {
                print_command(change, arguments);
                if (std::ferror(stdout) != 0) write_error = errno;
            } catch (const std::system_error& error) {
                write_error = error.code().value();
            }
        });
    };
    osc::Remote remote = connect(arguments);
    for (const Command& change : remote.ask({"/subscribe", {}})) show(change);
    while (write_error == 0) {
        // Subscribing again renews the subscription, and restores it after the daemon restarts.
        for (const double until = steady_seconds() + 1; steady_seconds() < until;) {
            for (const Command& change : remote.receive(0.25)) show(change);
        }
        remote.send({"/subscribe", {}});
    }
    throw Error("cannot write to standard output: {}", system_reason(write_error));
}

}  // namespace

Subcommand watch_command() {
    return {"watch", "Print a daemon's changes as they happen",
            with_connection({{"pattern", "PATTERN", "Only these, such as '/cloud/*' or /meter"}}), watch};
}

}  // namespace rumore::cli
