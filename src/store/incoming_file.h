// A file on its way into the data folder. It is gathered on the disk, checked, and only then given its name.
#pragma once

#include <functional>
#include <map>
#include <set>

#include "store/library.h"

namespace rumore {

/// An Error whose kind a caller may want to tell apart. Any other is about a name or a file's contents.
class FileRefusal : public Error {
public:
    enum class Cause : std::uint8_t { TooLarge, NoRoom, Exists, Disk };

    FileRefusal(Cause why, const std::string& text) : Error("{}", text), cause(why) {}

    Cause cause;
};

inline constexpr std::size_t kLargestSoundFile = 512 * kMebibyte;

struct FilePlace {
    FileKind kind;  ///< A sound's has the ending that it came with, or none.
    std::string name;

    /// From "patches", "scenes", "tunings" or "sounds", and a name with or without its ending. Throws an Error.
    static FilePlace of(std::string_view folder, std::string_view name);

    [[nodiscard]] bool is_sound() const { return kind.folder == "sounds"; }
    /// Within the data folder.
    [[nodiscard]] std::string path() const { return fmt::format("{}/{}{}", kind.folder, name, kind.extension); }
};

/// A temporary file that cannot outgrow its limit or fill the disk. Its calls throw a FileRefusal.
class SpoolFile {
public:
    /// `noun` is for messages.
    SpoolFile(const Path& folder, std::string_view noun, std::uint64_t limit);

    /// Refuses at once what would not fit.
    void expect(std::uint64_t size) const;
    void append(std::string_view bytes);

    [[nodiscard]] const Path& path() const { return file_->temporary(); }
    PendingFile& file() { return *file_; }

private:
    std::optional<PendingFile> file_;
    std::string_view noun_;
    std::uint64_t limit_;
    std::uint64_t size_ = 0;
};

/// From a sound's name to its new one.
using SoundRenames = std::map<std::string, std::string>;

/// A patch or a scene as rumore would save it, with the patches of a kit's zones copied in.
struct PlainDocument {
    /// Throws an Error for one that cannot be loaded.
    PlainDocument(const FileKind& kind, std::string_view bytes, const PatchFinder& find,
                  const SoundRenames& renames = {});

    std::string text;
    std::set<std::string> sounds;
    bool renamed = false;
};

/// A sound's name as two spellings of it compare equal: without an ending, and with its accents composed.
std::string sound_key(std::string_view name);

/// Its calls touch the disk, and throw an Error. If it is not committed, it leaves nothing behind.
class IncomingFile {
public:
    /// What the library has under a name.
    enum class Rival : std::uint8_t { None, Same, Different };

    IncomingFile(Library& library, FilePlace where);

    SpoolFile& spool() { return *spool_; }
    /// Once it is whole: throws unless rumore could load it.
    void check();
    /// The sounds that a patch or a scene names, after `check`.
    [[nodiscard]] const std::set<std::string>& sounds() const { return sounds_; }
    void rename_sounds(const SoundRenames& renames);

    /// Patches and scenes are the same if they differ only in spelling and comments.
    [[nodiscard]] Rival rival(const std::string& name) const;
    void commit();

    FilePlace place;

private:
    [[nodiscard]] bool is_document() const { return place.kind.extension == ".json"; }
    [[nodiscard]] std::string bytes() const { return read_file(spool_->path(), place.kind.largest); }
    void start_spool();
    void commit_sound();

    Library& library_;
    std::optional<SpoolFile> spool_;
    std::set<std::string> sounds_;
};

}  // namespace rumore
