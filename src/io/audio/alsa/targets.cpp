#include "io/audio/alsa/targets.h"

#include <algorithm>

#include "io/audio/alsa/user_config.h"
#include "io/audio/rt_stream.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore::alsa {
namespace {

// What RtAudio 6 calls two of ALSA's names.
constexpr std::string_view kDefaultTitle = "Default ALSA Device";
constexpr std::string_view kPulseTitle = "PulseAudio Sound Server";

Target default_target() { return {.name = default_name(), .alsa_name = "default"}; }

/// Outputs go by rank. Inputs stay in the order of their cards.
std::vector<Target> matching_cards(const Cards& cards, const std::string& wanted, Direction direction) {
    std::vector<CardDevice> devices = cards.devices;
    std::erase_if(devices, [&](const CardDevice& device) {
        return !(direction == Direction::Output ? device.plays : device.records) || !device.matches(wanted);
    });
    if (direction == Direction::Output) std::ranges::stable_sort(devices, {}, &CardDevice::rank);
    std::vector<Target> targets(devices.size());
    std::ranges::transform(devices, targets.begin(), target_of);
    return targets;
}

/// The user's default, then every card. A default card is opened directly, because dmix would ignore the buffer size.
std::vector<Target> any_card(const Cards& cards, Direction direction) {
    std::vector<Target> targets = matching_cards(cards, "", direction);
    if (is_user_defined("default")) {
        targets.insert(targets.begin(), default_target());
    } else if (const auto chosen = chosen_default_card()) {
        const int card = card_index(chosen->card);
        std::ranges::stable_partition(
            targets, [&](const Target& target) { return target.card == card && target.device == chosen->device; });
    }
    return targets;
}

[[noreturn]] void refuse(const Cards& cards, const std::string& wanted, Direction direction) {
    const char* kind = direction == Direction::Output ? "output" : "input";
    if (!cards.problem.empty()) throw Error("{}", cards.problem);
    if (wanted.empty()) throw Error("there is no sound card with an {}", kind);
    if (std::ranges::any_of(cards.devices, [&](const CardDevice& device) { return device.matches(wanted); }))
        throw Error("{} has no {}", in_quotes(wanted), kind);
    std::string names;
    for (const Target& target : matching_cards(cards, "", direction))
        names += (names.empty() ? "" : ", ") + in_quotes(target.name);
    throw Error("no card or ALSA device is called {}; there is {}", in_quotes(wanted),
                names.empty() ? "no card" : names);
}

}  // namespace

Target target_of(const CardDevice& device) {
    return {device.name(), device.hardware_name(), device.card, device.device, device.driver};
}

std::string default_name() { return std::string(RtStream::major_version() < 6 ? "default" : kDefaultTitle); }

std::vector<Target> find_targets(const Cards& cards, const std::string& wanted, Direction direction) {
    if (wanted.empty() || wanted == "default") {
        std::vector<Target> targets = any_card(cards, direction);
        // Asked for by name, an output goes through ALSA's own default, which shares the card with other programs.
        if (!wanted.empty() && direction == Direction::Output && !is_user_defined("default")) {
            const int card = card_index(chosen_default_card().value_or(DefaultCard{"0"}).card);
            if (std::ranges::count(targets, card, &Target::card) > 0) targets.insert(targets.begin(), default_target());
        }
        if (targets.empty()) refuse(cards, "", direction);
        return targets;
    }
    const Target as_written{.name = wanted, .alsa_name = wanted};
    if (is_user_defined(wanted)) return {as_written};
    if (std::vector<Target> targets = matching_cards(cards, wanted, direction); !targets.empty()) return targets;
    if (is_defined(wanted)) {
        // A card's name with spaces is not ALSA's syntax, so "hw:USB Audio,0" can only be a card that is missing.
        if (!wanted.starts_with("hw:") || wanted.find(' ') == std::string::npos) return {as_written};
    }
    const auto part_of = [&](std::string_view title) {
        return lower_case(title).find(lower_case(wanted)) != std::string::npos;
    };
    // "Device" alone is left out: it is the id of many USB cards, and one that is unplugged should be waited for.
    if (part_of(kDefaultTitle) && lower_case(wanted) != "device") return {default_target()};
    if (part_of(kPulseTitle) && lower_case(wanted).starts_with("pulse")) return {{std::string(kPulseTitle), "pulse"}};
    refuse(cards, wanted, direction);
}

}  // namespace rumore::alsa
