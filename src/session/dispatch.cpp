#include "session/dispatch.h"

#include <algorithm>
#include <cmath>

#include "core/patch/zone_table.h"
#include "session/parameter_match.h"
#include "session/pattern.h"
#include "session/zone_address.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr std::size_t kLongestAddress = 1024;

auto action_tables() {
    return std::array{note_actions(),  file_actions(),  session_actions(), device_actions(),
                      sound_actions(), patch_actions(), library_actions(), stage_actions(),
                      learn_actions(), zone_actions(),  live_actions(),    surface_actions()};
}

void set_or_get(const Request& request, std::span<const ParameterMatch> matches, bool positions) {
    if (matches.empty()) return request.client.refuse(request.command.address, "the pattern matches no parameter");
    Rack& rack = request.rack();
    if (request.count() > 1) throw Error("expected one value, found {}", request.count());
    if (request.count() == 0) {
        std::vector<Command> replies;
        for (const auto& [id, address] : matches)
            replies.push_back({(positions ? "/norm" : "") + address, {id.argument(rack.get(id), positions)}});
        return replies.size() == 1 ? request.client.reply(std::move(replies[0]))
                                   : rack.feedback().send_slowly(request.client, std::move(replies));
    }
    // Nothing changes unless the value suits them all.
    std::vector<float> values;
    values.reserve(matches.size());
    for (const ParameterMatch& match : matches)
        values.push_back(match.id.value_of(request.command.arguments[0], positions));
    if (positions) request.session.surfaces.heard_from(request.client);
    for (std::size_t index = 0; index < matches.size(); ++index)
        rack.set(matches[index].id, values[index], {request.frame, &request.client});
}

void set_or_get_matching(const Request& request, std::string_view pattern, bool positions) {
    const auto matches = match_parameters(pattern, request.part);
    if (!is_zone_pattern(pattern)) return set_or_get(request, *matches, positions);
    ParameterMatches present;
    std::ranges::copy_if(*matches, std::back_inserter(present),
                         [&](const ParameterMatch& match) { return has_value(request.rack().scene(), match.id); });
    set_or_get(request, present, positions);
}

/// What a mistyped address may have been meant to be.
std::vector<std::string> candidates_for(std::string_view address) {
    const std::optional<int> zone = take_zone(address);
    if (!zone) return all_addresses();
    std::vector<std::string> addresses;
    for (const ValueId id : zone_values(0, *zone)) addresses.push_back(id.short_address());
    for (const Action& action : zone_actions()) {
        std::string_view rest = action.address;
        if (take_zone(rest)) addresses.push_back(zone_prefix(*zone).append(rest));
    }
    return addresses;
}

void perform(const Request& request, const Action& action) {
    if (action.kind != Action::Kind::Plain) {
        const bool worded = request.count() > 0 && std::holds_alternative<std::string>(request.command.arguments[0]);
        if (action.kind == Action::Kind::Query && worded && !parse_bool(request.text(0))) return;
        if (request.count() == 0 || number_of(request.command.arguments[0]) != 0) action.handle(request);
        return;
    }
    action.require_arguments(request.count());
    action.handle(request);
}

/// A surface with a mistyped address sends it with every move, so this is kept cheap: it throws no exception, a run of
/// it in one bundle gets one answer, and the slow search for the nearest address runs 50 times a second at most.
void refuse_unknown(const Request& request, std::string_view address, std::string_view cause) {
    auto& [last_time, last_address] = request.client.last_unknown;
    if (last_time == request.timing.time && last_address == request.command.address) return;
    last_time = request.timing.time;
    last_address = request.command.address;

    std::string reason(cause);
    Session& session = request.session;
    if (const double now = session.host.now(); now >= session.next_suggestion) {
        session.next_suggestion = std::max(session.next_suggestion, now - 1) + 0.02;
        reason += suggest(address, candidates_for(address));
    }
    request.client.refuse(request.command.address, reason);
}

}  // namespace

float Request::number(std::size_t index, double min, double max) const {
    return static_cast<float>(std::clamp(number_of(command.arguments[index]), min, max));
}

int Request::integer(std::size_t index, int min, int max, std::string_view what) const {
    const double value = std::round(number_of(command.arguments[index]));
    if (value < min || value > max) throw Error("{} must be from {} to {}, not {}", what, min, max, value);
    return static_cast<int>(value);
}

