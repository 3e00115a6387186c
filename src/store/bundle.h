// A patch or a scene with the sounds that it needs, as one ZIP archive that is laid out like the data folder.
#pragma once

#include "store/incoming_file.h"

namespace rumore {

/// Packed or unpacked.
inline constexpr std::uint64_t kLargestBundle = 2047 * kMebibyte;
inline constexpr std::size_t kMostBundleFiles = 500;

/// Writes the archive, and returns the names in it. Throws an Error if the patch or scene cannot be loaded, or a sound
/// is missing.
std::vector<std::string> export_bundle(const Library& library, const FilePlace& place, const Path& output);

/// What to do with a file whose name the library has already, for something different.
enum class OnConflict : std::uint8_t { Refuse, Replace, KeepBoth };

struct ImportReport {
    struct File {
        FilePlace place;
        std::string_view outcome;  ///< "added", "unchanged", "replaced" or "renamed".
    };

    std::vector<File> files;
    std::vector<std::string> skipped;         ///< What the archive holds that is not rumore's.
    std::vector<std::string> missing_sounds;  ///< Named by a patch, and neither in the archive nor in the library.

    void note_missing(const Library& library, const std::set<std::string>& sounds);
    [[nodiscard]] std::string json() const;
};

/// Takes an archive, or one plain file, which is then known by `file_name`. Everything is checked before anything is
/// changed. Throws an Error, or a FileRefusal that lists the conflicts.
ImportReport import_bundle(Library& library, const Path& input, const std::string& file_name, OnConflict on_conflict);

}  // namespace rumore
