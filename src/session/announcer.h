#pragma once

#include "session/history.h"

namespace rumore {

/// A list as arguments. An empty one is one empty text, since a message with no arguments would be a question.
std::vector<Argument> list_arguments(const std::vector<std::string>& texts);

/// Tells subscribers about what is no parameter: patches' words, unsaved edits, the history, and the stage.
class Announcer {
public:
    Announcer(Host& host, Rack& rack, const PatchWatcher& watcher, const History& history);

    /// Call after anything may have changed. It looks 30 times a second at most, and asks to be woken for that.
    void tick();
    /// Looks now. What has happened before a client subscribes is then not sent to it.
    void catch_up();

private:
    struct PartNews {
        bool modified = false;
        std::string title;
        std::string description;
        std::vector<std::string> tags;
        std::vector<std::string> macro_names;
    };

    [[nodiscard]] std::uint64_t revision() const { return rack_.revision() + watcher_.revision(); }
    void announce_part(int part);

    Host& host_;
    Rack& rack_;
    const PatchWatcher& watcher_;
    const History& history_;
    std::uint64_t revision_ = UINT64_MAX;
    double next_look_ = 0;
    std::array<PartNews, kParts> parts_;
    std::vector<Argument> steps_;
    std::string scene_name_;
    std::vector<std::string> setlist_;
    std::optional<std::size_t> entry_;
};

}  // namespace rumore
