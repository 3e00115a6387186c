// The daemon's whole persistent state.
#pragma once

#include <map>

#include "core/notes/midi_layout.h"
#include "core/patch/value_table.h"
#include "rumore/patch.h"
#include "store/scala.h"
#include "store/stage.h"

namespace rumore {

struct PartScene {
    std::string patch_name;  ///< As it was loaded or saved.
    Patch patch;
    std::vector<float> setup = setup_table().defaults();

    float& operator[](Setup which) { return setup[static_cast<std::size_t>(which)]; }
    float operator[](Setup which) const { return setup[static_cast<std::size_t>(which)]; }
    bool operator==(const PartScene&) const = default;
};

/// It holds the files' contents, so that a scene does not depend on them.
struct Tuning {
    std::string scale_name;
    std::optional<Scale> scale;
    std::string map_name;
    std::optional<KeyMap> map;
    std::map<int, float> keys;  ///< Pitches from MIDI tuning messages, which win over the scale.

    [[nodiscard]] std::array<float, kKeys> pitches() const;

    bool operator==(const Tuning&) const = default;
};

struct Scene {
    /// Every part has this patch, and only part 1 is enabled.
    explicit Scene(const std::string& patch_name = "", const Patch& patch = {});

    float operator[](Global which) const { return master[static_cast<std::size_t>(which)]; }
    bool operator==(const Scene&) const = default;

    std::array<PartScene, kParts> parts;
    std::vector<float> master = master_table().defaults();
    Tuning tuning;
    std::vector<Binding> bindings;
    MidiLayout midi;
    Stage stage;  ///< Only the state file has it. A scene is saved without it, and loaded without changing it.
};

/// Throws an Error that says where the trouble is.
Scene parse_scene(std::string_view bytes, const PatchFinder& find = {});

/// Whether drones and sequencers are running is left out. Throws an Error if the text could not be read back.
std::string scene_text(const Scene& scene);

}  // namespace rumore
