#include "store/schema.h"

#include <fmt/core.h>

#include "cli/arguments.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

int schema(const Arguments& arguments) {
    const std::string kind = arguments.text("kind");
    if (kind != "patch" && kind != "config")
        throw UsageError("there is a schema for patch and one for config, but none for " + in_quotes(kind));
    fmt::print("{}\n", kind == "patch" ? patch_schema() : config_schema());
    return 0;
}

}  // namespace

Subcommand schema_command() {
    return {"schema", "Print a JSON Schema, for editors", {{"kind", "patch|config", "patch or config", true}}, schema};
}

}  // namespace rumore::cli
