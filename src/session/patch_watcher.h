#pragma once

#include "session/rack.h"
#include "store/library.h"

namespace rumore {

/// Notices when a loaded patch's file is saved in an editor, and applies what changed in it. A part's other values
/// stay, so its unsaved edits are never lost.
class PatchWatcher {
public:
    PatchWatcher(Host& host, Rack& rack, const Library& library) : host_(host), rack_(rack), library_(library) {
        watch_scene();
    }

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
        /// What the part held then. If null, it is what the part holds when it starts to be watched.
        std::shared_ptr<const Patch> loaded = {};
    };

    /// A patch's file as it was found. It has no `version` if it is missing or broken.
    struct Baseline {
        std::uint64_t stamp = 0;
        SharedVersion version;

        bool operator==(const Baseline&) const = default;
    };
    using Baselines = std::map<std::string, Baseline>;

    /// These two touch the disk. The first reads the files that a scene's parts are named after, but for the `known`
    /// ones that have not changed. The second gives nothing if the source has no file.
    static Baselines read_baselines(const Library& library, const Scene& scene, const Baselines& known = {});
    static std::optional<Document> read_source(const Library& library, const Source& source);

    void watch(int part, Source source);
    /// Watches each part's patch by its name.
    void watch_scene(const Baselines& baselines = {});
    /// The same for the scene from the state, whose parts may have had unsaved edits. It reads their files at once.
    void watch_restored_scene();
    /// The parts that follow a patch take its new name and, if the file has been `retitled`, its new title.
    void follow_renamed(const std::string& from, const std::string& to, const SharedVersion& retitled);
    /// The part now follows the library's patch of this name, which it has just saved.
    void follow_saved(int part, const std::string& name, const SharedVersion& version);
    /// Makes a save by the daemon the baseline of every part that follows the file, so that it counts as no edit.
    void ignore_save(const std::string& name, const Path& canonical_file, const SharedVersion& version);

    [[nodiscard]] bool in_library(int part) const {
        return !watches_[part].source.name.empty() && watches_[part].source.file.empty();
    }
    /// Changes with every `watch`.
    [[nodiscard]] std::uint64_t serial(int part) const { return watches_[part].serial; }
    /// Changes with whatever may change `modified`, apart from the parts themselves.
    [[nodiscard]] std::uint64_t revision() const { return serial_ + new_versions_; }

    [[nodiscard]] const Source& source(int part) const { return watches_[part].source; }
    /// True if the part differs from what it last loaded or saved.
    [[nodiscard]] bool modified(int part) const { return rack_.scene().parts[part].patch != *source(part).loaded; }
    /// If the part has gone on to another source since the last call, the one that it had.
    std::optional<Source> take_replaced(int part) { return std::exchange(replaced_[part], std::nullopt); }

    /// Call a few times a second. Files are read and parsed off the control thread.
    void poll();
    /// If files are being polled, it does not wait for the next time.
    void poll_soon();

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
    std::array<std::optional<Source>, kParts> replaced_;
    std::uint64_t serial_ = 0;
    std::uint64_t new_versions_ = 0;
    bool polling_ = false;
    bool ever_polled_ = false;
    bool poll_again_ = false;
};

}  // namespace rumore
