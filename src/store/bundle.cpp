#include "store/bundle.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <list>

#include "core/patch/json.h"
#include "store/sounds.h"
#include "store/zip_file.h"
#include "support/error_context.h"

namespace rumore {
namespace {

void check_bundle_size(std::size_t files, std::uint64_t bytes) {
    if (files <= kMostBundleFiles && bytes <= kLargestBundle) return;
    throw FileRefusal(FileRefusal::Cause::TooLarge,
                      fmt::format("an archive may hold up to {} files and 2 GiB", kMostBundleFiles));
}

/// The folder that a file of this name belongs in, or nothing. It may be "scenes" for a JSON file too.
std::string_view folder_by_ending(std::string_view name) {
    const std::string lower = lower_case(name);
    if (lower.ends_with(kPatches.extension)) return kPatches.folder;
    if (lower.ends_with(kScales.extension) || lower.ends_with(kKeyMaps.extension)) return kScales.folder;
    return has_sound_ending(name) ? "sounds" : "";
}

/// Nothing for a file that is not rumore's. An archive that was unpacked and packed again often has one more folder
/// around everything.
std::optional<FilePlace> place_in_bundle(std::string_view path) {
    const std::string_view by_ending = folder_by_ending(path);
    for (int depth = 0; depth < 2 && path.find('/') != std::string_view::npos && !by_ending.empty(); ++depth) {
        const std::string_view folder = path.substr(0, path.find('/'));
        path.remove_prefix(folder.size() + 1);
        if (folder == by_ending || (folder == kScenes.folder && by_ending == kPatches.folder))
            return FilePlace::of(folder, path);
    }
    return std::nullopt;
}

/// Folders, and what macOS and editors leave behind.
bool is_clutter(std::string_view path) {
    return path.ends_with('/') || path.starts_with("__MACOSX/") || Path(path).filename().string().starts_with('.');
}

/// Two files with the same one could not both be imported.
std::string identity_of(const FilePlace& place) {
    return place.is_sound() ? "sounds/" + sound_key(place.name) : place.path();
}

class Import {
public:
    Import(Library& library, OnConflict on_conflict) : library_(library), on_conflict_(on_conflict) {}

    void unpack(const Path& input) {
        const ZipReader archive(input);
        std::uint64_t bytes = 0;
        for (std::uint64_t index = 0; index < archive.count(); ++index) {
            const ZipReader::Entry entry = archive.entry(index);
            if (is_clutter(entry.name)) continue;
            const std::optional<FilePlace> place = place_in_bundle(entry.name);
            if (place) bytes += std::min(entry.size, kLargestBundle + 1);
            check_bundle_size(files_.size() + report_.skipped.size() + 1, bytes);
            if (!place) {
                report_.skipped.push_back(printable(entry.name));
                continue;
            }
            add(*place, [&](SpoolFile& spool) {
                spool.expect(entry.size);
                archive.read(index, [&](std::string_view piece) { spool.append(piece); });
            });
        }
        if (files_.empty())
            throw Error("the archive has nothing in a folder called patches, scenes, tunings or sounds");
    }

    void take_plain_file(const Path& input, const std::string& name) {
        std::string_view folder = folder_by_ending(name);
        if (folder.empty())
            throw Error(
                "it is not a ZIP archive, and has no name that ends as a patch's, a tuning's or a sound's does");
        if (folder == kPatches.folder &&
            parse_json(read_file(input, kScenes.largest), kScenes.largest).contains("parts"))
            folder = kScenes.folder;
        add(FilePlace::of(folder, name), [&](SpoolFile& spool) {
            std::ifstream file(input, std::ios::binary);
            for (std::array<char, 32768> piece{}; file.read(piece.data(), piece.size()).gcount() > 0;)
                spool.append({piece.data(), static_cast<std::size_t>(file.gcount())});
            if (!file.eof()) throw Error("it cannot be read");
        });
    }

    ImportReport finish() {
        // Sounds come first, so that a patch follows one that is renamed, and is never there without them.
        files_.sort([](const IncomingFile& one, const IncomingFile& other) {
            return one.place.is_sound() && !other.place.is_sound();
        });
        for (IncomingFile& file : files_) decide(file);
        if (!conflicts_.empty()) {
            throw FileRefusal(FileRefusal::Cause::Exists,
                              fmt::format("nothing was imported, because the data folder has a different {}",
                                          fmt::join(conflicts_, " and a different ")));
        }
        std::set<std::string> named;
        auto decided = report_.files.begin();
        for (IncomingFile& file : files_) {
            if ((decided++)->outcome != "unchanged") file.commit();
            named.insert(file.sounds().begin(), file.sounds().end());
        }
        report_.note_missing(library_, named);
        return report_;
    }

private:
    void add(const FilePlace& place, const std::function<void(SpoolFile&)>& fill) {
        try {
            if (!taken_.insert(identity_of(place)).second) throw Error("the archive has two files of this name");
            const WarningContext context(place.path());
            IncomingFile& file = files_.emplace_back(library_, place);
            fill(file.spool());
            file.check();
        } catch (const FileRefusal& refusal) {
            throw FileRefusal(refusal.cause, place.path() + ": " + refusal.what());
        } catch (const Error& error) {
            throw Error("{}: {}", place.path(), error.what());
        }
    }