std::string Request::text(std::size_t index) const {
    const Argument& argument = command.arguments[index];
    if (const auto* words = std::get_if<std::string>(&argument)) return *words;
    if (const auto* bytes = std::get_if<Bytes>(&argument)) return {bytes->begin(), bytes->end()};
    if (const auto* whole = std::get_if<std::int32_t>(&argument)) return std::to_string(*whole);
    return number_text(number(index, -1e30, 1e30));
}

void reply_list(Session& session, Client& client, const std::string& address, std::vector<Command> replies) {
    replies.push_back({"/end", {address, static_cast<std::int32_t>(replies.size())}});
    session.rack.feedback().send_slowly(client, std::move(replies));
}

std::string_view Action::required() const { return trim(arguments.substr(0, arguments.find('['))); }

void Action::require_arguments(std::size_t count) const {
    const auto words = [](std::string_view text) {
        return text.empty() ? 0 : 1 + static_cast<std::size_t>(std::ranges::count(text, ' '));
    };
    if (count < words(required()) || (count > words(arguments) && !arguments.ends_with("..."))) {
        std::string_view rest = address;
        const std::string_view front = take_zone(rest) ? "/zone/N" : "";
        throw Error("expected {}{} {}, found {} argument{}", front, rest, arguments, count, count == 1 ? "" : "s");
    }
}

const Action* find_action(std::string_view address) {
    if (std::string_view rest = address; take_zone(rest).value_or(0) > 0)
        return find_action(zone_prefix(0).append(rest));
    for (const std::span<const Action> table : action_tables()) {
        if (const auto found = std::ranges::find(table, address, &Action::address); found != table.end())
            return &*found;
    }
    return nullptr;
}

bool is_noise(std::string_view address) {
    constexpr auto kIgnored = std::to_array<std::string_view>(
        {"/error", "/hint", "/end", "/synced", "/meter", "/midi/activity", "/ping", "/accxyz"});
    return address.ends_with("/z") || address.starts_with("/live/") || address.starts_with("/text/") ||
           std::ranges::find(kIgnored, address) != kIgnored.end();
}

void dispatch(Request request) {
    std::string_view address = request.command.address;
    if (is_noise(address)) return;
    if (address.size() > kLongestAddress) throw Error("an address may have {} bytes at most", kLongestAddress);
    const bool positions = address.starts_with("/norm/");
    if (positions) address.remove_prefix(std::string_view("/norm").size());
    if (Pattern::is_pattern(address)) return set_or_get_matching(request, address, positions);

    const std::string_view asked = address;
    request.part = take_part(address).value_or(request.part);
    if (const auto id = ValueId::find(address, request.part)) {
        if (id->in_zone()) require_zone(request.rack().scene().parts[id->part].patch, id->part, id->zone);
        return set_or_get(request, std::array{ParameterMatch{*id, std::string(asked)}}, positions);
    }
    if (positions) return refuse_unknown(request, address, "/norm goes before a parameter's address");
    if (const Action* action = find_action(address)) return perform(request, *action);
    if (address.starts_with("/key/")) return press_key(request, address.substr(std::string_view("/key/").size()));
    if (std::string_view rest = address; address.starts_with("/zone/") && !take_zone(rest))
        return refuse_unknown(request, address, fmt::format("zones are numbered from 1 to {}", kMostZones));
    refuse_unknown(request, address, "unknown address");
}

bool may_release(const Command& command) {
    const std::string& address = command.address;
    const bool zero_velocity =
        command.arguments.size() > 1 && (command.arguments[1] == Argument(0) || command.arguments[1] == Argument(0.0));
    return address.ends_with("/note/off") || (address.ends_with("/note/on") && zero_velocity) ||
           address.ends_with("/cc") || address == "/midi" || address == "/panic" ||
           address.find("/key/") != std::string::npos;
}

std::vector<std::string> all_addresses() {
    std::vector<std::string> addresses;
    for (const std::span<const Action> table : action_tables()) {
        for (const Action& action : table) addresses.emplace_back(action.address);
    }
    for (const ValueTable* table : {&master_table(), &setup_table(), &patch_table()}) {
        for (const std::string_view id : table->ids()) addresses.push_back('/' + std::string(id));
    }
    for (const std::string_view id : zone_table().ids()) addresses.push_back(zone_prefix(0) + '/' + std::string(id));
    return addresses;
}

}  // namespace rumore
