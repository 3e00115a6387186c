#include "store/schema.h"

#include "core/patch/value_tree.h"
#include "core/patch/zone_table.h"
#include "rumore/zone.h"
#include "store/config.h"

namespace rumore {
namespace {

Json closed_object(const Json& properties) {
    return {{"type", "object"}, {"properties", properties}, {"additionalProperties", false}};
}
Json list_of(const Json& items) { return {{"type", "array"}, {"items", items}}; }
Json text() { return {{"type", "string"}}; }
Json integer(std::int64_t min, std::int64_t max) { return {{"type", "integer"}, {"minimum", min}, {"maximum", max}}; }

std::string document(const char* title, Json schema, const Json& definitions) {
    schema["properties"]["$schema"] = text();
    schema["properties"]["format"] = integer(1, kNewestFormat);
    Json head{{"$schema", "https://json-schema.org/draft/2020-12/schema"}, {"title", title}};
    head.update(schema);
    if (!definitions.empty()) head["$defs"] = definitions;
    return json_text(head, 2);
}

Json describe_value(const Parameter& parameter, Json& definitions) {
    Json schema{{"description", parameter.description}, {"default", value_json(parameter, parameter.initial)}};
    if (parameter.by_name_only) {
        definitions["target"] = {{"enum", parameter.choices}};
        schema["$ref"] = "#/$defs/target";
    } else if (parameter.type == ParameterType::Choice) {
        schema["enum"] = parameter.choices;
    } else if (parameter.type == ParameterType::Bool) {
        schema["type"] = "boolean";
    } else {
        schema.update({{"type", parameter.type == ParameterType::Int ? "integer" : "number"},
                       {"minimum", short_number(parameter.min)},
                       {"maximum", short_number(parameter.max)}});
    }
    return schema;
}

Json describe(const std::string& id, Json& definitions) {
    const ValueTable& table = patch_table();
    if (const auto index = table.find(id)) return describe_value(table[*index], definitions);
    const std::vector<std::string_view> children = table.children(id);
    const bool list = children.front() == "1";
    Json members;
    for (const std::string_view name : children) {
        Json& member = list ? members.emplace_back() : members[std::string(name)];
        member = describe(id.empty() ? std::string(name) : fmt::format("{}/{}", id, name), definitions);
    }
    for (const SoundParameter& sound : kSoundParameters) {
        const std::size_t slash = sound.id.rfind('/');
        if (sound.id.substr(0, slash) != id) continue;
        members[std::string(sound.id.substr(slash + 1))] = {
            {"description", sound.description}, {"type", "string"}, {"default", ""}};
    }
    return list ? Json{{"type", "array"}, {"prefixItems", members}, {"maxItems", children.size()}}
                : closed_object(members);
}

/// A zone's patch has the same keys as the whole file, so it refers to them.
Json describe_zones(const Json& patch_properties, Json& definitions) {
    Json own_patch = Json::object();
    for (const auto& entry : patch_properties.items())
        own_patch[entry.key()] = {{"$ref", "#/properties/" + entry.key()}};
    own_patch["format"] = integer(1, kNewestFormat);
    own_patch["$schema"] = text();
    const Json ends{{"type", "array"}, {"items", integer(0, 127)}, {"minItems", 1}, {"maxItems", 2}};
    const Json range{{"description", "The lowest and the highest that the zone plays"},
                     {"anyOf", {ends, integer(0, 127)}}};
    Json zone{{"name", text()}, {"keys", range}, {"velocities", range}};
    for (auto index = static_cast<std::size_t>(ZoneValue::Key); index < zone_table().size(); ++index)
        zone[zone_table()[index].id] = describe_value(zone_table()[index], definitions);
    zone["patch"] = {{"description", "A patch, or the name of one to copy in"},
                     {"anyOf", {text(), closed_object(own_patch)}}};
    Json zones = list_of(closed_object(zone));
    zones["maxItems"] = kMostZones;
    return zones;
}

struct OptionSchema {
    const Option& option;

    Json operator()(std::string Config::* /*member*/) const {
        return option.choices().empty() ? text() : Json{{"enum", option.choices()}};
    }
    Json operator()(std::int64_t Config::* /*member*/) const { return integer(option.min, option.max); }
    Json operator()(bool Config::* /*member*/) const { return {{"type", "boolean"}}; }
    Json operator()(std::vector<std::string> Config::* /*member*/) const { return list_of(text()); }
};

Json text_parameter_row(const SoundParameter& sound) {
    return {{"id", sound.id},
            {"type", "text"},
            {"default", ""},
            {"min", 0},
            {"max", 0},
            {"curve", "linear"},
            {"choices", Json::array()},
            {"allowed", Json::array()},
            {"unit", ""},
            {"description", sound.description},
            {"modulatable", false}};
}

}  // namespace

std::string patch_schema() {
    Json definitions;
    Json schema = describe("", definitions);
    for (const char* key : {"name", "description", "author"}) schema["properties"][key] = text();
    for (const char* key : {"tags", "macro_names"}) schema["properties"][key] = list_of(text());
    const Json zones = describe_zones(schema["properties"], definitions);
    schema["properties"]["zone"] = zones;
    return document("rumore patch", schema, definitions);
}

std::string config_schema() {
    Json properties;
    for (const Option& option : options()) {
        Json& property = properties[std::string(option.key)] = std::visit(OptionSchema{option}, option.member);
        property["description"] = option.description;
    }
    properties["programs"] = list_of(closed_object(
        {{"bank", integer(0, 16383)}, {"program", integer(0, 127)}, {"patch", text()}, {"scene", text()}}));
    return document("rumore config", closed_object(properties), {});
}

std::vector<const SoundParameter*> sounds_after(const ValueTable& table, std::size_t index) {
    std::vector<const SoundParameter*> sounds;
    for (const SoundParameter& sound : kSoundParameters) {
        const std::string_view source = sound.id.substr(0, sound.id.rfind('/') + 1);
        const auto is_own = [&](std::string_view id) { return id.starts_with(source); };
        if (is_own(table[index].id) && std::ranges::none_of(std::span(table.ids()).subspan(index + 1), is_own))
            sounds.push_back(&sound);
    }
    return sounds;
}

std::string table_json(const ValueTable& table, bool whole) {
    Json list;
    for (std::size_t index = 0; index < table.size(); ++index) {
        const Parameter& parameter = table[index];
        list.push_back({{"id", parameter.id},
                        {"type", type_name(parameter)},
                        {"default", value_json(parameter, parameter.initial)},
                        {"min", short_number(parameter.min)},
                        {"max", short_number(parameter.max)},
                        {"curve", curve_name(parameter)},
                        {"choices", parameter.by_name_only && !whole ? parameter.choices.first(1) : parameter.choices},
                        {"allowed", parameter.allowed},
                        {"unit", parameter.unit},
                        {"description", parameter.description},
                        {"modulatable", parameter.modulatable}});
        if (!whole) continue;
        for (const SoundParameter* sound : sounds_after(table, index)) list.push_back(text_parameter_row(*sound));
    }
    return json_text(list);
}

std::string text_parameters_json() {
    Json list;
    for (const SoundParameter& sound : kSoundParameters) list.push_back(text_parameter_row(sound));
    return json_text(list);
}

}  // namespace rumore
