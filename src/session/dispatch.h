// Finds what an address means.
#pragma once

#include "session/controller.h"

namespace rumore {

/// A command on its way to its handler.
struct Request {
    Controller& controller;
    Session& session;
    Client& client;
    const Command& command;
    Timing timing;
    std::uint64_t frame;
    std::uint64_t due;  ///< See Moment.
    int part;

    [[nodiscard]] Rack& rack() const { return session.rack; }
    [[nodiscard]] Moment moment() const { return {frame, due}; }
    [[nodiscard]] std::size_t count() const { return command.arguments.size(); }

    /// These throw an Error for an argument of the wrong kind. `dispatch` has checked how many there are.
    [[nodiscard]] float number(std::size_t index, double min, double max) const;  ///< Clamped.
    [[nodiscard]] int integer(std::size_t index, int min, int max, std::string_view what) const;
    [[nodiscard]] std::string text(std::size_t index) const;

    void reply(Argument argument) const { client.reply({command.address, {std::move(argument)}}); }

    /// Starts a job that reads and parses. The client's later commands for these lanes wait for it.
    void load(Reach::Lanes lanes, Controller::Job job) const {
        controller.start_job(*this, Controller::Worker::Loader, lanes, std::move(job));
    }
    /// Starts a job that writes or lists. Only the client's later use of files waits for it.
    void use_disk(Controller::Job job) const {
        controller.start_job(*this, Controller::Worker::Disk, Reach::lane(Reach::kDisk), std::move(job));
    }
};

/// Sends the replies, then /end with their count.
void reply_list(Session& session, Client& client, const std::string& address, std::vector<Command> replies);

/// An address that does something, as opposed to one that has a value.
struct Action {
    enum class Kind : std::uint8_t {
        Plain,
        Trigger,  ///< Fires on no argument or a non-zero one, so that a button's release does nothing.
        Query,    ///< A trigger that ignores its own replies, so that two daemons cannot loop.
    };

    /// Which of the same client's earlier commands it must wait for.
    enum class Order : std::uint8_t {
        Free,
        PlaysPart,
        PlaysMidi,
        LoadsPart,
        SavesPart,
        NamesPart,      ///< A save under way may change the name.
        DescribesPart,  ///< The same, but it may change the words, so a later save waits for it.
        DescribesScene,
        ChangesMaster,
        ChangesScene,
        StopsScene,  ///< A panic or an undo does not wait for the disk.
        ReadsScene,
        SavesScene,
        ListsFiles,
        ChangesFiles,
        AfterEverything,
    };

    std::string_view address;
    std::string_view arguments;  ///< Their names. Those from the first "[" on are optional; "..." allows any number.
    void (*handle)(const Request&);
    Order order;
    Kind kind = Kind::Plain;

    /// The names of the arguments that may not be left out.
    [[nodiscard]] std::string_view required() const;
    /// Throws an Error if it does not take so many.
    void require_arguments(std::size_t count) const;
};

/// Each of these is the table of one file.
std::span<const Action> note_actions();
std::span<const Action> file_actions();
std::span<const Action> session_actions();
std::span<const Action> device_actions();
std::span<const Action> sound_actions();
std::span<const Action> patch_actions();
std::span<const Action> library_actions();
std::span<const Action> stage_actions();
std::span<const Action> learn_actions();
std::span<const Action> live_actions();
std::span<const Action> surface_actions();
/// Those under /zone/1 stand for every zone's.
std::span<const Action> zone_actions();

/// `address` has no "/part/N".
const Action* find_action(std::string_view address);

/// True for other daemons' replies, and what surfaces send unasked. These get no answer.
bool is_noise(std::string_view address);

/// Throws an Error that names the cause.
void dispatch(Request request);

/// True if dropping the command could leave a note hanging.
bool may_release(const Command& command);

/// Every address that a part or the master has, for completion and suggestions.
std::vector<std::string> all_addresses();

/// Adds a part's zones to a /dump. `front` is "/part/N" or nothing, and `prefix` ends in a slash.
void dump_zones(const Patch& kit, int part, const std::string& front, const std::string& prefix, bool positions,
                std::vector<Command>& replies);

/// /key/K
void press_key(const Request& request, std::string_view key);

}  // namespace rumore
