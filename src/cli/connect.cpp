#include "cli/connect.h"

#include "core/patch/json.h"

namespace rumore::cli {

std::vector<Flag> with_connection(std::vector<Flag> others) {
    others.insert(others.end(), {{"--host", "HOST", "The daemon's machine (127.0.0.1)"},
                                 {"--port", "PORT", "Its OSC port (the config's, or 9030)"},
                                 json_flag()});
    return others;
}

osc::Remote connect(const Arguments& arguments) {
    const double port = arguments.has("--port") ? arguments.number("--port", 1, 65535, 0)
                                                : static_cast<double>(load_config("").osc_port);
    return {arguments.has("--host") ? arguments.text("--host") : "127.0.0.1", static_cast<int>(port)};
}

void print_command(const Command& command, const Arguments& arguments) {
    Json values = Json::array();
    for (const Argument& argument : command.arguments) {
        const auto* real = std::get_if<double>(&argument);
        values.push_back(real != nullptr ? short_number(static_cast<float>(*real))
                                         : std::visit([](const auto& value) { return Json(value); }, argument));
    }
    fmt::print("{}\n", arguments.has("--json") ? json_text({{"address", command.address}, {"arguments", values}})
                                               : command_text(command));
    std::fflush(stdout);
}

}  // namespace rumore::cli
