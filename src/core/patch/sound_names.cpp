#include "core/patch/sound_names.h"

#include <algorithm>

#include "support/error.h"
#include "support/text.h"

namespace rumore {

void check_sound_name(std::string_view name) {
    const auto hidden = [](std::string_view piece) { return piece.empty() || piece.starts_with('.'); };
    if (name.size() > 200 || printable(name, SIZE_MAX) != name || name.find('\\') != std::string_view::npos ||
        std::ranges::any_of(split(name, '/'), hidden)) {
        throw Error(
            "{} cannot name a sound in the data folder: use up to 200 bytes of plain text, with folders as in "
            "'mine/rain', and no leading dots or slash",
            in_quotes(name));
    }
}

void set_sound_name(SoundNames& names, std::size_t parameter, std::string_view name) {
    const std::string id(kSoundParameters[parameter].id);
    if (name.empty()) {
        names.erase(id);
        return;
    }
    check_sound_name(name);
    names[id] = name;
}

std::set<std::string> sounds_named(const Patch& patch) {
    std::set<std::string> names;
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        const std::string name = sound_name(patch.sounds, index);
        const bool live = name == kLiveInput && kSoundParameters[index].use == SoundUse::Grains;
        if (!name.empty() && !live) names.insert(name);
    }
    for (const Zone& zone : patch.zones) names.merge(sounds_named(zone.patch));
    return names;
}

}  // namespace rumore
