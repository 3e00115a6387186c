#pragma once

#include "session/rack.h"
#include "store/library.h"

namespace rumore {

/// Notices when a loaded patch's file is saved in an editor, and applies the edit.
class PatchWatcher {
public:
    PatchWatcher(Host& host, Rack& rack, const Library& library) : host_(host), rack_(rack), library_(library) {}

    /// What the part was last loaded from or saved to. With no `file`, it is the library's patch of this name.
    struct Source {
        std::string name;
        Path file;
        std::optional<std::string> bytes;  ///< If not known, whatever the first look finds.

        bool operator==(const Source&) const = default;
    };

    void watch(int part, Source source);
    /// What the part itself has saved is no edit.
    void saved(int part, const std::string& name, const std::string& bytes) {
        watches_[part].source = {name, {}, bytes};
    }
    [[nodiscard]] bool in_library(int part) const {
        return !watches_[part].source.name.empty() && watches_[part].source.file.empty();
    }
    /// Changes with every `watch`.
    [[nodiscard]] std::uint64_t serial(int part) const { return watches_[part].serial; }
    /// Watches each part's patch by its name.
    void watch_scene();

    /// Call a few times a second. The looking is done off the control thread.
    void poll();

private:
    struct Watch {
        Source source;
        std::uint64_t stamp = 0;
        std::uint64_t serial = 0;
    };

    void look(Watch& watch) const;
    void compare(int part, const Watch& seen);

    Host& host_;
    Rack& rack_;
    const Library& library_;
    std::array<Watch, kParts> watches_;
    std::uint64_t serial_ = 0;
    bool polling_ = false;
};

}  // namespace rumore
