#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "rumore/parameters.h"
#include "rumore/zone.h"

namespace rumore {

struct Zone;

/// Gives the contents of the patch file that a kit's zone names. It throws if there is none.
using PatchFinder = std::function<std::string(const std::string& name)>;

/// A sound: a value for every parameter, and words about it. A new one holds the defaults, and is silent.
struct Patch {
    Patch();

    /// Reads a patch file's contents. Throws std::invalid_argument with the id or line at fault, and what is allowed.
    static Patch from_json(std::string_view text);
    /// The same for a kit whose zones may name their patches. Those are copied in.
    static Patch from_json(std::string_view text, const PatchFinder& find);
    /// As rumore saves it: only what differs from the defaults.
    [[nodiscard]] std::string to_json() const;

    /// These throw std::invalid_argument for an unknown id or choice. Numbers are constrained.
    void set(std::string_view id, float value);
    /// This also names a sound, as in `set("atomic/sound", "textures/rain")`. An empty name means none.
    void set(std::string_view id, std::string_view choice);
    [[nodiscard]] float get(std::string_view id) const;

    bool operator==(const Patch& other) const;

    std::string name;
    std::string description;
    std::string author;
    std::vector<std::string> tags;
    std::vector<std::string> macro_names;
    std::vector<float> values;  ///< By ParameterIndex.
    /// From an id such as "pulsar/1/sound" to the name of a sound. A parameter that names none has no entry.
    std::map<std::string, std::string> sounds;
    /// With any, up to kMostZones, the patch is a kit: its notes play the zones, through its own effects.
    std::vector<Zone> zones;
};

/// One sound of a kit. Its patch's effects, arpeggiator and sequencer are ignored, and it has no zones of its own.
struct Zone : ZoneSettings {
    std::string name;  ///< A label, of up to 200 bytes.
    Patch patch;

    bool operator==(const Zone&) const = default;
};

}  // namespace rumore
