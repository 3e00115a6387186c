// The data folder, with the factory patches as a fallback. No name can refer to a file outside the folder.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "rumore/patch.h"
#include "support/files.h"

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
    void write(const FileKind& kind, std::string_view name, std::string_view bytes);

private:
    [[nodiscard]] bool contains(const Path& path) const;

    Path folder_;
    bool dry_run_;
    std::map<Path, std::string> dry_run_files_;
};

/// systemd's state folder, or else the XDG one.
Path default_data_folder();

}  // namespace rumore
