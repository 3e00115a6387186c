#include "io/web/oscquery.h"

#include "core/patch/value_tree.h"
#include "io/web/host_name.h"
#include "session/dispatch.h"
#include "session/zone_address.h"
#include "support/text.h"

namespace rumore::web {
namespace {

constexpr std::array<std::string_view, 9> kAttributes{"FULL_PATH", "CONTENTS", "TYPE", "ACCESS",  "DESCRIPTION",
                                                      "VALUE",     "RANGE",    "UNIT", "CLIPMODE"};

Json value_node(ValueId id, float value) {
    static const std::map<std::string_view, std::string_view> units{
        {"Hz", "time.hz"}, {"s", "time.second"}, {"dB", "gain.db"}, {"bpm", "time.bpm"}, {"degrees", "angle.degree"}};
    const Parameter& parameter = id.parameter();
    const bool choice = parameter.type == ParameterType::Choice;
    Json range{{"MIN", short_number(parameter.min)}, {"MAX", short_number(parameter.max)}};
    if (choice) range = {{"VALS", parameter.choices}};
    if (!parameter.allowed.empty()) range["VALS"] = parameter.allowed;
    Json node{{"TYPE", choice                                   ? "s"
                       : parameter.type == ParameterType::Float ? "f"
                                                                : "i"},
              {"ACCESS", 3},
              {"DESCRIPTION", parameter.description},
              {"VALUE", Json::array({choice ? value_json(parameter, value) : short_number(value)})}};
    // Five hundred names for each of 32 slots would be most of the tree.
    if (!parameter.by_name_only) node["RANGE"] = Json::array({range});
    if (!choice) node["CLIPMODE"] = Json::array({"both"});
    if (units.contains(parameter.unit)) node["UNIT"] = Json::array({units.at(parameter.unit)});
    return node;
}

Json action_node(const Action& action) {
    std::string types;
    for (const std::string_view word : split(action.required(), ' ')) {
        if (!word.empty())
            types += word == "name" || word == "address" ? 's' : word == "id" || word == "controller" ? 'i' : 'f';
    }
    if (action.arguments == "[name]" && action.address != "/record/start") types = "s";
    return {{"TYPE", types.empty() ? "N" : types},
            {"ACCESS", 2},
            {"DESCRIPTION", action.arguments.empty() ? "A trigger" : action.arguments}};
}

/// Gathers the nodes at and under one path.
class Tree {
public:
    explicit Tree(const std::string& path) : prefix_(path == "/" ? "" : path) {}

    template <class Make>
    void add(const std::string& address, const Make& make) {
        if (!(address + '/').starts_with(prefix_ + '/')) return;
        std::string path = prefix_;
        Json* node = &root;
        for (const std::string_view name : split(std::string_view(address).substr(prefix_.size()), '/')) {
            if (!name.empty()) {
                node = &(*node)["CONTENTS"][std::string(name)];
                path.append("/").append(name);
            }
            if (node->is_null()) *node = {{"FULL_PATH", path.empty() ? "/" : path}, {"ACCESS", 0}};
        }
        node->update(make());
    }

    [[nodiscard]] bool lies_in(const std::string& branch) const { return (prefix_ + '/').starts_with(branch + '/'); }

