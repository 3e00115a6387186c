// The addresses by which a client chooses a part, asks and subscribes.
#include "session/dispatch.h"
#include "support/text.h"

namespace rumore {
namespace {

void select(const Request& request) {
    if (request.count() == 0) return request.reply(request.client.part + 1);
    if (number_of(request.command.arguments[0]) == 0) return;  // a button's release
    request.client.part = request.integer(0, 1, kParts, "the part") - 1;
    request.rack().feedback().refresh(request.client, false);
    // A program on a connection reads its replies there, and would not expect to be filled in.
    if (!request.client.connected()) request.session.surfaces.heard_from(request.client);
}

void subscribe(const Request& request) {
    int port = 0;
    bool positions = false;
    for (std::size_t index = 0; index < request.count(); ++index) {
        if (lower_case(request.text(index)) == "norm") {
            positions = true;
        } else {
            port = request.integer(index, 0, 65535, "the port");
        }
    }
    request.session.announcer.catch_up();
    request.rack().feedback().subscribe(request.client, port, positions);
}

/// With no prefix: the master, every set-up, and the patches of the selected part and of those that are on.
void dump(const Request& request) {
    const bool prefixed = request.count() > 0 && std::holds_alternative<std::string>(request.command.arguments[0]);
    if (request.count() > 0 && !prefixed && number_of(request.command.arguments[0]) == 0) return;
    std::string prefix = prefixed ? request.text(0) : "";
    if (!prefix.starts_with('/')) prefix.insert(0, "/");
    if (!prefix.ends_with('/')) prefix += '/';
    const bool positions = prefix.starts_with("/norm/");
    if (positions) prefix.erase(0, std::string_view("/norm").size());
    const bool whole = prefix == "/";
    const bool in_full = whole || prefix.starts_with("/part/");

    std::vector<Command> replies;
    for (std::size_t number = 0; number < ValueId::count(); ++number) {
        const ValueId id = ValueId::numbered(number);
        const bool selected = id.kind == ValueId::Kind::Master || id.part == request.part;
        const bool idle = id.kind == ValueId::Kind::Patch && request.rack().scene().parts[id.part][Setup::Enabled] == 0;
        if (!selected && (!in_full || (whole && idle))) continue;
        const std::string address = in_full ? id.address() : id.short_address();
        if ((address + '/').starts_with(prefix))
            replies.push_back({(positions ? "/norm" : "") + address, {id.argument(request.rack().get(id), positions)}});
    }
    for (int part = 0; part < kParts; ++part) {
        const PartScene& scene = request.rack().scene().parts[part];
        if (part != request.part && (!in_full || (whole && scene[Setup::Enabled] == 0))) continue;
        dump_zones(scene.patch, part, in_full ? part_prefix(part) : "", prefix, positions, replies);
        for (std::size_t index = 0; index < kSoundParameters.size() && !positions; ++index) {
            const std::string address =
                fmt::format("{}/{}", in_full ? part_prefix(part) : "", kSoundParameters[index].id);
            if ((address + '/').starts_with(prefix))
                replies.push_back({address, {sound_name(scene.patch.sounds, index)}});
        }
    }
    if (replies.empty()) throw Error("no parameter is under {}", in_quotes(request.text(0)));
    reply_list(request.session, request.client, request.command.address, std::move(replies));
}

void sync(const Request& request) { request.client.reply({"/synced", request.command.arguments}); }

using enum Action::Kind;
using enum Action::Order;

constexpr std::array kSessionActions{
    Action{"/select", "[part]", select, Free},
    Action{"/subscribe", "[port] [\"norm\"]", subscribe, Free},
    Action{"/unsubscribe", "", [](const Request& request) { request.rack().feedback().unsubscribe(request.client); },
           Free, Trigger},
    // What comes from a socket is taken by io/osc/intake, so these are reached only from a score.
    Action{"/login", "password", [](const Request&) {}, Free},
    Action{"/logout", "", [](const Request&) {}, Free},
    Action{"/dump", "[prefix]", dump, ReadsScene},
    Action{"/status", "", [](const Request& request) { request.reply(request.session.host.status()); }, ReadsScene,
           Query},
    Action{"/sync", "[number]", sync, AfterEverything},
};

}  // namespace

std::span<const Action> session_actions() { return kSessionActions; }

}  // namespace rumore
