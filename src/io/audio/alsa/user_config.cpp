#include "io/audio/alsa/user_config.h"

#include <algorithm>
#include <set>

#include "support/error.h"
#include "support/files.h"

namespace rumore::alsa {
namespace {

snd_config_t* find_node(snd_config_t* tree, const std::string& key) {
    snd_config_t* node = nullptr;
    return snd_config_search(tree, key.c_str(), &node) == 0 ? node : nullptr;
}

/// Empty for a node that is missing or has children.
std::string node_text(const snd_config_t* node) {
    char* text = nullptr;
    if (node == nullptr || snd_config_get_ascii(node, &text) < 0) return "";
    return Owned<char, free>(text).get();
}

std::vector<ConfigTree> user_files() {
    const Path home = environment("HOME");
    const Path folder =
        environment("XDG_CONFIG_HOME").empty() ? home / ".config" : Path(environment("XDG_CONFIG_HOME"));
    std::vector<ConfigTree> trees;
    for (const Path& file : {Path("/etc/asound.conf"), home / ".asoundrc", folder / "alsa/asoundrc"}) {
        snd_input_t* opened = nullptr;
        if (snd_input_stdio_open(&opened, file.c_str(), "r") < 0) continue;
        const Owned<snd_input_t, snd_input_close> input(opened);
        ConfigTree tree = allocate<snd_config_delete>(snd_config_top);
        if (snd_config_load(tree.get(), opened) == 0) trees.push_back(std::move(tree));
    }
    return trees;
}

/// ALSA's own default is card 0 too, so only the user's files show that card 0 was chosen.
bool user_files_set(const std::string& key) {
    return std::ranges::any_of(user_files(),
                               [&](const ConfigTree& tree) { return find_node(tree.get(), key) != nullptr; });
}

}  // namespace

ConfigTree current_config() {
    // The shared tree is not read again when .asoundrc changes, and a daemon that waits for a device should see that.
    snd_config_t* tree = nullptr;
    snd_config_update_t* files = nullptr;
    if (const int code = snd_config_update_r(&tree, &files, nullptr); code < 0)
        throw Error("ALSA's configuration cannot be read ({}); 'aplay -L' shows where", snd_strerror(code));
    snd_config_update_free(files);
    return ConfigTree(tree);
}

bool is_user_defined(const std::string& name) {
    const ConfigTree tree = current_config();
    snd_config_t* node = find_node(tree.get(), "pcm." + name);
    // ALSA's own names either take arguments or refer to a card's definitions.
    return node != nullptr && !node_text(node).starts_with("cards.") &&
           (name == "default" || find_node(node, "@args") == nullptr);
}

std::vector<std::string> user_pcm_names() {
    std::set<std::string> names;
    for (const ConfigTree& tree : user_files()) {
        const snd_config_t* pcms = find_node(tree.get(), "pcm");
        if (pcms == nullptr || snd_config_get_type(pcms) != SND_CONFIG_TYPE_COMPOUND) continue;
        for (snd_config_iterator_t at = snd_config_iterator_first(pcms); at != snd_config_iterator_end(pcms);
             at = snd_config_iterator_next(at)) {
            const char* name = nullptr;
            if (snd_config_get_id(snd_config_iterator_entry(at), &name) == 0) names.insert(name);
        }
    }
    names.erase("default");
    return {names.begin(), names.end()};
}

bool is_defined(const std::string& name) {
    return name.starts_with("_ucm") ||
           find_node(current_config().get(), "pcm." + name.substr(0, name.find(':'))) != nullptr;
}

std::optional<DefaultCard> chosen_default_card() {
    const ConfigTree tree = current_config();
    const std::string device = node_text(find_node(tree.get(), "defaults.pcm.device"));
    DefaultCard chosen{.device = static_cast<int>(parse_number(device).value_or(0))};
    for (const char* variable : {"ALSA_PCM_CARD", "ALSA_CARD"}) {
        chosen.card = environment(variable);
        if (!chosen.card.empty()) return chosen;
    }
    chosen.card = node_text(find_node(tree.get(), "defaults.pcm.card"));
    if (chosen.card.empty() || (chosen.card == "0" && !user_files_set("defaults.pcm.card"))) return std::nullopt;
    return chosen;
}

}  // namespace rumore::alsa
