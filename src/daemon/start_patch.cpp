#include "daemon/start_patch.h"

#include <fmt/core.h>

#include "core/patch/patch_file.h"
#include "store/embedded.h"
#include "support/text.h"

namespace rumore {

StartPatch find_patch(const std::string& name_or_file, const Library& library) {
    const Path file = name_or_file;
    std::error_code ignored;
    const bool is_file = std::filesystem::exists(file, ignored) && !std::filesystem::is_directory(file, ignored);
    if (is_file || file == "-" || file.is_absolute() || file.extension() == ".json" || name_or_file.starts_with('.')) {
        const auto version = PatchWatcher::parse(name_or_file, read_file(file, kPatches.largest), library);
        return {{printable(file.stem().string()), std::filesystem::absolute(file), version}, version->patch};
    }
    const Document document = library.read(kPatches, name_or_file);
    const auto version = PatchWatcher::parse(document.origin, document.bytes, library);
    return {{Library::plain_name(kPatches, name_or_file), {}, version}, version->patch};
}

Scene first_scene() {
    return Scene(std::string(kDefaultPatch),
                 parse_patch(embedded_file(fmt::format("patches/{}.json", kDefaultPatch)).value_or("")));
}

void impose(const StartPatch& start, Scene& scene) {
    PartScene& part = scene.parts[0];
    part.patch_name = start.source.name;
    part.patch = start.patch;
    part[Setup::Enabled] = 1;
    part[Setup::ProgramChange] = 0;
}

}  // namespace rumore
