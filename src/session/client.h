#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <set>

#include "session/inbox.h"
#include "store/command.h"
#include "support/network.h"

namespace rumore {

class MidiDecoder;
struct Surface;

/// A source of commands: a sending socket, a connection, a score, or the live MIDI inputs together.
class Client : public std::enable_shared_from_this<Client> {
public:
    explicit Client(std::string description) : name(std::move(description)) {}
    explicit Client(const Peer& peer) : name(peer.name), ip(peer.address) {}
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;
    virtual ~Client() = default;

    /// Must never wait.
    virtual void deliver(const Command& reply) = 0;

    /// How many more messages of a long reply it can take in this round. Rounds are 5 ms apart.
    [[nodiscard]] virtual std::size_t allowance() const { return SIZE_MAX; }

    /// False if there is no connection whose end would tell that it has gone.
    [[nodiscard]] virtual bool connected() const { return true; }

    /// The same host at another port, where that has a meaning.
    virtual std::shared_ptr<Client> at_port(int /*port*/) { return shared_from_this(); }

    /// Logs the failure, and replies with /error.
    virtual void refuse(const std::string& address, const std::string& reason);

    /// Replies with /hint: the message was taken, but may not do what was meant. Scores and MIDI get none.
    void hint(const std::string& address, const std::string& text);

    /// Delivers at once, unless a long reply is still going out before it.
    void reply(Command command);

    const std::string name;
    const std::optional<IpAddress> ip;  ///< For a client on a socket.

    // The rest is what the controller keeps for it.

    int part = 0;
    double last_heard = 0;
    std::pair<double, std::string> last_unknown;  ///< The time and address of the last message with an unknown address.
    double next_note_hint = 0;
    Inbox inbox;
    std::deque<Command> outbox;
    std::shared_ptr<MidiDecoder> midi;
    std::shared_ptr<Surface> surface;
    std::string remark;  ///< The last error or hint, until its surface shows it.
    double next_sensing_check = 0;
    std::uint64_t undo_group = 0;  ///< See History::commit.
    bool wants_history = false;    ///< It has asked for /history, which changes too often to send to every subscriber.
    bool owns_notes = false;       ///< Its notes end when it goes, so they are kept track of.
    std::set<std::tuple<int, float, std::int32_t>> notes;  ///< Part, key and id.
};

/// When a command takes effect, and who need not be told about it.
struct Cue {
    std::uint64_t frame = 0;
    const Client* origin = nullptr;
};

}  // namespace rumore
