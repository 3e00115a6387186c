// The addresses by which a client chooses a part, asks, subscribes, and teaches MIDI controls.
#include "session/dispatch.h"
#include "support/text.h"

namespace rumore {
namespace {

void select(const Request& request) {
    if (request.count() == 0) return request.reply(request.client.part + 1);
    if (number_of(request.command.arguments[0]) == 0) return;  // a button's release
    request.client.part = request.integer(0, 1, kParts, "the part") - 1;
    request.rack().feedback().refresh(request.client, false);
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
    for (int part = 0; part < kParts && !positions; ++part) {
        const PartScene& scene = request.rack().scene().parts[part];
        if (part != request.part && (!in_full || (whole && scene[Setup::Enabled] == 0))) continue;
        for (std::size_t index = 0; index < kSoundParameters.size(); ++index) {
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

/// The address that a learned control keeps, whichever part is selected later.
Binding binding_for(const Request& request) {
    std::string typed = request.text(0);
    if (!typed.starts_with('/')) typed.insert(0, "/");
    std::string_view address = typed;
    if (address.starts_with("/norm/")) address.remove_prefix(std::string_view("/norm").size());
    const int part = take_part(address).value_or(request.part);
    if (const auto id = ValueId::find(address, part); id && !id->parameter().by_name_only) {
        return {.address = id->address(), .min = id->parameter().min, .max = id->parameter().max};
    }
    const Action* action = find_action(address);
    if (action == nullptr)
        throw Error("{} is not a number, a switch, a choice or a trigger{}", in_quotes(typed),
                    suggest(address, all_addresses()));
    if (action->kind != Action::Kind::Trigger)
        throw Error("{} takes arguments that a MIDI control cannot give", in_quotes(typed));
    return {.address = (address.starts_with("/patch/") ? part_prefix(part) : "").append(address)};
}

void learn(const Request& request) {
    Binding binding = binding_for(request);
    if (request.count() > 1) binding.mode = Binding::mode_named(request.text(1));
    if (request.count() == 3) throw Error("give both min and max, or neither");
    if (request.count() == 4) {
        binding = {.address = binding.address,
                   .mode = binding.mode,
                   .min = request.number(2, binding.min, binding.max),
                   .max = request.number(3, binding.min, binding.max)};
    }
    request.session.midi_map.learn(binding);
}

void list_map(const Request& request) {
    std::vector<Command> replies;
    for (const Binding& binding : request.rack().scene().bindings) replies.push_back(describe(binding));
    reply_list(request.session, request.client, request.command.address, std::move(replies));
}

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
    Action{"/midi/learn", "address [mode [min max]]", learn, ChangesMaster},
    Action{"/midi/forget", "address",
           [](const Request& request) { request.session.midi_map.forget(binding_for(request).address); },
           ChangesMaster},
    Action{"/midi/map", "", list_map, ChangesMaster, Query},
};

}  // namespace

std::span<const Action> session_actions() { return kSessionActions; }

}  // namespace rumore
