#include "store/sounds.h"

#include <algorithm>
#include <set>

#include "core/patch/sound_names.h"
#include "store/accents.h"
#include "store/embedded.h"
#include "support/error.h"

namespace rumore {
namespace {

constexpr std::string_view kFactorySounds = "config/sounds/";
constexpr std::string_view kFactoryEnding = ".flac";
constexpr std::string_view kRecordingPrefix = "recordings/";

/// A position in kSoundEndings, or their count if the name has none of them.
std::size_t ending_rank(std::string_view name) {
    const std::string lower = lower_case(name);
    const auto ends_name = [&](std::string_view ending) { return lower.ends_with(ending); };
    return static_cast<std::size_t>(std::ranges::find_if(kSoundEndings, ends_name) - kSoundEndings.begin());
}

std::string_view without_ending(std::string_view name) { return name.substr(0, name.rfind('.')); }

/// The path with its links resolved, if that is inside the data folder.
std::optional<Path> resolved_inside(const Library& library, const Path& path) {
    std::error_code problem;
    const Path root = std::filesystem::canonical(library.folder(), problem);
    Path real = problem ? Path() : std::filesystem::canonical(path, problem);
    if (problem || *real.lexically_relative(root).begin() == "..") return std::nullopt;
    return real;
}

/// The entry of `folder` to which `rank` gives the lowest number below kSoundEndings' count, or an empty path.
template <class Rank>
Path best_entry(const Path& folder, const Rank& rank) {
    std::pair<std::size_t, Path> best{kSoundEndings.size(), Path()};
    std::error_code ignored;
    for (std::filesystem::directory_iterator entry(folder, ignored), end; entry != end; entry.increment(ignored)) {
        const std::size_t place = rank(entry->path());
        if (place < kSoundEndings.size()) best = std::min(best, std::pair(place, entry->path()));
    }
    return best.second;
}

/// The file with one of the usual spellings of an ending, or an empty path. This is quick in a folder of any size.
Path guess_file(const Path& stem) {
    for (const std::string_view ending : kSoundEndings) {
        std::string capitals(ending);
        std::ranges::transform(capitals, capitals.begin(), [](unsigned char letter) { return std::toupper(letter); });
        for (const std::string& spelling : {std::string(ending), capitals}) {
            if (Path path = stem.string() + spelling; file_stamp(path) != 0) return path;
        }
    }
    return {};
}

/// Folders may have to be searched, since an ending may be in mixed case and an accent may be spelt in two ways.
Path find_under(Path folder, std::string_view name) {
    const std::vector<std::string_view> pieces = split(name, '/');
    for (const std::string_view piece : std::span(pieces).first(pieces.size() - 1)) {
        std::error_code ignored;
        const auto rank = [wanted = compose_accents(piece)](const Path& entry) {
            return compose_accents(entry.filename().string()) == wanted ? 0 : kSoundEndings.size();
        };
        folder = std::filesystem::exists(folder / piece, ignored) ? folder / piece : best_entry(folder, rank);
        if (folder.empty()) return {};
    }
    if (Path path = guess_file(folder / pieces.back()); !path.empty()) return path;
    return best_entry(folder, [wanted = compose_accents(pieces.back())](const Path& entry) {
        const std::string file = compose_accents(entry.filename().string());
        const bool named = without_ending(file) == wanted || file == wanted;
        return named && file_stamp(entry) != 0 ? ending_rank(file) : kSoundEndings.size();
    });
}

void list_under(const Library& library, const Path& root, std::string_view prefix, std::set<std::string>& names) {
    std::error_code ignored;
    using Walk = std::filesystem::recursive_directory_iterator;
    for (Walk entry(root, std::filesystem::directory_options::skip_permission_denied, ignored), end; entry != end;
         entry.increment(ignored)) {
        const std::string file = std::string(prefix) + entry->path().lexically_relative(root).string();
        if (!has_sound_ending(file) || !entry->is_regular_file(ignored) || !resolved_inside(library, entry->path()))
            continue;
        try {
            check_sound_name(without_ending(file));
            names.emplace(without_ending(file));
        } catch (const Error&) {
            continue;  // one of the hidden files that macOS leaves, say
        }
    }
}

}  // namespace

bool has_sound_ending(std::string_view name) { return ending_rank(name) < kSoundEndings.size(); }

SoundDecoder SoundFile::open() const {
    return SoundDecoder(path.empty() ? SoundBytes(factory) : SoundBytes::open(path), recording);
}

std::optional<SoundFile> find_sound(const Library& library, std::string_view name) {
    check_sound_name(name);
    Path path = find_under(library.folder() / "sounds", name);
    const bool recording = path.empty() && name.starts_with(kRecordingPrefix);
    if (recording) path = find_under(library.folder(), name);
    if (!path.empty()) {
        const std::optional<Path> real = resolved_inside(library, path);
        if (!real) throw Error("{} leads outside the data folder", in_quotes(name));
        return SoundFile{.path = *real, .origin = path.string(), .stamp = file_stamp(*real), .recording = recording};
    }
    const auto bytes = embedded_file(fmt::format("{}{}{}", kFactorySounds, name, kFactoryEnding));
    if (!bytes) return std::nullopt;
    return SoundFile{.origin = std::string(name), .factory = *bytes, .stamp = std::hash<std::string_view>()(name) | 1};
}

SoundFile require_sound(const Library& library, std::string_view name) {
    if (std::optional<SoundFile> file = find_sound(library, name)) return std::move(*file);
    // Only a name that begins or ends alike is worth suggesting.
    std::vector<std::string> near = list_sounds(library);
    std::erase_if(near, [typed = lower_case(Path(name).filename().string())](const std::string& other) {
        const std::string last = lower_case(Path(other).filename().string());
        return !last.starts_with(typed.substr(0, 2)) &&
               !last.ends_with(typed.substr(typed.size() - std::min<std::size_t>(typed.size(), 2)));
    });
    const Path folder = library.folder() / (name.starts_with(kRecordingPrefix) ? "" : "sounds");
    throw Error("there is no sound called {} in {}{}", in_quotes(name), folder.string(), suggest(name, near));
}

std::vector<std::string> list_sounds(const Library& library) {
    std::set<std::string> names;
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path.starts_with(kFactorySounds))
            names.emplace(without_ending(file.path.substr(kFactorySounds.size())));
    }
    list_under(library, library.folder() / "sounds", "", names);
    list_under(library, library.folder() / "recordings", kRecordingPrefix, names);
    return {names.begin(), names.end()};
}

}  // namespace rumore
