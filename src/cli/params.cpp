#include <fmt/core.h>

#include "cli/arguments.h"
#include "session/value_id.h"
#include "store/schema.h"

namespace rumore::cli {
namespace {

int params(const Arguments& arguments) {
    if (arguments.has("--json")) {
        fmt::print("{}\n", table_json(patch_table(), true));
        return 0;
    }
    for (ValueId id; id.index < parameters().size(); ++id.index) {
        const Parameter& parameter = id.parameter();
        const std::string initial = command_text({"", {id.argument(parameter.initial, false)}});
        fmt::print("{:<26} {}{}{} (default{})  {}\n", parameter.id, allowed_values(parameter),
                   parameter.unit.empty() ? "" : " ", parameter.unit, initial, parameter.description);
        for (const SoundParameter* sound : sounds_after(patch_table(), id.index))
            fmt::print("{:<26} the name of a sound (default none)  {}\n", sound->id, sound->description);
    }
    return 0;
}

}  // namespace

Subcommand params_command() { return {"params", "List a patch's parameters", {json_flag()}, params}; }

}  // namespace rumore::cli
