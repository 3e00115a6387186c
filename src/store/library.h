// The data folder, with the factory's patches behind it. No name that it is given reaches outside the folder.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "support/files.h"

namespace rumore {

/// A kind of file, and where the library keeps it.
struct Shelf {
    std::string_view noun;
    std::string_view folder;
    std::string_view ending;
};

inline constexpr Shelf kPatches{"patch", "patches", ".json"};
inline constexpr Shelf kScenes{"scene", "scenes", ".json"};
inline constexpr Shelf kScales{"scale", "tunings", ".scl"};
inline constexpr Shelf kKeyMaps{"keyboard map", "tunings", ".kbm"};
/// The first is the default.
inline constexpr std::array kRecordings{Shelf{"recording", "recordings", ".wav"},
                                        Shelf{"recording", "recordings", ".flac"},
                                        Shelf{"recording", "recordings", ".ogg"}};

inline constexpr std::string_view kDefaultPatch = "cloud/first-light";

struct Document {
    std::string origin;  ///< For messages: the file, or the factory's name.
    std::string bytes;
};

/// Its calls touch the disk, and throw an Error that names the cause.
class Library {
public:
    /// A `rehearsal` keeps what it is asked to write in memory.
    explicit Library(Path folder, bool rehearsal = false) : folder_(std::move(folder)), rehearsal_(rehearsal) {}

    /// Checks a name, and takes off its ending. It does not touch the disk.
    static std::string plain_name(const Shelf& shelf, std::string_view name);

    [[nodiscard]] const Path& folder() const { return folder_; }
    [[nodiscard]] Path path_of(const Shelf& shelf, std::string_view name) const;
    [[nodiscard]] std::vector<std::string> list(const Shelf& shelf) const;
    [[nodiscard]] Document read(const Shelf& shelf, std::string_view name) const;
    void write(const Shelf& shelf, std::string_view name, std::string_view bytes);

private:
    [[nodiscard]] bool holds(const Path& path) const;

    Path folder_;
    bool rehearsal_;
    std::map<Path, std::string> rehearsed_;
};

/// systemd's state folder, or else the XDG one.
Path default_data_folder();

}  // namespace rumore
