// The addresses that teach MIDI controls.
#include "session/dispatch.h"
#include "session/parameter_match.h"
#include "session/pattern.h"
#include "store/score.h"
#include "support/text.h"

namespace rumore {
namespace {

bool acts_on_a_part(const Action& action) {
    using enum Action::Order;
    return action.order == PlaysPart || action.order == LoadsPart || action.order == SavesPart ||
           action.order == NamesPart || action.order == DescribesPart;
}

/// As a button keeps it: checked, in one spelling, and for the part that is selected now.
std::string button_message(const Request& request, std::string_view typed) {
    Command command = parse_command(typed);
    std::string_view address = command.address;
    const std::string front = address.starts_with("/norm/") ? "/norm" : "";
    address.remove_prefix(front.size());
    if (Pattern::is_pattern(address) && command.arguments.size() == 1) {
        if (match_parameters(address, request.part)->empty()) throw Error("the pattern matches no parameter");
        if (!address.starts_with("/part/") && !address.starts_with("/master/") && !address.starts_with("//"))
            command.address = front + part_prefix(request.part) + std::string(address);
        return command_text(command);
    }
    const int part = take_part(address).value_or(request.part);
    if (const auto id = ValueId::find(address, part)) {
        if (command.arguments.size() != 1) throw Error("expected one value after {}", id->short_address());
        static_cast<void>(id->value_of(command.arguments[0], !front.empty()));
        return command_text({front + id->address(), command.arguments});
    }
    const Action* action = find_action(address);
    if (action == nullptr || !front.empty())
        throw Error("{} is not a number, a switch, a choice or a trigger{}", in_quotes(command.address),
                    suggest(address, all_addresses()));
    if (action->address == "/midi") throw Error("a button cannot send MIDI, since it could press itself");
    if (command.arguments.empty() && !action->required().empty()) {
        throw Error(
            "{0} takes arguments that a MIDI control cannot give; give the whole message as one text, as in "
            "\"{0} {1}\"",
            action->address, action->required());
    }
    // A name with spaces, or a sharp that would begin a comment, needs no quotes of its own.
    const std::string_view rest = trim(typed.substr(command.address.size()));
    if ((action->arguments == "name" || action->arguments == "[name]") && !rest.empty() && !rest.starts_with('"'))
        command.arguments = {std::string(rest)};
    if (action->kind == Action::Kind::Plain) action->require_arguments(command.arguments.size());
    return command_text({(acts_on_a_part(*action) ? part_prefix(part) : "").append(address), command.arguments});
}

/// The address that a learned control keeps, whichever part is selected later.
Binding binding_for(const Request& request) {
    constexpr std::size_t kLongestMessage = 512;
    std::string typed(trim(request.text(0)));
    if (typed.size() > kLongestMessage) throw Error("a learned message may have {} bytes at most", kLongestMessage);
    if (!typed.starts_with('/')) typed.insert(0, "/");
    const Command command = parse_command(typed);
    if (command.arguments.empty()) {
        std::string_view address = command.address;
        if (address.starts_with("/norm/")) address.remove_prefix(std::string_view("/norm").size());
        const int part = take_part(address).value_or(request.part);
        if (const auto id = ValueId::find(address, part); id && !id->parameter().by_name_only)
            return {.address = id->address(), .min = id->parameter().min, .max = id->parameter().max};
    }
    return {.address = button_message(request, typed)};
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
    for (const Binding& binding : request.rack().bindings()) replies.push_back(describe(binding));
    reply_list(request.session, request.client, request.command.address, std::move(replies));
}

using enum Action::Kind;
using enum Action::Order;

constexpr std::array kLearnActions{
    Action{"/midi/learn", "address [mode [min max]]", learn, ChangesMaster},
    Action{"/midi/learn/cancel", "", [](const Request& request) { request.session.midi_map.cancel(); }, ChangesMaster,
           Trigger},
    Action{"/midi/forget", "address",
           [](const Request& request) { request.session.midi_map.forget(binding_for(request).address); },
           ChangesMaster},
    Action{"/midi/map", "", list_map, ChangesMaster, Query},
};

}  // namespace

std::span<const Action> learn_actions() { return kLearnActions; }

}  // namespace rumore
