#include "session/scenes_ahead.h"

namespace rumore {

void ScenesAhead::poll() {
    // A scene's file may be saved again at any time.
    constexpr double kRereadSeconds = 1;
    std::vector<std::string> names = wanted_names();
    if (reading_ || (names == names_ && (names.empty() || host_.now() < next_reading_))) return;
    reading_ = true;
    next_reading_ = host_.now() + kRereadSeconds;
    host_.work([this, names = std::move(names), known = scenes_]() -> Host::Finish {
        ReadScenes scenes;
        for (const std::string& name : names) {
            if (!scenes.contains(name)) scenes[name] = read_scene(library_, name, known);
        }
        return [this, names, scenes = std::move(scenes)] {
            reading_ = false;
            names_ = names;
            scenes_ = scenes;
            build();
        };
    });
}

/// The scene that is playing stays read, since it is a neighbour after the next change.
std::vector<std::string> ScenesAhead::wanted_names() const {
    const Stage& stage = rack_.scene().stage;
    if (stage.setlist.empty()) return {};
    std::vector<std::string> names{stage.setlist[stage.entry_after(1)], stage.setlist[stage.entry_after(-1)]};
    if (stage.place.entry) names.push_back(stage.setlist[stage.entry_after(0)]);
    return names;
}

void ScenesAhead::build() {
    constexpr std::size_t kNeighbours = 2;
    std::vector<const Scene*> neighbours;
    for (const std::string& name : std::span(names_).first(std::min(names_.size(), kNeighbours))) {
        if (const Scene* scene = scenes_[name]->scene.get()) neighbours.push_back(scene);
    }
    rack_.engine().build_ahead(neighbours);
}

}  // namespace rumore
