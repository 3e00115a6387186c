#include "io/midi/midi_inputs.h"

#include <RtMidi.h>
#include <jack/jack.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <set>

#include "support/clock.h"
#include "support/error.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {

/// RtMidi does not notice that JACK has died, and cannot tell hardware ports from others. A client of our own does
/// both.
class JackWatch {
public:
    JackWatch() : client_(jack_client_open("rumore-watch", JackNoStartServer, nullptr)) {
        if (client_ == nullptr) throw Error("no JACK server is running");
        jack_on_shutdown(client_, [](void* self) { static_cast<JackWatch*>(self)->dead_ = true; }, this);
    }
    ~JackWatch() { jack_client_close(client_); }
    JackWatch(const JackWatch&) = delete;
    JackWatch& operator=(const JackWatch&) = delete;

    [[nodiscard]] bool dead() const { return dead_; }

    [[nodiscard]] bool physical(const std::string& name) const {
        const jack_port_t* port = jack_port_by_name(client_, name.c_str());
        return port != nullptr && (jack_port_flags(port) & JackPortIsPhysical) != 0;
    }

private:
    jack_client_t* client_;
    std::atomic<bool> dead_ = false;
};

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

namespace {

/// An ALSA port's name ends in "client:port". Clients 16 to 127 are cards', four to each. Returns −1 for the others.
int card_of(const std::string& name) {
    const std::size_t space = name.rfind(' ') + 1;
    const double client = parse_number(name.substr(space, name.rfind(':') - space)).value_or(0);
    return client >= 16 && client < 128 ? static_cast<int>(client - 16) / 4 : -1;
}

/// A card that is plugged back between two scans keeps its name, but gets a new device file.
std::string identity_of(const std::string& name) {
    struct stat device{};
    stat(fmt::format("/dev/snd/controlC{}", card_of(name)).c_str(), &device);
    return fmt::format("{} {}", name, device.st_ino);
}

}  // namespace

class MidiInputs::System {
public:
    System(const std::string& name, MidiBridge& bridge) : name_(name), bridge_(bridge) {
        if (name == "jack") {
            watch_.emplace();
        } else if (access("/dev/snd/seq", R_OK | W_OK) != 0) {
            throw Error("/dev/snd/seq: {}", system_reason(errno));
        }
        own_ = make_port("rumore");
    }

    void open_virtual() { own_.input->openVirtualPort("rumore"); }

    [[nodiscard]] bool dead() const { return watch_ && watch_->dead(); }

    [[nodiscard]] std::vector<std::string> names() const {
        std::vector<std::string> all(own_.input->getPortCount());
        for (unsigned index = 0; index < all.size(); ++index) all[index] = own_.input->getPortName(index);
        return all;
    }

    void scan(const std::vector<std::string>& wanted, bool hardware) {
        std::set<std::string> present;
        const std::vector<std::string> all = names();
        for (unsigned index = 0; index < all.size(); ++index) {
            const std::string& name = all[index];
            const auto named = [&](const std::string& part) {
                return lower_case(name).find(lower_case(part)) != std::string::npos;
            };
            const bool physical = watch_ ? watch_->physical(name) : card_of(name) >= 0;
            if ((physical && !hardware) || (wanted.empty() ? !physical : std::ranges::none_of(wanted, named))) continue;
            const std::string identity = *present.insert(watch_ ? name : identity_of(name)).first;
            if (!ports_.contains(identity)) attach(identity, name, index);
        }
        std::erase_if(ports_, [&](const auto& entry) {
            if (present.contains(entry.first)) return false;
            log::info("MIDI: {} is gone", entry.second.feed->name);
            return true;
        });
    }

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
        Port port{std::make_shared<MidiFeed>(fmt::format("{} ({})", printable(name), name_), bridge_),
                  std::make_unique<RtMidiIn>(watch_ ? RtMidi::UNIX_JACK : RtMidi::LINUX_ALSA,
                                             watch_ ? "rumore-midi" : "rumore")};
        port.input->setErrorCallback([](RtMidiError::Type type, const std::string& text, void*) {
            if (type > RtMidiError::DEBUG_WARNING) log::warn("MIDI: {}", text);
        });
        port.input->ignoreTypes(false, false, true);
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

    std::string name_;
    MidiBridge& bridge_;
    std::optional<JackWatch> watch_;
    Port own_;
    std::map<std::string, Port> ports_;
};

MidiInputs::MidiInputs(const Config& config, MidiBridge& bridge) : config_(config), bridge_(bridge) {}
MidiInputs::~MidiInputs() = default;

void MidiInputs::drop_dead_server() {
    if (jack_ && jack_->dead()) jack_.reset();
}

void MidiInputs::close() {
    alsa_.reset();
    jack_.reset();
}

void MidiInputs::scan() {
    if (steady_seconds() >= next_attempt_) {
        connect(alsa_, "alsa");
        connect(jack_, "jack");
        if (next_attempt_ == 0 && !alsa_ && !jack_ && config_.midi != "none")
            log::warn("MIDI: no {} to be had; still looking",
                      config_.midi == "auto" ? "ALSA sequencer or JACK server" : config_.midi);
        next_attempt_ = steady_seconds() + 0.7;
    }
    try {
        if (alsa_) alsa_->scan(config_.midi_inputs, true);
        // JACK's hardware ports are ALSA's over again.
        if (jack_ && !jack_->dead()) jack_->scan(config_.midi_inputs, !alsa_);
    } catch (const std::exception& error) {
        log::warn("MIDI: {}", error.what());
    }
}

std::vector<std::string> MidiInputs::attached() const {
    std::vector<std::string> all;
    if (alsa_) alsa_->add_feeds(all);
    if (jack_) jack_->add_feeds(all);
    return all;
}

std::vector<std::string> MidiInputs::list(const std::string& system) {
    try {
        MidiBridge unused;
        return System(system, unused).names();
    } catch (const std::exception&) {
        return {};
    }
}

void MidiInputs::connect(std::unique_ptr<System>& system, const std::string& name) {
    if (system || (config_.midi != "auto" && config_.midi != name)) return;
    try {
        system = std::make_unique<System>(name, bridge_);
        system->open_virtual();
        log::info("MIDI: the {} input 'rumore' is open", name);
    } catch (const std::exception& error) {
        if (next_attempt_ == 0) log::debug("MIDI: {}", error.what());
    }
}

}  // namespace rumore
