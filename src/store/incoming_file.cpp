#include "store/incoming_file.h"

#include <algorithm>

#include "core/patch/patch_file.h"
#include "core/patch/sound_names.h"
#include "store/accents.h"
#include "store/scene.h"
#include "store/sounds.h"

namespace rumore {
namespace {

/// An upload leaves this much of the disk, so that the state can still be saved.
constexpr std::uint64_t kDiskReserve = 16 * kMebibyte;

FileKind sound_kind(std::string_view ending) { return {"sound", "sounds", ending, kLargestSoundFile}; }

/// The decoder goes by the contents, so a wrong guess only makes a poorer name.
std::string_view ending_by_contents(const Path& file) {
    constexpr std::array<std::array<std::string_view, 2>, 7> kSignatures{{{"fLaC", ".flac"},
                                                                          {"FORM", ".aiff"},
                                                                          {"OggS", ".ogg"},
                                                                          {"caff", ".caf"},
                                                                          {".snd", ".au"},
                                                                          {"ID3", ".mp3"},
                                                                          {"\xFF", ".mp3"}}};
    const std::string start = SoundBytes::open(file).read(0, 4);
    for (const auto& [signature, ending] : kSignatures) {
        if (start.starts_with(signature)) return ending;
    }
    return ".wav";
}

template <class Action>
void on_the_disk(const Action& action) {
    try {
        action();
    } catch (const std::exception& error) {
        throw FileRefusal(FileRefusal::Cause::Disk, error.what());
    }
}

/// Returns true if it has changed any.
bool rename_sounds_in(Patch& patch, const SoundRenames& renames) {
    bool changed = false;
    for (auto& [id, name] : patch.sounds) {
        const auto renamed = renames.find(sound_key(name));
        if (renamed == renames.end()) continue;
        name = renamed->second;
        changed = true;
    }
    for (Zone& zone : patch.zones) changed |= rename_sounds_in(zone.patch, renames);
    return changed;
}

}  // namespace

FilePlace FilePlace::of(std::string_view folder, std::string_view name) {
    const std::string lower = lower_case(name);
    const auto ends_name = [&](std::string_view ending) { return lower.ends_with(ending); };
    FileKind kind = sound_kind("");
    if (folder == kPatches.folder) {
        kind = kPatches;
    } else if (folder == kScenes.folder) {
        kind = kScenes;
    } else if (folder == kScales.folder) {
        kind = ends_name(kKeyMaps.extension) ? kKeyMaps : kScales;
    } else if (folder != kind.folder) {
        throw Error("{} is not patches, scenes, tunings or sounds", in_quotes(folder));
    } else if (const auto* ending = std::ranges::find_if(kSoundEndings, ends_name); ending != kSoundEndings.end()) {
        kind.extension = *ending;
    }
    return {kind, Library::plain_name(kind, name)};
}

SpoolFile::SpoolFile(const Path& folder, std::string_view noun, std::uint64_t limit) : noun_(noun), limit_(limit) {
    std::error_code shown_by_open;
    std::filesystem::create_directories(folder, shown_by_open);
    on_the_disk([&] { file_.emplace(folder / ".incoming"); });
}

void SpoolFile::expect(std::uint64_t size) const {
    if (size > limit_) {
        throw FileRefusal(FileRefusal::Cause::TooLarge,
                          fmt::format("the {} is larger than the limit of {} MiB", noun_, limit_ / kMebibyte));
    }
    std::error_code unknown;
    const std::uint64_t room = std::filesystem::space(path(), unknown).available;
    // A patch is no more than a save would write.
    if (!unknown && size > kMebibyte && size - std::min(size, size_) + kDiskReserve > room)
        throw FileRefusal(FileRefusal::Cause::NoRoom, fmt::format("the disk has no room for the {}", noun_));
}

void SpoolFile::append(std::string_view bytes) {
    expect(size_ + bytes.size());
    on_the_disk([&] { file_->write(bytes); });
    size_ += bytes.size();
}

PlainDocument::PlainDocument(const FileKind& kind, std::string_view bytes, const PatchFinder& find,
                             const SoundRenames& renames) {
    const auto visit = [&](Patch& patch) {
        renamed |= rename_sounds_in(patch, renames);
        sounds.merge(sounds_named(patch));
    };
    if (kind.folder == kScenes.folder) {
        Scene scene = parse_scene(bytes, find);
        for (PartScene& part : scene.parts) visit(part.patch);
        text = scene_text(scene);
    } else {
        Patch patch = parse_patch(bytes, find);
        visit(patch);
        text = patch_text(patch);
    }
}

std::string sound_key(std::string_view name) {
    return compose_accents(has_sound_ending(name) ? name.substr(0, name.rfind('.')) : name);
}

IncomingFile::IncomingFile(Library& library, FilePlace where) : place(std::move(where)), library_(library) {
    std::ignore = library_.path_of(place.kind, place.name);  // it throws for a link that leads outside
    start_spool();
}

/// In the kind's own folder, which may be on another disk than the rest.
void IncomingFile::start_spool() {
    spool_.emplace(library_.folder() / place.kind.folder, place.kind.noun, place.kind.largest);
}

void IncomingFile::check() {
    if (place.is_sound()) {
        check_sound_bytes(SoundBytes::open(spool_->path()));
        if (place.kind.extension.empty()) place.kind.extension = ending_by_contents(spool_->path());
        return;
    }
    const std::string contents = bytes();
    if (place.kind.folder == kPatches.folder && contents.size() > size_limit_of(contents))
        throw FileRefusal(FileRefusal::Cause::TooLarge, "the patch is larger than the limit of 1 MiB");
    if (is_document()) {
        sounds_ = PlainDocument(place.kind, contents, library_.patch_finder()).sounds;
    } else if (place.kind.extension == kKeyMaps.extension) {
        parse_key_map(contents);
    } else {
        parse_scale(contents);
    }
}

void IncomingFile::rename_sounds(const SoundRenames& renames) {
    if (!is_document() || renames.empty()) return;
    PlainDocument document(place.kind, bytes(), library_.patch_finder(), renames);
    if (!document.renamed) return;
    start_spool();
    spool_->append(document.text);
    sounds_ = std::move(document.sounds);
}

IncomingFile::Rival IncomingFile::rival(const std::string& name) const {
    if (place.is_sound()) {
        const std::optional<SoundFile> other = find_sound(library_, name);
        if (!other) return Rival::None;
        const bool same = other->path.empty() ? file_holds(spool_->path(), other->factory)
                                              : same_contents(spool_->path(), other->path);
        return same ? Rival::Same : Rival::Different;
    }
    if (!library_.own_file(place.kind, name) && !Library::factory_file(place.kind, name)) return Rival::None;
    const auto plain = [&](std::string_view contents) {
        return is_document() ? PlainDocument(place.kind, contents, library_.patch_finder()).text
                             : decode_text(contents);
    };
    try {
        return plain(library_.read(place.kind, name).bytes) == plain(bytes()) ? Rival::Same : Rival::Different;
    } catch (const Error&) {
        return Rival::Different;  // a broken file may be someone's work too
    }
}

void IncomingFile::commit() {
    on_the_disk([this] { place.is_sound() ? commit_sound() : library_.write(place.kind, place.name, spool_->file()); });
}

/// A file of the same name with another ending is the sound that this one replaces.
void IncomingFile::commit_sound() {
    const auto remove_if_other = [this](const std::optional<SoundFile>& sound) {
        std::error_code absent;
        if (!sound || sound->path.empty() || sound->recording ||
            std::filesystem::equivalent(sound->origin, library_.path_of(place.kind, place.name), absent))
            return false;
        Path file = Path(sound->origin).lexically_relative(library_.folder() / place.kind.folder);
        const std::string ending = file.extension();
        library_.remove(sound_kind(ending), file.replace_extension().string());
        return true;
    };
    const std::optional<SoundFile> before = find_sound(library_, place.name);
    library_.write(place.kind, place.name, spool_->file());
    remove_if_other(before);
    // A third ending may have been hidden behind that one.
    while (remove_if_other(find_sound(library_, place.name))) {
    }
}

}  // namespace rumore
