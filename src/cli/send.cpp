#include <fmt/core.h>

#include "cli/connect.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

int send(const Arguments& arguments) {
    Command command{arguments.text("address"), {}};
    if (!command.address.starts_with('/'))
        throw UsageError("an address begins with a slash, as /cloud/spread does; found " + in_quotes(command.address));
    for (const std::string& word : arguments.all("arguments"))
        command.arguments.push_back(word == "-" ? Argument(decode_text(read_file("-")))
                                                : parse_argument(command.address, word));
    // A password that is piped in ends with a line break, which is no part of it.
    if (command.address == "/login" && arguments.all("arguments") == std::vector<std::string>{"-"}) {
        auto& password = std::get<std::string>(command.arguments[0]);
        password.resize(std::min(password.find('\n'), password.size()));
    }
    int status = 0;
    for (const Command& reply : connect(arguments).ask(command)) {
        const auto* text = reply.arguments.empty() ? nullptr : std::get_if<std::string>(&reply.arguments.back());
        if (reply.address == "/error" && text != nullptr) {
            fmt::print(stderr, "rumore: {}: {}\n", printable(command.address), printable(*text, 2000));
            status = 1;
        } else if (reply.address == "/hint" && text != nullptr) {
            fmt::print(stderr, "rumore: {}\n", printable(*text, 2000));
        } else if (text != nullptr && text->starts_with('{') && !arguments.has("--json")) {
            fmt::print("{}\n", printable(*text, SIZE_MAX));  // JSON, ready for a file
        } else {
            print_command(reply, arguments);
        }
    }
    return status;
}

}  // namespace

Subcommand send_command() {
    return {"send", "Send one message to a daemon, wait until it is handled, and print any reply",
            with_connection({{"address", "ADDRESS", "Such as /cloud/spread", true},
                             {"arguments", "ARG...",
                              "Numbers, text, or values such as C4, 2k, 40ms and 50%; - is standard input"}}),
            send};
}

}  // namespace rumore::cli
