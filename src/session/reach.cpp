#include "session/reach.h"

#include "session/parameter_match.h"
#include "session/pattern.h"

namespace rumore {
namespace {

Reach::Lanes lane_of(ValueId id) { return Reach::lane(id.kind == ValueId::Kind::Master ? Reach::kMaster : id.part); }

Reach reach_of_action(Action::Order order, int part, const Inbox& inbox) {
    using enum Action::Order;
    using enum Reach::Kind;
    const Reach::Lanes own = Reach::lane(part);
    const Reach::Lanes master = Reach::lane(Reach::kMaster);
    const Reach::Lanes disk = Reach::lane(Reach::kDisk);
    // A save copies what it is to write and lets the client go on. A flood of them waits, to bound the memory.
    constexpr std::size_t kMostSaves = 256;
    const Reach::Lanes flood = inbox.size() >= kMostSaves ? disk : Reach::Lanes();
    switch (order) {
    case PlaysPart: return {own, own, Plays};
    // How the bytes decode depends on what has been learned. Each message then finds its own lanes.
    case PlaysMidi: return {master, Reach::kScene, Plays};
    case LoadsPart: return {own | disk, own};
    case SavesPart: return {own | flood, own | disk, Reads};
    case NamesPart: return {own | disk, {}, Reads};
    case DescribesPart: return {own | disk, own, Reads};
    case DescribesScene: return {master | disk, master, Reads};
    case ChangesMaster: return {master, master};
    case ChangesScene: return {Reach::kScene | disk, Reach::kScene};
    case StopsScene: return {Reach::kScene, Reach::kScene};
    case ReadsScene: return {Reach::kScene, Reach::kScene, Reads};
    case SavesScene: return {Reach::kScene | flood, Reach::kScene | disk, Reads};
    case ListsFiles: return {disk, disk, Reads};
    case ChangesFiles: return {Reach::kScene | disk, disk, Reads};
    case AfterEverything: return {Reach::lane(Reach::kAnything), {}, Reads};
    case Free: break;
    }
    return {};
}

Reach reach_of_address(std::string_view address, bool query, const Client& client) {
    if (address.starts_with("/norm/")) address.remove_prefix(std::string_view("/norm").size());
    Reach::Lanes lanes;
    if (Pattern::is_pattern(address)) {
        const auto matches = match_parameters(address, client.part);
        for (const ParameterMatch& match : *matches) lanes |= lane_of(match.id);
    } else {
        const int part = take_part(address).value_or(client.part);
        if (const Action* action = find_action(address)) return reach_of_action(action->order, part, client.inbox);
        if (address.starts_with("/key/")) return reach_of_action(Action::Order::PlaysPart, part, client.inbox);
        if (const auto id = ValueId::find(address, part)) lanes = lane_of(*id);
    }
    return {lanes, lanes, query ? Reach::Kind::Reads : Reach::Kind::Changes};
}

}  // namespace

Reach reach_of(const Command& command, const Client& client) {
    try {
        return reach_of_address(command.address, command.arguments.empty(), client);
    } catch (const Error&) {
        return {};  // its handler reports the same fault
    }
}

}  // namespace rumore
