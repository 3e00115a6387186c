#include "store/scene.h"

#include "core/patch/patch_file.h"
#include "core/patch/value_tree.h"
#include "store/scene_midi.h"
#include "store/scene_stage.h"
#include "support/error_context.h"
#include "support/files.h"
#include "support/text.h"

namespace rumore {
namespace {

template <std::size_t Count>
using Names = std::array<std::string_view, Count>;

int take_integer(Json& object, const char* key, int min, int max) {
    return static_cast<int>(within(key, [&] { return to_integer(take(object, key), min, max); }));
}

double bounded(const Json& value, double min, double max) {
    const double number = to_number(value);
    if (number < min || number > max) throw Error("{} is out of range (allowed: {} to {})", number, min, max);
    return number;
}

void read_part(Json json, PartScene& part, const PatchFinder& find) {
    part.patch_name = within("patch_name", [&] { return to_text(take(json, "patch_name")); });
    Json patch = take(json, "patch");
    part.patch = in_context("patch", [&] { return read_patch(to_object(std::move(patch)), find); });
    read_tree(json, setup_table(), part.setup, Names<2>{"patch_name", "patch"});
}

Json part_json(const PartScene& part) {
    Json json{{"patch_name", part.patch_name}, {"setup", {{"enabled", part[Setup::Enabled] != 0}}}};
    PartScene at_rest{.setup = part.setup};
    at_rest[Setup::DroneOn] = at_rest[Setup::SequencerRun] = 0;
    write_tree(setup_table(), at_rest.setup, json);
    json["patch"] = patch_json(part.patch);
    return json;
}

void read_scale(Json json, Tuning& tuning) {
    tuning.scale_name = to_text(take(json, "name"));
    Scale scale;
    const Json all_cents = take(json, "cents");
    for (const Json& cents : to_list(all_cents)) scale.cents.push_back(bounded(cents, -1e6, 1e6));
    if (scale.cents.empty()) throw Error("cents: a scale needs at least one degree");
    tuning.scale = scale;
    refuse_others(json, Names<2>{"name", "cents"});
}

void read_key_map(Json json, Tuning& tuning) {
    tuning.map_name = to_text(take(json, "name"));
    KeyMap map;
    map.first_key = take_integer(json, "first_key", -1000, 1000);
    map.last_key = take_integer(json, "last_key", -1000, 1000);
    map.middle_key = take_integer(json, "middle_key", -1000, 1000);
    map.reference_key = take_integer(json, "reference_key", -1000, 1000);
    map.reference_hertz = within("frequency", [&] { return bounded(take(json, "frequency"), 1e-3, 1e6); });
    map.period_degree = take_integer(json, "period_degree", 0, 1000000);
    const Json degrees = take(json, "degrees");
    for (const Json& degree : to_list(degrees)) {
        map.degrees.push_back(
            degree.is_null() ? std::nullopt : std::optional(static_cast<int>(to_integer(degree, -1000000, 1000000))));
    }
    map.size = static_cast<int>(map.degrees.size());
    tuning.map = map;
    refuse_others(json, Names<8>{"name", "first_key", "last_key", "middle_key", "reference_key", "frequency",
                                 "period_degree", "degrees"});
}

/// Takes out all but the reference, which is a parameter.
void read_tuning(Json& json, Tuning& tuning) {
    if (const Json scale = take(json, "scl"); !scale.is_null())
        in_context("scl", [&] { read_scale(to_object(scale), tuning); });
    if (const Json map = take(json, "kbm"); !map.is_null())
        in_context("kbm", [&] { read_key_map(to_object(map), tuning); });
    const Json keys = to_object(take(json, "keys"));
    for (const auto& entry : keys.items()) {
        within("keys", [&] {
            tuning.keys[static_cast<int>(to_integer(entry.key(), 0, kKeys - 1))] =
                static_cast<float>(bounded(entry.value(), -200, 300));
        });
    }
}

void write_tuning(const Tuning& tuning, Json& json) {
    if (tuning.scale) json["tuning"]["scl"] = {{"name", tuning.scale_name}, {"cents", tuning.scale->cents}};
    if (const auto& map = tuning.map) {
        Json degrees = Json::array();
        for (const std::optional<int>& degree : map->degrees) degrees.push_back(degree ? Json(*degree) : Json());
        json["tuning"]["kbm"] = {{"name", tuning.map_name},
                                 {"first_key", map->first_key},
                                 {"last_key", map->last_key},
                                 {"middle_key", map->middle_key},
                                 {"reference_key", map->reference_key},
                                 {"frequency", map->reference_hertz},
                                 {"period_degree", map->period_degree},
                                 {"degrees", degrees}};
    }
    for (const auto& [key, pitch] : tuning.keys) json["tuning"]["keys"][std::to_string(key)] = short_number(pitch);
}

int scene_format(const Scene& scene) {
    int format = std::max(format_for(master_table(), scene.master), scene.midi == MidiLayout() ? 1 : 2);
    for (const PartScene& part : scene.parts)
        format = std::max({format, format_for(setup_table(), part.setup), format_for(part.patch)});
    if (scene.stage != Stage()) format = 2;
    for (const Binding& binding : scene.bindings) {
        const bool whole_message = binding.address.find(' ') != std::string::npos;
        if (binding.mode == Binding::Mode::Signed || binding.kind > Binding::Kind::Nrpn || whole_message) format = 2;
        std::string_view id = binding.address;
        const std::size_t slash = id.starts_with("/part/") ? id.find('/', std::string_view("/part/").size()) : 0;
        if (slash < id.size()) format = std::max(format, format_of_id(id.substr(slash + 1)));
    }
    return format;
}

}  // namespace

std::array<float, kKeys> Tuning::pitches() const {
    std::array<float, kKeys> all = pitches_of(scale.value_or(equal_temperament()), map.value_or(KeyMap()));
    for (const auto& [key, pitch] : keys) all[key] = pitch;
    return all;
}

Scene::Scene(const std::string& patch_name, const Patch& patch) {
    parts.fill({patch_name, patch});
    parts[0][Setup::Enabled] = 1;
}

Scene parse_scene(std::string_view bytes, const PatchFinder& find) {
    Json document = parse_json(bytes, kLargestDocument);
    open_document(document);
    Scene scene;
    Json parts = take(document, "parts");
    if (!parts.is_array() || parts.size() > kParts) throw Error("parts: expected a list of up to {} parts", kParts);
    for (std::size_t index = 0; index < parts.size(); ++index) {
        const std::string id = fmt::format("parts/{}", index + 1);
        if (parts[index].is_null()) report_null(id);
        in_context(id, [&] { read_part(to_object(std::move(parts[index])), scene.parts[index], find); });
    }
    scene.bindings = within("midi_map", [&] { return read_bindings(take(document, "midi_map")); });
    scene.stage = within("stage", [&] { return read_stage(to_object(take(document, "stage"))); });
    scene.midi = within("midi", [&] { return read_midi_layout(to_object(take(document, "midi"))); });
    if (document.contains("tuning") && document["tuning"].is_object())
        in_context("tuning", [&] { read_tuning(document["tuning"], scene.tuning); });
    read_tree(document, master_table(), scene.master, Names<4>{"format", "parts", "midi_map", "midi"});
    return scene;
}

std::string scene_text(const Scene& scene) {
    Json document{{"format", scene_format(scene)}};
    write_tree(master_table(), scene.master, document);
    write_tuning(scene.tuning, document);
    if (scene.midi != MidiLayout()) document["midi"] = midi_layout_json(scene.midi);
    if (!scene.bindings.empty()) document["midi_map"] = bindings_json(scene.bindings);
    if (scene.stage != Stage()) document["stage"] = stage_json(scene.stage);
    for (const PartScene& part : scene.parts) document["parts"].push_back(part_json(part));
    // A large scene goes without its indentation. Release 1 reads 1 MiB at most.
    std::string text = json_text(document) + '\n';
    if (text.size() > kLargestDocument)
        throw Error("the scene is over the limit of {} MiB, and could not be read back", kLargestDocument / kMebibyte);
    if (text.size() > kMebibyte) return text;
    const std::string indented = json_text(document, 2) + '\n';
    return indented.size() <= kMebibyte ? indented : text;
}

}  // namespace rumore