    Json root;

private:
    std::string prefix_;
};

bool belongs_to_part(std::string_view address) {
    return address.starts_with("/note/") || address.starts_with("/patch/") || address == "/cc" || address == "/bend" ||
           address == "/pressure";
}

/// A kit's patches would make the tree 64 times as large, so a zone's is there only when that zone is asked for.
void add_zones(Tree& tree, const Scene& scene, int part, const std::string& prefix) {
    for (int zone = 0; zone < std::ssize(scene.parts[part].patch.zones); ++zone) {
        const bool with_patch = tree.lies_in(prefix + zone_prefix(zone));
        for (const ValueId id : zone_values(part, zone)) {
            if (with_patch || id.kind == ValueId::Kind::Zone)
                tree.add(prefix + id.short_address(), [&] { return value_node(id, value_in(scene, id)); });
        }
    }
}

void add_part(Tree& tree, const Scene& scene, int part, const std::string& prefix) {
    for (ValueId id : {ValueId{ValueId::Kind::Setup, part}, ValueId{ValueId::Kind::Patch, part}}) {
        for (; id.index < (id.kind == ValueId::Kind::Setup ? setup_table() : patch_table()).size(); ++id.index) {
            tree.add(prefix + id.short_address(), [&] { return value_node(id, value_in(scene, id)); });
        }
    }
    for (const std::span<const Action> table : {note_actions(), file_actions()}) {
        for (const Action& action : table) {
            if (belongs_to_part(action.address) && action.address != "/patch/json")
                tree.add(prefix + std::string(action.address), [&] { return action_node(action); });
        }
    }
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        tree.add(fmt::format("{}/{}", prefix, kSoundParameters[index].id), [&] {
            return Json{{"TYPE", "s"},
                        {"ACCESS", 3},
                        {"DESCRIPTION", kSoundParameters[index].description},
                        {"VALUE", Json::array({sound_name(scene.parts[part].patch.sounds, index)})}};
        });
    }
    for (const Action& action : patch_actions()) {
        if (action.kind == Action::Kind::Trigger)
            tree.add(prefix + std::string(action.address), [&] { return action_node(action); });
    }
    add_zones(tree, scene, part, prefix);
    tree.add(prefix + "/patch/name", [&] {
        return Json{{"TYPE", "s"},
                    {"ACCESS", 1},
                    {"DESCRIPTION", "The loaded patch"},
                    {"VALUE", Json::array({scene.parts[part].patch_name})}};
    });
}

Json subtree(const Scene& scene, const std::string& path) {
    Tree tree(path);
    for (ValueId id{ValueId::Kind::Master}; id.index < master_table().size(); ++id.index)
        tree.add(id.address(), [&] { return value_node(id, value_in(scene, id)); });
    for (const std::span<const Action> table : {note_actions(), file_actions()}) {
        for (const Action& action : table) {
            const bool listed =
                !belongs_to_part(action.address) && action.kind != Action::Kind::Query && action.address != "/midi";
            if (listed) tree.add(std::string(action.address), [&] { return action_node(action); });
        }
    }
    for (const Action& action : stage_actions()) {
        // A node cannot be both a trigger and a folder.
        if (action.address == "/undo/group") continue;
        if (action.kind == Action::Kind::Trigger || !action.required().empty())
            tree.add(std::string(action.address), [&] { return action_node(action); });
    }
    for (int part = 0; part < kParts; ++part) {
        const std::string prefix = part_prefix(part);
        if (scene.parts[part][Setup::Enabled] != 0 || (path + '/').starts_with(prefix + '/'))
            add_part(tree, scene, part, prefix);
        const ValueId on = ValueId::of(part, Setup::Enabled);
        tree.add(on.address(), [&] { return value_node(on, value_in(scene, on)); });
    }
    if (tree.root.is_null()) add_part(tree, scene, 0, "");
    return tree.root;
}

}  // namespace

HttpResponse query_node(const Scene& scene, const std::string& path, const std::string& attribute) {
    if (!attribute.empty() && std::ranges::find(kAttributes, attribute) == kAttributes.end()) {
        return {400, fmt::format("unknown attribute (allowed: HOST_INFO, HTML, {})\n", listed(kAttributes)),
                "text/plain"};
    }
    const Json node = subtree(scene, path);
    if (node.is_null()) return {404, "no such address\n", "text/plain"};
    if (attribute.empty()) return {200, json_text(node)};
    return node.contains(attribute) ? HttpResponse{200, json_text({{attribute, node[attribute]}})}
                                    : HttpResponse{204, ""};
}

HttpResponse host_info(int osc_port, int http_port) {
    Json extensions{{"LISTEN", true}, {"PATH_CHANGED", true}, {"HTML", true}};
    for (const std::string_view attribute : std::span(kAttributes).subspan(3))
        extensions[std::string(attribute)] = true;
    return {200, json_text({{"NAME", service_name()},
                            {"OSC_PORT", osc_port},
                            {"OSC_TRANSPORT", "UDP"},
                            {"WS_PORT", http_port},
                            {"EXTENSIONS", extensions}})};
}

}  // namespace rumore::web
