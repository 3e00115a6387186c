#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/audio/alsa/cards.h"
#include "io/audio/alsa/handles.h"

namespace rumore::alsa {
namespace {

/// All sound passes through these. Others, such as Mic and Line, monitor an input and are usually muted.
constexpr std::array<std::string_view, 6> kMainControls{"Master", "PCM", "Digital", "DAC", "Playback", "HDMI"};
/// Each of these is one way out, and a card mutes those that are not in use.
constexpr std::array<std::string_view, 5> kSocketControls{"Headphone", "Speaker", "Line Out", "Lineout", "Front"};

/// Why a control lets nothing through on any channel, or null.
const char* why_silent(snd_mixer_elem_t* control) {
    bool switched_on = snd_mixer_selem_has_playback_switch(control) == 0;
    long lowest = 0;
    long highest = 0;
    bool turned_up = snd_mixer_selem_get_playback_volume_range(control, &lowest, &highest) < 0 || lowest == highest;
    for (int index = 0; index <= SND_MIXER_SCHN_LAST; ++index) {
        const auto channel = static_cast<snd_mixer_selem_channel_id_t>(index);
        if (snd_mixer_selem_has_playback_channel(control, channel) == 0) continue;
        int on = 0;
        long volume = 0;
        switched_on |= snd_mixer_selem_get_playback_switch(control, channel, &on) == 0 && on != 0;
        turned_up |= snd_mixer_selem_get_playback_volume(control, channel, &volume) == 0 && volume > lowest;
    }
    return !switched_on ? "is muted" : !turned_up ? "is turned right down" : nullptr;
}

}  // namespace

std::vector<std::string> silenced_controls(int card) {
    snd_mixer_t* opened = nullptr;
    if (snd_mixer_open(&opened, 0) < 0) return {};
    const Owned<snd_mixer_t, snd_mixer_close> mixer(opened);
    if (snd_mixer_attach(opened, fmt::format("hw:{}", card).c_str()) < 0 ||
        snd_mixer_selem_register(opened, nullptr, nullptr) < 0 || snd_mixer_load(opened) < 0)
        return {};
    std::vector<std::string> silenced;
    std::vector<std::string> sockets;
    bool socket_open = false;
    for (auto* control = snd_mixer_first_elem(opened); control != nullptr; control = snd_mixer_elem_next(control)) {
        const bool for_playback =
            snd_mixer_selem_has_playback_switch(control) != 0 || snd_mixer_selem_has_playback_volume(control) != 0;
        if (!for_playback || snd_mixer_selem_get_index(control) != 0) continue;
        const std::string_view name = snd_mixer_selem_get_name(control);
        const bool socket = std::ranges::count(kSocketControls, name) > 0;
        if (!socket && std::ranges::count(kMainControls, name) == 0) continue;
        if (const char* reason = why_silent(control)) {
            (socket ? sockets : silenced).push_back(fmt::format("'{}' {}", name, reason));
        } else if (socket) {
            socket_open = true;
        }
    }
    if (!socket_open) silenced.insert(silenced.end(), sockets.begin(), sockets.end());
    return silenced;
}

}  // namespace rumore::alsa
