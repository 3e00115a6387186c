// Finds the file that a sound's name stands for. These calls touch the disk.
#pragma once

#include <optional>

#include "store/library.h"
#include "store/sound_decoder.h"

namespace rumore {

/// The endings that are looked for, in any letter case. If two files differ only in theirs, the earlier one is used.
inline constexpr std::array<std::string_view, 15> kSoundEndings{".wav", ".flac", ".aiff", ".aif",  ".aifc",
                                                                ".caf", ".w64",  ".rf64", ".wave", ".au",
                                                                ".snd", ".ogg",  ".oga",  ".opus", ".mp3"};

/// True if the name ends in one of them.
bool has_sound_ending(std::string_view name);

struct SoundFile {
    Path path;                 ///< With its links resolved. Empty for a factory sound.
    std::string origin;        ///< For messages: the path, or the factory's name.
    std::string_view factory;  ///< The bytes of a factory sound.
    std::uint64_t stamp = 0;   ///< The same for every name of one file, until the file changes.
    bool recording = false;    ///< It is in the recordings folder.

    /// Throws an Error that names the cause, but not the file.
    [[nodiscard]] SoundDecoder open() const;
};

/// The user's file, or else the factory's. "recordings/NAME" is also looked for among the recordings, and a name may
/// have its file's ending. Throws an Error for a name or a link that leads outside the data folder.
std::optional<SoundFile> find_sound(const Library& library, std::string_view name);

/// The same, but a missing sound is an Error that says where it was looked for.
SoundFile require_sound(const Library& library, std::string_view name);

/// Every name that `find_sound` finds, without the endings.
std::vector<std::string> list_sounds(const Library& library);

}  // namespace rumore
