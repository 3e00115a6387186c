#include "io/midi/port_names.h"

#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <map>

#include "support/text.h"

namespace rumore {
namespace {

/// Clients 16 to 127 are cards', four to each. Returns −1 for the others.
int card_of(const std::string& name) {
    const std::size_t space = name.rfind(' ') + 1;
    const double client = parse_number(name.substr(space, name.rfind(':') - space)).value_or(0);
    return client >= 16 && client < 128 ? static_cast<int>(client - 16) / 4 : -1;
}

}  // namespace

bool is_named(const std::string& name, std::span<const std::string> parts) {
    return std::ranges::any_of(parts, [lower = lower_case(name)](const std::string& part) {
        return lower.find(lower_case(part)) != std::string::npos;
    });
}

bool is_wireless_or_network(const std::string& name) {
    static const auto services =
        std::to_array<std::string>({"bluetooth", "bluealsa", "bluez", "rtpmidi", "rtp-midi", "aseqnet",
                                    "net client:", "net server:", "qmidinet", "multimidicast"});
    // Connecting to rtpmidid's own ports would announce rumore to the whole network. Its peers have ports of their own.
    static const auto exporting =
        std::to_array<std::string>({":network export", "rtpmidid:network ", "rtpmidid:announcements"});
    // As a mere part of a name, this would take in "Virtual Cable MIDI".
    static const auto low_energy = std::to_array<std::string>({" ble midi", ":ble midi", " ble-midi", ":ble-midi"});
    return (is_named(name, services) || is_named(' ' + name, low_energy)) && !is_named(name, exporting);
}

bool attaches_by_itself(const std::string& alsa_name) {
    return card_of(alsa_name) >= 0 || is_wireless_or_network(alsa_name);
}

bool is_bridged_from_alsa(const std::string& jack_name) {
    return std::ranges::any_of(std::array{"a2j:", "alsa_midi:", "Midi-Bridge:", "system:midi_"},
                               [&](const char* client) { return jack_name.starts_with(client); });
}

std::vector<std::string> listed_alsa_names(std::span<const std::string> alsa_names) {
    std::map<std::string, int> counts;
    std::vector<std::string> names;
    for (const std::string& full : alsa_names) {
        const std::string name = printable(full.substr(0, full.rfind(' ')));
        const int count = ++counts[name];
        names.push_back(count == 1 ? name + " (alsa)" : fmt::format("{} #{} (alsa)", name, count));
    }
    return names;
}

std::string alsa_identity_of(const std::string& alsa_name) {
    struct stat device{};
    stat(fmt::format("/dev/snd/controlC{}", card_of(alsa_name)).c_str(), &device);
    return fmt::format("{} {}", alsa_name, device.st_ino);
}

}  // namespace rumore
