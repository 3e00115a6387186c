#include "session/surfaces.h"

#include "session/value_text.h"
#include "support/text.h"

namespace rumore {
namespace {

/// An app that sends from a fixed port looks the same after a restart, but it will have been silent for a while.
constexpr double kRestartSeconds = 10;
constexpr double kNoticeSeconds = 5;
constexpr int kShownMacros = 8;

/// The start of a text on one line, cut between characters, since a label has little room.
std::string shortened(std::string text, std::size_t most) {
    std::ranges::replace_if(text, [](unsigned char letter) { return letter < ' '; }, ' ');
    if (text.size() > most) {
        std::size_t end = most - 3;
        while (end > 0 && (static_cast<unsigned char>(text[end]) & 0xC0) == 0x80) --end;
        text.replace(end, std::string::npos, "...");
    }
    return is_utf8(text) ? text : printable(text, most);
}

std::string title_of(const PartScene& part) { return part.patch.name.empty() ? part.patch_name : part.patch.name; }

/// It tells the player which pages matter.
std::string sources_in_use(const Patch& patch) {
    std::string names;
    for (const std::string source :
         {"cloud", "wind", "pulsar/1", "pulsar/2", "pulsar/3", "pulsar/4", "atomic", "delia"}) {
        if (patch.get(source + "/level") > 0) names += (names.empty() ? "" : ", ") + source;
    }
    std::ranges::replace(names, '/', ' ');
    return names.empty() ? "no source is on: raise a level" : shortened("made with " + names, 64);
}

}  // namespace

Surface& surface_of(Client& client) {
    if (!client.surface) client.surface = std::make_shared<Surface>();
    return *client.surface;
}

void Surfaces::fill_in(Client& client) {
    if (!client.ip) return;  // a score, or a MIDI button
    Feedback& feedback = rack_.feedback();
    announcer_.catch_up();
    if (!feedback.sends_positions(client)) feedback.subscribe(client, static_cast<int>(config_.surface_port), true);
    feedback.refresh(client, true);

    Surface& surface = surface_of(client);
    surface.last_used = host_.now();
    surface.shown_values.clear();
    surface.shown.clear();
    std::erase_if(clients_, [&](const auto& known) { return known.lock().get() == &client; });
    clients_.push_back(client.weak_from_this());
    revision_.reset();
    host_.wake_at(next_look_);
}

void Surfaces::heard_from(Client& client) {
    if (!rack_.feedback().subscribed(client)) return fill_in(client);
    // One that has subscribed by itself has said what it wants.
    if (std::ranges::none_of(clients_, [&](const auto& known) { return known.lock().get() == &client; })) return;
    const double silence = host_.now() - std::exchange(client.surface->last_used, host_.now());
    if (silence > kRestartSeconds && !client.connected()) return fill_in(client);
    revision_.reset();
    host_.wake_at(next_look_);
}

/// It compares what each surface shows with the state, so a new kind of edit needs no code here.
void Surfaces::tick() {
    if (clients_.empty()) return;
    if (host_.now() < next_look_) return revision_ == rack_.revision() ? void() : host_.wake_at(next_look_);
    next_look_ = host_.now() + 1.0 / 30;
    revision_ = rack_.revision();
    std::erase_if(clients_, [&](const std::weak_ptr<Client>& known) {
        const std::shared_ptr<Client> client = known.lock();
        if (!client || !rack_.feedback().sends_positions(*client)) return true;
        Surface& surface = *client->surface;
        if (!client->remark.empty()) {
            // What follows a semicolon tells which address to send, and a surface cannot.
            surface.notice = shortened(client->remark.substr(0, client->remark.find(';')), 64);
            surface.notice_ends = host_.now() + kNoticeSeconds;
            client->remark.clear();
        }
        show_values(*client, surface);
        show_the_rest(*client, surface);
        return false;
    });
}

void Surfaces::show_values(const Client& client, Surface& surface) const {
    std::size_t place = 0;
    const auto show = [&](ValueId id, bool with_part) {
        if (place == surface.shown_values.size()) surface.shown_values.push_back(NAN);
        const float value = rack_.get(id);
        if (std::exchange(surface.shown_values[place++], value) == value) return;
        const std::string address = with_part ? id.address() : id.short_address();
        rack_.feedback().tell(client, {"/text" + address, {value_text(id.parameter(), value)}});
    };
    using Kind = ValueId::Kind;
    for (ValueId id{Kind::Master}; id.index < master_table().size(); ++id.index) show(id, false);
    for (ValueId id{Kind::Setup, client.part}; id.index < setup_table().size(); ++id.index) show(id, false);
    for (ValueId id{Kind::Patch, client.part}; id.index < patch_table().size(); ++id.index) show(id, false);
    for (int part = 0; part < kParts; ++part) {
        for (const Setup which : {Setup::Enabled, Setup::Volume, Setup::Pan, Setup::Delay, Setup::Reverb})
            show(ValueId::of(part, which), true);
    }
}

void Surfaces::show_the_rest(const Client& client, Surface& surface) const {
    const auto send = [&](const std::string& address, const std::vector<Argument>& arguments) {
        if (std::exchange(surface.shown[address], arguments) != arguments)
            rack_.feedback().tell(client, {address, arguments});
    };
    const auto label = [&](const std::string& address, const std::string& text) { send("/text" + address, {text}); };
    const auto percent = [](float share) { return fmt::format("{}%", std::lround(100 * share)); };
    const Scene& scene = rack_.scene();
    const PartScene& part = scene.parts[client.part];

    send("/select", {client.part + 1});
    label("/status", status_of(client, surface));
    label("/part", fmt::format("Part {}", client.part + 1));
    label("/patch", shortened(title_of(part), 26) + (watcher_.modified(client.part) ? " *" : ""));
    label("/patch/description", shortened(part.patch.description, 300));
    const Stage::Place& place = scene.stage.place;
    const std::string entry = place.entry ? fmt::format("{}/{}  ", *place.entry + 1, scene.stage.setlist.size()) : "";
    label("/scene", place.scene_name.empty() ? "no scene" : shortened(entry + place.scene_name, 26));
    for (std::size_t macro = 0; macro < kShownMacros; ++macro) {
        const bool named = macro < part.patch.macro_names.size() && !part.patch.macro_names[macro].empty();
        label(fmt::format("/macro/{}/name", macro + 1),
              named ? shortened(part.patch.macro_names[macro], 15) : fmt::format("Macro {}", macro + 1));
    }
    for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
        const std::string name = sound_name(part.patch.sounds, index);
        label('/' + std::string(kSoundParameters[index].id), name.empty() ? "none" : shortened(name, 24));
    }
    for (int other = 0; other < kParts; ++other)
        label(part_prefix(other) + "/patch", shortened(title_of(scene.parts[other]), 20));

