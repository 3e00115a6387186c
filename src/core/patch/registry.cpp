// Unfolds the modules' tables into the one list of parameters.
#include <unordered_map>

#include "core/dsp/hash.h"
#include "core/effects/catalogue.h"
#include "core/modulation/parameters.h"
#include "core/notes/arpeggiator/parameters.h"
#include "core/parameters/random_stream.h"
#include "core/patch/format.h"
#include "core/sources/catalogue.h"
#include "core/voice/parameters.h"

namespace rumore {
namespace {

/// The ids that a pattern with braces stands for.
std::vector<std::string> unfold(std::string_view pattern) {
    const std::size_t open = pattern.find('{');
    if (open == std::string_view::npos) return {std::string(pattern)};
    const std::size_t close = pattern.find('}');
    const std::string before(pattern.substr(0, open));
    const std::string inside(pattern.substr(open + 1, close - open - 1));
    const std::string after(pattern.substr(close + 1));
    std::vector<std::string> ids;
    const auto add = [&](const std::string& word) { ids.push_back(std::string(before).append(word).append(after)); };
    if (inside.find(',') == std::string::npos) {
        for (int number = 1; number <= std::stoi(inside); ++number) add(std::to_string(number));
        return ids;
    }
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
        end = inside.find(',', start);
        add(inside.substr(start, end - start));
    }
    return ids;
}

std::uint32_t hash_of(std::string_view id) {
    std::uint32_t hash = 0;
    for (const char letter : id) hash = draw(hash, static_cast<std::uint32_t>(letter));
    return hash;
}

struct Registry {
    Registry() {
#define RUMORE_ADD_TABLES(name, ...) add(name::kTables);
        RUMORE_FOR_EACH_SOURCE(RUMORE_ADD_TABLES)
        add(engine::kTables);
        add(modulation::kTables);
        add(arp::kTables);
        RUMORE_FOR_EACH_EFFECT(RUMORE_ADD_TABLES)
#undef RUMORE_ADD_TABLES

        // Format 1 numbered its random streams in the order of its parameters.
        std::uint32_t next_stream = 0;
        for (const Parameter& parameter : all) {
            streams.push_back(format_of_id(parameter.id) == 1 ? next_stream++ : hash_of(parameter.id));
            indices.emplace(parameter.id, static_cast<ParameterIndex>(indices.size()));
            if (parameter.modulatable) targets.emplace_back(parameter.id);
        }
        for (Parameter& parameter : all) {
            if (!parameter.by_name_only) continue;
            parameter.choices = targets;
            parameter.max = static_cast<float>(targets.size() - 1);
        }
    }

    void add(std::span<const Table> tables) {
        for (const Table& table : tables) {
            bool first = true;
            for (const std::string& prefix : unfold(table.prefix)) {
                for (const Spec& row : table.rows) add(prefix, row, first);
                first = false;
            }
        }
    }

    void add(const std::string& prefix, const Spec& row, bool first) {
        const float initial = first ? row.initial : row.initial_of_others.value_or(row.initial);
        for (const std::string& name : unfold(row.id)) {
            all.push_back({std::string(prefix).append("/").append(name), row.type, row.min, row.max, initial, row.curve,
                           row.choices, row.allowed, row.unit, row.description, row.modulatable, row.lists_targets});
        }
    }

    std::vector<Parameter> all;
    std::vector<std::uint32_t> streams;
    std::vector<std::string_view> targets{"none"};
    std::unordered_map<std::string_view, ParameterIndex> indices;
};

const Registry& registry() {
    static const Registry instance;
    return instance;
}

}  // namespace

std::span<const Parameter> parameters() { return registry().all; }

std::uint32_t random_stream(Knob knob) { return registry().streams[knob.index]; }

std::optional<ParameterIndex> find_parameter(std::string_view id) {
    const auto found = registry().indices.find(id);
    if (found == registry().indices.end()) return std::nullopt;
    return found->second;
}

}  // namespace rumore
