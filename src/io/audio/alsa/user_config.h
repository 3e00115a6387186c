// What the user, or a sound server's package, has put in ALSA's configuration.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/audio/alsa/handles.h"

namespace rumore::alsa {

/// A private copy of the whole configuration, as its files are now. Throws an Error if they cannot be read.
ConfigTree current_config();

/// True if this is a PCM that was added to ALSA's own, or a `default` that was redefined.
bool is_user_defined(const std::string& name);

/// The PCMs that /etc/asound.conf and the user's own files define, but for `default`.
std::vector<std::string> user_pcm_names();

/// True if ALSA has a definition for this name, its arguments aside.
bool is_defined(const std::string& name);

struct DefaultCard {
    std::string card;  ///< A number or an id.
    int device = 0;
};

/// The card named by ALSA_PCM_CARD, ALSA_CARD or `defaults.pcm.card`, if the user has set one.
std::optional<DefaultCard> chosen_default_card();

}  // namespace rumore::alsa
