#pragma once

#include "session/rack.h"
#include "store/library.h"

namespace rumore {

/// Notices when a loaded patch's file is saved in an editor, and applies what changed in it. A part's other values
/// stay, so its unsaved edits are never lost.
class PatchWatcher {
public:
    PatchWatcher(Host& host, Rack& rack, const Library& library) : host_(host), rack_(rack), library_(library) {}

    /// A valid state of a file.
    struct Version {
        std::string bytes;
        Patch patch;
    };
    using SharedVersion = std::shared_ptr<const Version>;

    /// Throws an Error if the bytes are not a patch. `origin` goes before errors and warnings.
    static SharedVersion parse(const std::string& origin, std::string bytes, const Library& library);

    /// What the part was last loaded from or saved to. With no `file`, it is the library's patch of this name.
    struct Source {
        std::string name;
        Path file;
        SharedVersion baseline;  ///< The next edit is compared with this. If null, the first poll fills it in.
    };

    void watch(int part, Source source);
    /// Watches each part's patch by its name.
    void watch_scene();
    /// The part now follows the library's patch of this name, which it has just saved.
    void follow_saved(int part, const std::string& name, SharedVersion version);
    /// Makes a save by the daemon the baseline of every part that follows the file, so that it counts as no edit.
    void ignore_save(const std::string& name, const Path& canonical_file, const SharedVersion& version);

    [[nodiscard]] bool in_library(int part) const {
        return !watches_[part].source.name.empty() && watches_[part].source.file.empty();
    }
    /// Changes with every `watch`.
    [[nodiscard]] std::uint64_t serial(int part) const { return watches_[part].serial; }

    /// Call a few times a second. Files are read and parsed off the control thread.
    void poll();

private:
    struct Watch {
        Source source;
        std::uint64_t serial = 0;
        std::optional<std::uint64_t> stamp = {};  ///< Empty until the first poll.
        Path canonical_file = {};
    };

    /// What a poll found in one file.
    struct Reading {
        Watch watch;
        std::string error = {};
    };

    [[nodiscard]] Reading read(Watch watch) const;
    void apply(int part, const Reading& reading);

    Host& host_;
    Rack& rack_;
    const Library& library_;
    std::array<Watch, kParts> watches_;
    std::uint64_t serial_ = 0;
    bool polling_ = false;
};

}  // namespace rumore
