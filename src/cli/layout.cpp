#include "io/layout/layout.h"

#include "cli/arguments.h"
#include "support/text.h"

namespace rumore::cli {
namespace {

int write_layout(const Arguments& arguments) {
    const std::string app = arguments.text("app");
    if (app != "touchosc" && app != "open-stage-control")
        throw UsageError("there is a layout for touchosc and one for open-stage-control, but none for " +
                         in_quotes(app));
    PendingFile file(arguments.text("--output"));
    file.write(app == "touchosc" ? layout::touchosc_file() : layout::open_stage_control_file());
    file.commit(true);
    return 0;
}

}  // namespace

Subcommand layout_command() {
    return {"layout",
            "Write a ready control surface",
            {{"app", "touchosc|open-stage-control", "touchosc or open-stage-control", true},
             {"-o,--output", "FILE", "A .tosc, or a .json for Open Stage Control", true}},
            write_layout};
}

}  // namespace rumore::cli
