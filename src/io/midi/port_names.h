// What the names of MIDI ports tell. An ALSA port's is "client name:port name client:port", as RtMidi gives it.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace rumore {

/// True if the name contains one of `parts`, in any case.
bool is_named(const std::string& name, std::span<const std::string> parts);

/// True for a port that a Bluetooth or network MIDI service has made for a device.
bool is_wireless_or_network(const std::string& name);

/// True for an ALSA input that attaches when the config names none: a card's, or a Bluetooth or network device's.
bool attaches_by_itself(const std::string& alsa_name);

/// True for a JACK port that stands for one of the ALSA sequencer's.
bool is_bridged_from_alsa(const std::string& jack_name);

/// The names in /midi/inputs. They leave out the numbers, which change from one boot to the next, and a second device
/// of the same model gets "#2".
std::vector<std::string> listed_alsa_names(std::span<const std::string> alsa_names);

/// A card that is plugged back between two scans keeps its name, but not this.
std::string alsa_identity_of(const std::string& alsa_name);

}  // namespace rumore
