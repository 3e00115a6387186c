#include "io/midi/midi_inputs.h"

#include <RtMidi.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <set>

#include "io/midi/port_names.h"
#include "support/clock.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {

/// One input's place on the bridge.
struct MidiFeed {
    MidiFeed(std::string port_name, MidiBridge& to) : name(std::move(port_name)), bridge(to), number(to.open_port()) {}
    ~MidiFeed() { bridge.close_port(number); }
    MidiFeed(const MidiFeed&) = delete;
    MidiFeed& operator=(const MidiFeed&) = delete;

    void push(std::span<const std::uint8_t> bytes) const { bridge.push(number, bytes); }

    std::string name;
    MidiBridge& bridge;
    int number;
};

class MidiInputs::System {
public:
    explicit System(MidiBridge& bridge) : bridge_(bridge) {
        if (access("/dev/snd/seq", R_OK | W_OK) != 0) throw Error("/dev/snd/seq: {}", system_reason(errno));
        own_ = make_port("rumore");
    }

    void open_virtual() { own_.input->openVirtualPort("rumore"); }

    [[nodiscard]] std::vector<std::string> names() const {
        std::vector<std::string> all(own_.input->getPortCount());
        for (unsigned index = 0; index < all.size(); ++index) all[index] = own_.input->getPortName(index);
        return all;
    }

    void scan(const MidiSelection& selection) {
        std::set<std::string> present;
        const std::vector<std::string> all = names();
        const std::vector<std::string> listed_names = listed_alsa_names(all);
        listing_ = {{.name = own_.feed->name, .on = true, .port = own_.feed->number, .own = true}};
        for (unsigned index = 0; index < all.size(); ++index) {
            const std::string& name = all[index];
            const bool wanted = selection.takes(name, listed_names[index], attaches_by_itself(name));
            if (wanted || !name.starts_with("rumore")) listing_.push_back({.name = listed_names[index]});
            if (!wanted) continue;
            const std::string identity = *present.insert(alsa_identity_of(name)).first;
            if (!ports_.contains(identity)) attach(identity, name, index);
            if (const auto port = ports_.find(identity); port != ports_.end())
                listing_.back() = {.name = listed_names[index], .on = true, .port = port->second.feed->number};
        }
        std::erase_if(ports_, [&](const auto& entry) {
            if (present.contains(entry.first)) return false;
            const bool plugged = std::ranges::count(all, entry.first, alsa_identity_of) > 0;
            log::info("MIDI: {} is {}", entry.second.feed->name, plugged ? "turned off" : "gone");
            return true;
        });
    }

    [[nodiscard]] const std::vector<ListedMidiInput>& listing() const { return listing_; }

    void add_feeds(std::vector<std::string>& feeds) const {
        feeds.push_back(own_.feed->name);
        for (const auto& entry : ports_) feeds.push_back(entry.second.feed->name);
    }

private:
    struct Port {
        std::shared_ptr<MidiFeed> feed;
        std::unique_ptr<RtMidiIn> input;  ///< Last, so that its thread ends first.
    };

    [[nodiscard]] Port make_port(const std::string& name) const {
        Port port{std::make_shared<MidiFeed>(printable(name) + " (alsa)", bridge_),
                  std::make_unique<RtMidiIn>(RtMidi::LINUX_ALSA, "rumore")};
        port.input->setErrorCallback([](RtMidiError::Type type, const std::string& text, void*) {
            if (type > RtMidiError::DEBUG_WARNING) log::warn("MIDI: {}", text);
        });
        port.input->ignoreTypes(false, false, false);
        port.input->setCallback([](double, std::vector<unsigned char>* message,
                                   void* feed) { static_cast<MidiFeed*>(feed)->push(*message); },
                                port.feed.get());
        return port;
    }

    void attach(const std::string& identity, const std::string& name, unsigned index) {
        Port port = make_port(name);
        port.input->openPort(index, "hardware");
        // Ports open by their place in a list that may have shifted. The next scan then tries again.
        if (!port.input->isPortOpen() || port.input->getPortName(index) != name) return;
        log::info("MIDI: listening to {}", port.feed->name);
        ports_.emplace(identity, std::move(port));
    }

    MidiBridge& bridge_;
    Port own_;
    std::map<std::string, Port> ports_;
    std::vector<ListedMidiInput> listing_;
};

MidiInputs::MidiInputs(const Config& config, MidiBridge& bridge) : config_(config), bridge_(bridge) {}
MidiInputs::~MidiInputs() = default;

void MidiInputs::close() { alsa_.reset(); }

void MidiInputs::scan(const MidiSelection& selection) {
    if (steady_seconds() >= next_attempt_) {
        connect();
        next_attempt_ = steady_seconds() + 0.7;
    }
    try {
        if (alsa_) alsa_->scan(selection);
    } catch (const std::exception& error) {
        log::warn("MIDI: {}", error.what());
    }
}

std::vector<std::string> MidiInputs::attached() const {
    std::vector<std::string> all;
    if (alsa_) alsa_->add_feeds(all);
    return all;
}

std::vector<ListedMidiInput> MidiInputs::listing() const {
    return alsa_ ? alsa_->listing() : std::vector<ListedMidiInput>();
}

std::vector<std::string> MidiInputs::list() {
    try {
        MidiBridge unused;
        return System(unused).names();
    } catch (const std::exception&) {
        return {};
    }
}

void MidiInputs::connect() {
    if (alsa_ || (config_.midi != "auto" && config_.midi != "alsa")) return;
    try {
        alsa_ = std::make_unique<System>(bridge_);
        alsa_->open_virtual();
        log::info("MIDI: the alsa input 'rumore' is open");
    } catch (const std::exception& error) {
        if (next_attempt_ == 0) log::debug("MIDI: {}", error.what());
    }
}

}  // namespace rumore
