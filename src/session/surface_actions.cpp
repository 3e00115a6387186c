// The addresses that the tablet layouts need beyond the parameters' own.
#include "core/notes/midi_bytes.h"
#include "session/dispatch.h"
#include "support/text.h"

namespace rumore {
namespace {

/// Every message under /surface begins here.
Surface& surface_in(const Request& request) {
    request.session.surfaces.heard_from(request.client);
    return surface_of(request.client);
}

/// The control has moved there by itself, so it need not be told.
void note_shown(const Request& request, std::vector<Argument> arguments) {
    surface_of(request.client).shown[request.command.address] = std::move(arguments);
}

/// The message takes this one's place in the client's order.
void pass_on(const Request& request, int part, const std::string& address, std::vector<Argument> arguments) {
    request.controller.submit(request.client, {part_prefix(part) + address, std::move(arguments)}, request.timing);
}

void lift_surface_key(const Request& request, int number) {
    if (const auto held = surface_of(request.client).held.extract(number))
        pass_on(request, held.mapped().part, "/note/off", {held.mapped().key});
}

void hello(const Request& request) {
    // A release may have been lost with the network.
    for (int number = 0; number < Surface::kKeyCount; ++number) lift_surface_key(request, number);
    request.session.surfaces.fill_in(request.client);
}

void surface_key(const Request& request) {
    const std::string_view address = request.command.address;
    const auto number = static_cast<int>(parse_number(address.substr(address.rfind('/') + 1)).value_or(0));
    const bool down = request.number(0, 0, 1) > 0;
    Surface& surface = surface_in(request);
    lift_surface_key(request, number);
    if (!down) return;
    const int key = surface.lowest_key + number;
    surface.held[number] = {request.part, key};
    pass_on(request, request.part, "/note/on", {key, 127.0 * surface.velocity});
}

void shift_octave(const Request& request, int keys) {
    Surface& surface = surface_in(request);
    const int lowest = surface.lowest_key + keys;
    if (lowest >= 0 && lowest + Surface::kKeyCount <= kKeys) surface.lowest_key = lowest;
}

void surface_velocity(const Request& request) {
    Surface& surface = surface_in(request);
    surface.velocity = request.number(0, 1 / 127.0, 1);
    note_shown(request, {surface.velocity});
}

void surface_wheel(const Request& request) {
    const float position = request.number(0, 0, 1);
    surface_in(request);
    request.session.surfaces.wheels[request.part].modulation = position;
    note_shown(request, {position});
    // The middle of a controller is 64, so its halves differ in length.
    const double value = position < 0.5F ? 128.0 * position : 1 + 126.0 * position;
    pass_on(request, request.part, "/cc", {int{midi::kWheel}, value});
}

void surface_sustain(const Request& request) {
    const bool down = request.number(0, 0, 1) >= 0.5F;
    surface_in(request);
    request.session.surfaces.wheels[request.part].sustain = down;
    note_shown(request, {down ? 1.0 : 0.0});
    pass_on(request, request.part, "/cc", {int{midi::kSustain}, down ? 127 : 0});
}

void surface_bend(const Request& request) {
    const float bend = request.number(0, -1, 1);
    const auto send = [&](int part, float value) {
        request.session.surfaces.wheels[part].bend = value;
        pass_on(request, part, "/bend", {value});
    };
    // The spring could never return a part that has been left in mid-bend.
    std::optional<int>& bent = surface_in(request).bent_part;
    if (bent && *bent != request.part) send(*bent, 0);
    bent = bend == 0 ? std::nullopt : std::optional(request.part);
    send(request.part, bend);
}

void move_link(const Request& request) {
    std::string_view address = request.command.address;
    take_part(address);
    const SurfaceLink& link = *std::ranges::find(surface_links(), address, &SurfaceLink::address);
    std::vector<std::pair<ValueId, float>> changes;
    for (const std::string_view name : link.ids) {
        if (const auto id = ValueId::find('/' + std::string(name), request.part))
            changes.emplace_back(*id, id->value_of(request.command.arguments[changes.size()], true));
    }
    surface_in(request);
    std::vector<Argument> positions;
    for (const auto& [id, value] : changes) {
        request.rack().set(id, value, {request.frame});
        positions.push_back(id.argument(value, true));
    }
    note_shown(request, std::move(positions));
}

}  // namespace

std::span<const SurfaceLink> surface_links() {
    static const std::vector<SurfaceLink> links{
        {"/surface/on", {"setup/enabled"}},
        {"/surface/xy/macros", {"macro/1", "macro/2"}},
        {"/surface/xy/wind", {"wind/filter/frequency", "wind/filter/bandwidth"}},
        {"/surface/xy/pulsar/1", {"pulsar/1/formant", "pulsar/1/hybrid"}},
        {"/surface/xy/pulsar/2", {"pulsar/2/formant", "pulsar/2/hybrid"}},
        {"/surface/xy/pulsar/3", {"pulsar/3/formant", "pulsar/3/hybrid"}},
        {"/surface/xy/pulsar/4", {"pulsar/4/formant", "pulsar/4/hybrid"}},
    };
    return links;
}

std::span<const Action> surface_actions() {
    static const std::vector<std::string> keys = [] {
        std::vector<std::string> all(Surface::kKeyCount);
        for (std::size_t number = 0; number < all.size(); ++number)
            all[number] = fmt::format("/surface/key/{}", number);
        return all;
    }();
    static const std::vector<Action> actions = [] {
        using enum Action::Kind;
        using enum Action::Order;
        std::vector<Action> all{
            {"/hello", "", hello, Free, Trigger},
            {"/surface/octave/up", "", [](const Request& request) { shift_octave(request, 12); }, Free, Trigger},
            {"/surface/octave/down", "", [](const Request& request) { shift_octave(request, -12); }, Free, Trigger},
            {"/surface/velocity", "value", surface_velocity, Free},
            {"/surface/wheel", "value", surface_wheel, Free},
            {"/surface/bend", "value", surface_bend, Free},
            {"/surface/sustain", "value", surface_sustain, Free}};
        for (const std::string& address : keys) all.push_back({address, "value", surface_key, Free});
        for (const SurfaceLink& link : surface_links())
            all.push_back({link.address, link.ids.size() == 1 ? "value" : "x y", move_link, PlaysPart});
        return all;
    }();
    return actions;
}

}  // namespace rumore
