// ALSA's cards as their control interfaces describe them, which works while they are busy and in any sample format.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace rumore::alsa {

enum class Direction : std::uint8_t { Output, Input };

/// One PCM device of a card.
struct CardDevice {
    int card = 0;
    int device = 0;
    std::string card_id;
    std::string card_name;
    std::string driver;
    std::string pcm_id;
    bool plays = false;
    bool records = false;

    /// The name that is shown: the one that this version of RtAudio gives it, which users have in their configs.
    [[nodiscard]] std::string name() const;
    /// "hw:1,0"
    [[nodiscard]] std::string hardware_name() const;
    /// True if the text, in any letter case, is a part of its name under either RtAudio, or of the card's id.
    [[nodiscard]] bool matches(const std::string& text) const;
    /// Lower is better: USB and I2S, then a built-in analogue jack, then HDMI. Cards with no socket come last.
    [[nodiscard]] int rank() const;
};

struct Cards {
    std::vector<CardDevice> devices;
    std::string problem;  ///< Why a card that exists is left out, if one is.
};

Cards find_cards();

/// The index of the card with this number or id, or -1.
int card_index(const std::string& name);

/// The main volume controls of a card that are muted or turned right down, each as a phrase.
std::vector<std::string> silenced_controls(int card);

/// The programs that the kernel says have a device open, as "name (pid N)", or "".
std::string holders(int card, int device, Direction direction);

}  // namespace rumore::alsa
