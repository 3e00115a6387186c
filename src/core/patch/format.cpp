#include "core/patch/format.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <string>

namespace rumore {
namespace {

// An entry that ends in a slash covers all that is under it.
constexpr std::string_view kIdsNewIn2[] = {
    "arp/",
    "atomic/position",
    "atomic/scan",
    "atomic/scatter",
    "chorus/",
    "cloud/ratio/",
    "delay/keep_dry",
    "env/N/attack_curve",
    "env/N/fall",
    "eq/",
    "filter/N/damping",
    "filter/N/drive",
    "filter/N/gain",
    "lfo/N/once",
    "lfo/N/smooth",
    "lfo/N/unipolar",
    "master/delay/",
    "master/reverb/",
    "master/tap",
    "pulsar/N/fm/",
    "pulsar/N/jitter/",
    "pulsar/N/position",
    "reverb/keep_dry",
    "reverb/low_cut",
    "reverb/predelay",
    "setup/delay",
    "setup/output",
    "setup/reverb",
    "zone/",
};

/// Choices grow at the end of their list, so the last one of format 1 marks where the new ones begin.
struct GrownChoice {
    std::string_view id;
    std::string_view last_in_1;
};
constexpr std::array kChoicesGrownIn2{
    GrownChoice{"atomic/mode", "cymbal"},   GrownChoice{"filter/N/type", "notch"},
    GrownChoice{"master/clock", "midi"},    GrownChoice{"mod/N/source", "random"},
    GrownChoice{"mod/N/via", "random"},     GrownChoice{"pulsar/N/envelope", "exp_decay"},
    GrownChoice{"pulsar/N/wave", "cosmic"},
};

/// "filter/2/type" becomes "filter/N/type".
std::string without_numbers(std::string_view id) {
    std::string general;
    for (const char letter : id) {
        const bool digit = std::isdigit(static_cast<unsigned char>(letter)) != 0;
        if (digit && general.ends_with("/N")) continue;
        general += digit && general.ends_with('/') ? 'N' : letter;
    }
    return general;
}

}  // namespace

int format_of_id(std::string_view id) {
    const std::string general = without_numbers(id);
    const auto covers = [&](std::string_view entry) {
        return entry.ends_with('/') ? general.starts_with(entry) : general == entry;
    };
    return std::ranges::any_of(kIdsNewIn2, covers) ? 2 : 1;
}

int format_of_value(const Parameter& parameter, float value) {
    // A slot's target is as new as the parameter that it names.
    if (parameter.by_name_only) return format_of_id(parameter.choices[static_cast<std::size_t>(value)]);
    const auto grown = std::ranges::find(kChoicesGrownIn2, without_numbers(parameter.id), &GrownChoice::id);
    if (grown == kChoicesGrownIn2.end()) return format_of_id(parameter.id);
    const auto last = std::ranges::find(parameter.choices, grown->last_in_1) - parameter.choices.begin();
    return value > static_cast<float>(last) ? 2 : 1;
}

}  // namespace rumore