    for (const SurfaceLink& link : surface_links()) {
        std::vector<Argument> positions;
        for (const std::string_view name : link.ids) {
            if (const auto id = ValueId::find('/' + std::string(name), client.part))
                positions.push_back(id->argument(rack_.get(*id), true));
        }
        send(std::string(link.address), positions);
    }
    const Wheels& own = wheels[client.part];
    send("/surface/wheel", {own.modulation});
    send("/surface/sustain", {own.sustain ? 1.0 : 0.0});
    send("/surface/velocity", {surface.velocity});
    label("/surface/wheel", percent(own.modulation));
    label("/surface/bend", percent(own.bend));
    label("/surface/sustain", own.sustain ? "Sustain on" : "Sustain off");
    label("/surface/velocity", std::to_string(std::lround(127 * surface.velocity)));
    label("/surface/octave",
          key_text(surface.lowest_key) + " - " + key_text(surface.lowest_key + Surface::kKeyCount - 1));
}

std::string Surfaces::status_of(const Client& client, const Surface& surface) const {
    const PartScene& part = rack_.scene().parts[client.part];
    if (host_.now() < surface.notice_ends) return surface.notice;
    if (part[Setup::Enabled] == 0) return fmt::format("part {} is off", client.part + 1);
    return part.patch.zones.empty() ? sources_in_use(part.patch) : "this is a kit: edit its zones in the web panel";
}

}  // namespace rumore
