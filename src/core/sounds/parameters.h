// The parameters whose value is the name of a sound. They have no number, so they stand apart from `parameters()`.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "core/sounds/sound.h"

namespace rumore {

struct SoundParameter {
    std::string_view id;
    SoundUse use;
    std::string_view description;
};

inline constexpr std::string_view kPulsaretSoundText = "The sound that `wave` `sound` plays";
inline constexpr std::string_view kEnvelopeSoundText = "The sound that `envelope` `sound` follows";

inline constexpr std::array kSoundParameters{
    SoundParameter{"atomic/sound", SoundUse::Grains, "The sound that grains are cut from, or `input`"},
    SoundParameter{"pulsar/1/sound", SoundUse::Pulsaret, kPulsaretSoundText},
    SoundParameter{"pulsar/1/envelope_sound", SoundUse::PulsaretEnvelope, kEnvelopeSoundText},
    SoundParameter{"pulsar/2/sound", SoundUse::Pulsaret, kPulsaretSoundText},
    SoundParameter{"pulsar/2/envelope_sound", SoundUse::PulsaretEnvelope, kEnvelopeSoundText},
    SoundParameter{"pulsar/3/sound", SoundUse::Pulsaret, kPulsaretSoundText},
    SoundParameter{"pulsar/3/envelope_sound", SoundUse::PulsaretEnvelope, kEnvelopeSoundText},
    SoundParameter{"pulsar/4/sound", SoundUse::Pulsaret, kPulsaretSoundText},
    SoundParameter{"pulsar/4/envelope_sound", SoundUse::PulsaretEnvelope, kEnvelopeSoundText},
};

/// To grains, this name is the sound card's input and not a file.
inline constexpr std::string_view kLiveInput = "input";

/// The type of `Patch::sounds`.
using SoundNames = std::map<std::string, std::string>;

/// A position in kSoundParameters.
constexpr std::optional<std::size_t> find_sound_parameter(std::string_view id) {
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        if (kSoundParameters[index].id == id) return index;
    }
    return std::nullopt;
}

/// The name that one of kSoundParameters has, or "".
inline std::string sound_name(const SoundNames& names, std::size_t index) {
    const auto found = names.find(std::string(kSoundParameters[index].id));
    return found == names.end() ? "" : found->second;
}

/// A source's handle on one of these parameters: `SoundKnob sound_ = SoundKnob::of(scope.id("sound"))`.
struct SoundKnob {
    std::size_t index = 0;

    static SoundKnob of(std::string_view id) {
        if (const auto index = find_sound_parameter(id)) return {*index};
        throw std::logic_error("no sound parameter is called " + std::string(id));
    }
};

}  // namespace rumore
