#include "store/scene_stage.h"

#include <cmath>

#include "store/library.h"

namespace rumore {
namespace {

float take_end(Json& json, const char* key) {
    return within(key, [&] {
        const double number = to_number(take(json, key));
        if (std::abs(number) > 1e6) throw Error("{} is out of range (allowed: -1000000 to 1000000)", number);
        return static_cast<float>(number);
    });
}

Binding read_binding(Json json) {
    Binding binding;
    binding.address = within("address", [&] { return to_text(take(json, "address")); });
    binding.channel = static_cast<int>(within("channel", [&] { return to_integer(take(json, "channel"), 1, 16); }));
    for (std::size_t kind = 0; kind < Binding::kKinds.size(); ++kind) {
        if (json.contains(std::string(Binding::kKinds[kind]))) binding.kind = static_cast<Binding::Kind>(kind);
    }
    const std::string key(binding.kind_name());
    binding.number =
        static_cast<int>(within(key, [&] { return to_integer(take(json, key), 0, binding.nrpn() ? 16383 : 127); }));
    binding.mode = Binding::mode_named(to_text(take(json, "mode")));
    binding.min = take_end(json, "min");
    binding.max = take_end(json, "max");
    refuse_others(json, std::array<std::string_view, 9>{"address", "channel", "cc", "nrpn", "note", "program", "mode",
                                                        "min", "max"});
    return binding;
}

}  // namespace

std::vector<Binding> read_bindings(const Json& list) {
    if (to_list(list).size() > kMostBindings) throw Error("more than {} controls", kMostBindings);
    std::vector<Binding> bindings;
    for (const Json& binding : list) bindings.push_back(read_binding(to_object(binding)));
    return bindings;
}

Stage read_stage(Json json) {
    Stage stage;
    stage.place.scene_name = within("scene", [&] { return to_text(take(json, "scene")); });
    within("setlist", [&] {
        for (const std::string& name : to_texts(take(json, "setlist")))
            stage.setlist.push_back(Library::plain_name(kScenes, name));
        if (stage.setlist.size() > kLongestSetlist) throw Error("more than {} scenes", kLongestSetlist);
    });
    // A list that has been shortened by hand is no reason to give up the state.
    if (const Json entry = take(json, "entry"); !entry.is_null()) {
        const std::int64_t number = within("entry", [&] { return to_integer(entry, 1, INT32_MAX); });
        if (number <= std::ssize(stage.setlist)) stage.place.entry = static_cast<std::size_t>(number - 1);
    }
    stage.bindings = within("midi_map", [&] { return read_bindings(take(json, "midi_map")); });
    refuse_others(json, std::array<std::string_view, 4>{"scene", "setlist", "entry", "midi_map"});
    return stage;
}

Json bindings_json(const std::vector<Binding>& bindings) {
    Json list = Json::array();
    for (const Binding& binding : bindings) {
        list.push_back({{"address", binding.address},
                        {"channel", binding.channel},
                        {binding.kind_name(), binding.number},
                        {"mode", Binding::kModes[static_cast<std::size_t>(binding.mode)]},
                        {"min", short_number(binding.min)},
                        {"max", short_number(binding.max)}});
    }
    return list;
}

Json stage_json(const Stage& stage) {
    Json json = Json::object();
    if (!stage.place.scene_name.empty()) json["scene"] = stage.place.scene_name;
    if (!stage.setlist.empty()) json["setlist"] = stage.setlist;
    if (stage.place.entry) json["entry"] = *stage.place.entry + 1;
    if (!stage.bindings.empty()) json["midi_map"] = bindings_json(stage.bindings);
    return json;
}

}  // namespace rumore