    void decide(IncomingFile& file) {
        using enum IncomingFile::Rival;
        file.rename_sounds(renames_);
        IncomingFile::Rival rival = file.rival(file.place.name);
        std::string_view outcome = rival == None ? "added" : "replaced";
        if (rival == Different && on_conflict_ == OnConflict::Refuse)
            conflicts_.push_back(fmt::format("{} {}", file.place.kind.noun, in_quotes(file.place.name)));
        if (rival == Different && on_conflict_ == OnConflict::KeepBoth) {
            rival = find_other_name(file);
            outcome = "renamed";
        }
        report_.files.push_back({file.place, rival == Same ? "unchanged" : outcome});
    }

    /// The first that is free, or that an earlier import has given to the same thing.
    IncomingFile::Rival find_other_name(IncomingFile& file) {
        const std::string first = file.place.name;
        for (int number = 2;; ++number) {
            file.place.name = fmt::format("{}-{}", first, number);
            const IncomingFile::Rival rival = file.rival(file.place.name);
            if (rival == IncomingFile::Rival::Different || !taken_.insert(identity_of(file.place)).second) continue;
            if (file.place.is_sound()) renames_[sound_key(first)] = file.place.name;
            return rival;
        }
    }

    Library& library_;
    OnConflict on_conflict_;
    std::list<IncomingFile> files_;
    std::set<std::string> taken_;
    SoundRenames renames_;
    std::vector<std::string> conflicts_;
    ImportReport report_;
};

/// The file as its author wrote it, unless it is a kit that names other patches.
std::string self_contained(const FileKind& kind, const std::string& bytes, const PlainDocument& resolved) {
    try {
        return PlainDocument(kind, bytes, {}).text == resolved.text ? bytes : resolved.text;
    } catch (const Error&) {
        return resolved.text;
    }
}

}  // namespace

std::vector<std::string> export_bundle(const Library& library, const FilePlace& place, const Path& output) {
    const Document document = library.read(place.kind, place.name);
    const PlainDocument plain =
        in_context(document.origin, [&] { return PlainDocument(place.kind, document.bytes, library.patch_finder()); });
    const std::string text = self_contained(place.kind, document.bytes, plain);
    std::vector<ZipItem> items{{place.path(), {}, text, true}};
    std::map<std::string, std::uint64_t> stamps;
    std::uint64_t bytes = text.size();
    for (const std::string& name : plain.sounds) {
        const SoundFile sound = require_sound(library, name);
        const auto [earlier, is_new] = stamps.emplace(sound_key(name), sound.stamp);
        if (earlier->second != sound.stamp)
            throw Error("two of its sounds are called {} but for their endings; rename one", in_quotes(earlier->first));
        if (!is_new) continue;
        const std::uint64_t size = sound.path.empty() ? sound.factory.size() : std::filesystem::file_size(sound.path);
        if (size > kLargestSoundFile)
            throw Error("the sound {} is larger than the limit of {} MiB", in_quotes(name),
                        kLargestSoundFile / kMebibyte);
        bytes += size;
        const std::string ending = sound.path.empty() ? ".flac" : lower_case(Path(sound.origin).extension().string());
        items.push_back({fmt::format("sounds/{}{}", earlier->first, ending), sound.path, sound.factory});
    }
    check_bundle_size(items.size(), bytes);
    write_zip(output, items);
    std::vector<std::string> names(items.size());
    std::ranges::transform(items, names.begin(), &ZipItem::name);
    return names;
}

void ImportReport::note_missing(const Library& library, const std::set<std::string>& sounds) {
    std::ranges::copy_if(sounds, std::back_inserter(missing_sounds),
                         [&](const std::string& name) { return !find_sound(library, name); });
}

std::string ImportReport::json() const {
    Json list = Json::array();
    for (const File& file : files) {
        list.push_back({{"kind", file.place.kind.folder},
                        {"name", file.place.name},
                        {"path", file.place.path()},
                        {"outcome", file.outcome}});
    }
    return json_text({{"files", list}, {"skipped", skipped}, {"missing_sounds", missing_sounds}});
}

ImportReport import_bundle(Library& library, const Path& input, const std::string& file_name, OnConflict on_conflict) {
    Import pending(library, on_conflict);
    ZipReader::is_zip(input) ? pending.unpack(input) : pending.take_plain_file(input, file_name);
    return pending.finish();
}

}  // namespace rumore
