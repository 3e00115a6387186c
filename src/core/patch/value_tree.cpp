#include "core/patch/value_tree.h"

#include "core/patch/sound_names.h"
#include "support/text.h"
#include "support/warning.h"

namespace rumore {
namespace {

float read_value(const Parameter& parameter, const Json& value) {
    if (parameter.type == ParameterType::Bool) return to_bool(value) ? 1 : 0;
    if (parameter.type == ParameterType::Choice) {
        return choice_named(parameter, value.is_string() ? value.get<std::string>() : json_text(value));
    }
    const auto number = static_cast<float>(std::clamp(to_number(value), -1e30, 1e30));
    if (number < parameter.min || number > parameter.max) {
        throw Error("{} is out of range (allowed: {})", number, allowed_values(parameter));
    }
    if (parameter.type == ParameterType::Int && number != std::floor(number)) {
        throw Error("{} is not a whole number (allowed: {})", number, allowed_values(parameter));
    }
    return parameter.constrain(number);
}

struct TreeReader {
    const ValueTable& table;
    std::span<float> values;
    std::span<const std::string_view> others;
    SoundNames* sounds;
    std::vector<bool> seen = std::vector<bool>(values.size() + kSoundParameters.size());

    void branch(const Json& node, const std::string& id) {
        const std::string prefix = id.empty() ? "" : id + '/';
        if (node.is_object()) {
            for (const auto& [key, child] : node.items()) visit(child, id, prefix + key);
        } else if (node.is_array() && table.children(id).front() == "1") {
            for (std::size_t index = 0; index < node.size(); ++index)
                visit(node[index], id, prefix + std::to_string(index + 1));
        } else if (node.is_null()) {
            report_null(id);
        } else {
            const bool list = table.children(id).front() == "1";
            throw Error("{}: expected {}", id, list ? "a list in square brackets" : "an object in braces");
        }
    }

    void visit(const Json& node, const std::string& parent, const std::string& id) {
        if (table.has_branch(id)) return branch(node, id);
        const auto index = table.find(id);
        const auto sound = index || sounds == nullptr ? std::nullopt : find_sound_parameter(id);
        if (!index && !sound) refuse(parent, id);
        const std::size_t place = index ? *index : values.size() + sound.value_or(0);
        if (seen[place]) throw Error("{}: given twice", id);
        seen[place] = true;
        if (node.is_null()) return report_null(id);
        if (sound) return within(id, [&] { set_sound_name(*sounds, *sound, to_text(node)); });
        values[place] = within(id, [&] { return read_value(table[place], node); });
    }

    [[noreturn]] void refuse(const std::string& parent, const std::string& id) const {
        std::vector<std::string_view> known = table.children(parent);
        const std::string key = id.substr(parent.empty() ? 0 : parent.size() + 1);
        if (known.front() == "1") {
            if (parse_number(key)) throw Error("{}: {} has entries 1 to {}", printable(id), parent, known.size());
            throw Error("unknown key {}: {} is a list in square brackets", in_quotes(id), parent);
        }
        if (parent.empty()) known.insert(known.begin(), others.begin(), others.end());
        for (const SoundParameter& sound : kSoundParameters) {
            const std::size_t slash = sound.id.rfind('/');
            if (sounds != nullptr && sound.id.substr(0, slash) == parent) known.push_back(sound.id.substr(slash + 1));
        }
        std::vector<std::string> ids;
        ids.reserve(known.size());
        for (const std::string_view name : known) ids.push_back(id.substr(0, id.size() - key.size()).append(name));
        throw Error("unknown key {} (allowed: {}){}", in_quotes(id), listed(known), suggest(id, ids));
    }
};

}  // namespace

void read_tree(const Json& tree, const ValueTable& table, std::span<float> values,
               std::span<const std::string_view> others, SoundNames* sounds) {
    TreeReader{table, values, others, sounds}.branch(tree, "");
}

void write_tree(const ValueTable& table, std::span<const float> values, Json& tree) {
    for (std::size_t index = 0; index < table.size(); ++index) {
        if (values[index] == table[index].initial) continue;
        const std::vector<std::string_view> names = split(table[index].id, '/');
        Json* node = &tree;
        for (const std::string_view& name : names) {
            const auto position = static_cast<std::size_t>(parse_number(name).value_or(0));
            if (position == 0) {
                node = &(*node)[std::string(name)];
                continue;
            }
            // The entries before this one have their defaults. Those of a list of values are its neighbours in the
            // table.
            while (node->size() < position) {
                const std::size_t sibling = index + node->size() + 1 - position;
                node->push_back(&name == &names.back() ? value_json(table[sibling], values[sibling]) : Json::object());
            }
            node = &(*node)[position - 1];
        }
        *node = value_json(table[index], values[index]);
    }
}

void write_sounds(const SoundNames& sounds, Json& tree) {
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        const std::string sound = sound_name(sounds, index);
        if (sound.empty()) continue;
        Json* node = &tree;
        for (const std::string_view name : split(kSoundParameters[index].id, '/')) {
            const auto position = static_cast<std::size_t>(parse_number(name).value_or(0));
            while (node->size() < position) node->push_back(Json::object());
            node = position == 0 ? &(*node)[std::string(name)] : &(*node)[position - 1];
        }
        *node = sound;
    }
}

int format_for(const ValueTable& table, std::span<const float> values) {
    int format = 1;
    for (std::size_t index = 0; index < table.size(); ++index) {
        if (values[index] != table[index].initial)
            format = std::max(format, format_of_value(table[index], values[index]));
    }
    return format;
}

Json value_json(const Parameter& parameter, float value) {
    if (parameter.type == ParameterType::Bool) return value != 0;
    if (parameter.type == ParameterType::Choice) return parameter.choices[static_cast<std::size_t>(value)];
    return short_number(value);
}

}  // namespace rumore
