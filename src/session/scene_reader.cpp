#include "session/scene_reader.h"

#include "support/error_context.h"

namespace rumore {

SharedScene read_scene(const Library& library, const std::string& name, const ReadScenes& known) {
    const auto found = known.find(name);
    SharedScene before = found == known.end() ? std::make_shared<const ReadScene>() : found->second;
    ReadScene read;
    try {
        const std::optional<Path> file = library.own_file(kScenes, name);
        read.stamp = file ? file_stamp(*file) : 0;
        if (read.stamp != 0 && read.stamp == before->stamp) {
            if (!before->scene) return before;
            read.scene = before->scene;
        } else {
            const Document document = library.read(kScenes, name);
            read.scene = std::make_shared<const Scene>(
                in_context(document.origin, [&] { return parse_scene(document.bytes, library.patch_finder()); }));
        }
        read.baselines = PatchWatcher::read_baselines(library, *read.scene, before->baselines);
    } catch (const Error& error) {
        read.error = error.what();
    }
    if (read.scene && read.scene == before->scene && read.baselines == before->baselines) return before;
    return std::make_shared<const ReadScene>(std::move(read));
}

}  // namespace rumore
