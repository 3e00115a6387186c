#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "support/text.h"

namespace rumore {

using Path = std::filesystem::path;

/// "-" is standard input. Throws an Error that names the file if it cannot be read or is over `limit` bytes.
std::string read_file(const Path& path, std::size_t limit = kMebibyte);

/// An atomic write: a temporary file that is renamed to `path` on commit, and otherwise removed.
class PendingFile {
public:
    explicit PendingFile(const Path& path);
    ~PendingFile();
    PendingFile(const PendingFile&) = delete;
    PendingFile& operator=(const PendingFile&) = delete;

    [[nodiscard]] int descriptor() const { return descriptor_; }
    [[nodiscard]] const Path& temporary() const { return temporary_; }
    void write(std::string_view bytes);
    /// Gives it another path to take on commit, which must be on the same disk.
    void redirect(const Path& path);
    /// Waits until what has been written is on the disk.
    void flush();
    /// With `durable` it survives a power cut from the moment this returns.
    void commit(bool durable);

private:
    [[noreturn]] void fail() const;

    Path path_;
    Path temporary_;  ///< Empty for a device or a pipe, which is written in place.
    int descriptor_ = -1;
};

/// Makes the folder if need be. A crash or a power cut leaves the old file or the new one, whole.
void save_file(const Path& path, std::string_view bytes);

/// Makes the names that a folder has now survive a power cut.
void sync_folder(const Path& folder);

/// Saves a copy just as safely, a piece at a time. The folder must exist.
void save_copy(const Path& path, const Path& original);

/// These compare a piece at a time. A file that cannot be read is like no other.
bool file_holds(const Path& path, std::string_view bytes);
bool same_contents(const Path& one, const Path& other);

/// Removes the temporary files that a crash left in and under a folder.
void remove_abandoned_files(const Path& folder);

/// A fingerprint of the file's metadata, which changes whenever the file does. It is 0 if there is no regular file.
std::uint64_t file_stamp(const Path& path);

/// A variable's value, or "".
std::string environment(const char* name);

/// The system's message for an errno.
std::string system_reason(int code);

}  // namespace rumore
