// The data folder, with the factory patches as a fallback. No name can refer to a file outside the folder.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "rumore/patch.h"
#include "store/trash.h"
#include "support/error.h"

namespace rumore {

/// A kind of file, and where the library keeps it.
struct FileKind {
    std::string_view noun;
    std::string_view folder;
    std::string_view extension;
    std::size_t largest = kMebibyte;
};

inline constexpr FileKind kPatches{"patch", "patches", ".json", kLargestDocument};
inline constexpr FileKind kScenes{"scene", "scenes", ".json", kLargestDocument};
inline constexpr FileKind kScales{"scale", "tunings", ".scl"};
inline constexpr FileKind kKeyMaps{"keyboard map", "tunings", ".kbm"};
/// The first is the default.
inline constexpr std::array kRecordings{FileKind{"recording", "recordings", ".wav"},
                                        FileKind{"recording", "recordings", ".flac"},
                                        FileKind{"recording", "recordings", ".ogg"}};

inline constexpr std::string_view kDefaultPatch = "cloud/first-light";

/// The title that a patch is given with a new name: that name without its folders.
inline std::string title_for(const std::string& name) { return name.substr(name.rfind('/') + 1); }

struct Document {
    std::string origin;  ///< For messages: the file, or the factory's name.
    std::string bytes;
};

/// Its calls touch the disk, and throw an Error that names the cause.
class Library {
public:
    /// In a `dry_run`, writes go to memory and not to the disk.
    explicit Library(Path folder, bool dry_run = false) : folder_(std::move(folder)), dry_run_(dry_run) {}

    /// Validates a name, and removes its extension. It does not touch the disk.
    static std::string plain_name(const FileKind& kind, std::string_view name);

    [[nodiscard]] const Path& folder() const { return folder_; }
    [[nodiscard]] Path path_of(const FileKind& kind, std::string_view name) const;
    [[nodiscard]] std::vector<std::string> list(const FileKind& kind) const;
    [[nodiscard]] Document read(const FileKind& kind, std::string_view name) const;
    /// Reads the patches that a kit names, for `parse_patch` and `parse_scene`.
    [[nodiscard]] PatchFinder patch_finder() const {
        return [this](const std::string& name) { return read(kPatches, name).bytes; };
    }
    /// The user's own file of this name, if there is one.
    [[nodiscard]] std::optional<Path> own_file(const FileKind& kind, std::string_view name) const;
    static std::optional<std::string_view> factory_file(const FileKind& kind, std::string_view name);
    /// What `read` and `require` throw.
    [[nodiscard]] Error missing(const FileKind& kind, std::string_view name) const;
    /// Throws an Error if neither the user nor the factory has one of this name.
    void require(const FileKind& kind, std::string_view name) const;
    /// False if links lead it outside the data folder.
    [[nodiscard]] bool contains(const Path& path) const;

    // Any thread may make these changes. Each is atomic, and what it replaces or removes goes to the trash.

    enum class Replaced : std::uint8_t { Keep, Drop };
    void write(const FileKind& kind, std::string_view name, std::string_view bytes, Replaced replaced = Replaced::Keep);
    /// The same for a file that has been gathered in the kind's folder. It is not for a dry run.
    void write(const FileKind& kind, std::string_view name, PendingFile& file,
               Replaced replaced = Replaced::Keep) const;
    void remove(const FileKind& kind, std::string_view name);
    /// It refuses a name that another of the user's files has.
    void rename(const FileKind& kind, std::string_view from, std::string_view to);
    /// Brings back the trash's item of this name with this number, or else its newest.
    void restore(const FileKind& kind, std::string_view name, std::optional<std::uint32_t> number = {});

    [[nodiscard]] Trash trash() const;

    /// The names of patches. One thread at a time may change them.
    [[nodiscard]] std::set<std::string> favourites() const;
    void set_favourite(const std::string& patch_name, bool favourite);

private:
    [[nodiscard]] Path require_own_file(const FileKind& kind, std::string_view name, std::string_view verb) const;
    [[nodiscard]] Path writable_path(const FileKind& kind, std::string_view name) const;

    Path folder_;
    bool dry_run_;
    std::map<Path, std::optional<std::string>> dry_run_files_;  ///< Nothing for one that has been removed.
    std::map<Path, std::string> dry_run_trash_;
};

/// systemd's state folder, or else the XDG one.
Path default_data_folder();

}  // namespace rumore
