#include "store/general_midi_map.h"

#include <map>

#include "store/embedded.h"
#include "support/text.h"

namespace rumore {
namespace {

/// By whether it is a kit, and by program.
using GeneralMidiMap = std::map<std::pair<bool, int>, GeneralMidiSound>;

GeneralMidiMap read_general_midi_map(std::string_view text) {
    GeneralMidiMap map;
    while (!text.empty()) {
        const std::string_view line = take_line(text);
        std::vector<std::string_view> words = split(line.substr(0, line.find('#')), ' ');
        std::erase(words, "");
        if (words.empty()) continue;
        const bool drums = words[0] == "kit";
        if (drums) words.erase(words.begin());
        const auto number = [&](std::size_t column) {
            return column < words.size() ? parse_number(words[column]).value_or(0) : 0;
        };
        map[{drums, static_cast<int>(number(0))}] = {std::string(words.at(1)), static_cast<float>(number(2)),
                                                     static_cast<int>(number(3))};
    }
    return map;
}

}  // namespace

const GeneralMidiSound& general_midi_sound(int program, bool drums) {
    static const GeneralMidiMap map = read_general_midi_map(embedded_file("config/general-midi.txt").value_or(""));
    const auto found = map.find({drums, program});
    return found == map.end() ? map.at({drums, 0}) : found->second;
}

}  // namespace rumore
