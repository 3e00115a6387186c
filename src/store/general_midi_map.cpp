#include "store/general_midi_map.h"

#include "store/embedded.h"
#include "support/text.h"

namespace rumore {
namespace {

struct GeneralMidiMap {
    std::map<int, GeneralMidiSound> instruments;
    std::map<int, GeneralMidiSound> kits;
    std::map<int, int> extra_keys;
};

GeneralMidiMap read_general_midi_map(std::string_view text) {
    GeneralMidiMap map;
    while (!text.empty()) {
        const std::string_view line = take_line(text);
        std::vector<std::string_view> words = split(line.substr(0, line.find('#')), ' ');
        std::erase(words, "");
        if (words.empty()) continue;
        const std::string_view kind = words[0];
        if (!parse_number(kind)) words.erase(words.begin());
        const auto number = [&](std::size_t column) {
            return column < words.size() ? parse_number(words[column]).value_or(0) : 0;
        };
        const auto first = static_cast<int>(number(0));
        if (kind == "key") {
            map.extra_keys[first] = static_cast<int>(number(1));
        } else {
            (kind == "kit" ? map.kits : map.instruments)[first] = {
                std::string(words.at(1)), static_cast<float>(number(2)), static_cast<int>(number(3))};
        }
    }
    return map;
}

const GeneralMidiMap& general_midi_map() {
    static const GeneralMidiMap map = read_general_midi_map(embedded_file("config/general-midi.txt").value_or(""));
    return map;
}

}  // namespace

const GeneralMidiSound& general_midi_sound(int program, bool drums) {
    const std::map<int, GeneralMidiSound>& sounds = drums ? general_midi_map().kits : general_midi_map().instruments;
    return sounds.at(sounds.contains(program) ? program : 0);
}

const std::map<int, int>& extra_drum_keys() { return general_midi_map().extra_keys; }

}  // namespace rumore
