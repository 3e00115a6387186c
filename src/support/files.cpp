#include "support/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <fstream>
#include <memory>

#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

/// A temporary file is .rumore-PID-COUNT.
constexpr std::string_view kTemporaryPrefix = ".rumore-";

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

}  // namespace

std::string read_file(const Path& path, std::size_t limit) {
    const auto closer = [](std::FILE* file) {
        if (file != stdin) std::fclose(file);
    };
    const std::unique_ptr<std::FILE, decltype(closer)> file(path == "-" ? stdin : std::fopen(path.c_str(), "rbe"));
    if (!file) throw Error("{}: {}", path.string(), system_reason(errno));
    std::error_code unknown;
    const std::uintmax_t size = std::filesystem::file_size(path, unknown);
    bool too_large = !unknown && size > limit;
    std::string bytes;
    std::array<char, 16384> chunk{};
    while (!too_large && std::feof(file.get()) == 0) {
        const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get());
        if (std::ferror(file.get()) != 0) throw Error("{}: {}", path.string(), system_reason(errno));
        too_large = bytes.size() + count > limit;
        if (!too_large) bytes.append(chunk.data(), count);
    }
    if (too_large) throw Error("{}: larger than the limit of {} MiB", path.string(), limit / kMebibyte);
    return bytes;
}

PendingFile::PendingFile(const Path& path) : path_(path) {
    static std::atomic<unsigned> count = 0;
    struct stat old{};
    const bool exists = stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    } else {
        if (exists) path_ = std::filesystem::canonical(path);  // a link stays a link
        do {
            temporary_ = folder_of(path_) / fmt::format("{}{}-{}", kTemporaryPrefix, getpid(), ++count);
            descriptor_ =
                open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, exists ? old.st_mode & 0777 : 0666);
        } while (descriptor_ < 0 && errno == EEXIST);
    }
    if (descriptor_ < 0) fail();
}

PendingFile::~PendingFile() {
    close(descriptor_);
    if (!temporary_.empty()) unlink(temporary_.c_str());
}

void PendingFile::write(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor_, std::to_address(bytes.begin()), bytes.size());
        if (count < 0 && errno != EINTR) fail();
        if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
    }
}

void PendingFile::redirect(const Path& path) {
    struct stat old{};
    const bool exists = stat(path.c_str(), &old) == 0;
    path_ = exists ? std::filesystem::canonical(path) : path;
    if (exists) fchmod(descriptor_, old.st_mode & 0777);
}

void PendingFile::flush() {
    if (!temporary_.empty() && fsync(descriptor_) != 0) fail();
}

void PendingFile::commit(bool durable) {
    if (temporary_.empty()) return;
    if ((durable && fsync(descriptor_) != 0) || rename(temporary_.c_str(), path_.c_str()) != 0) fail();
    temporary_.clear();
    if (durable) sync_folder(folder_of(path_));
}

void PendingFile::fail() const {
    const std::string reason = system_reason(errno);
    throw Error("cannot write {}: {}", path_.string(), reason);
}

void save_file(const Path& path, std::string_view bytes) {
    std::error_code problem;
    std::filesystem::create_directories(folder_of(path), problem);
    if (problem) throw Error("cannot write {}: {}", path.string(), problem.message());
    PendingFile file(path);
    file.write(bytes);
    file.commit(true);
}

void sync_folder(const Path& folder) {
    if (const int descriptor = open(folder.c_str(), O_DIRECTORY | O_CLOEXEC); descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

void save_copy(const Path& path, const Path& original) {
    std::ifstream source(original, std::ios::binary);
    PendingFile file(path);
    for (std::array<char, 16384> piece{}; source.read(piece.data(), piece.size()).gcount() > 0;)
        file.write({piece.data(), static_cast<std::size_t>(source.gcount())});
    if (!source.eof()) throw Error("{}: it cannot be read", original.string());
    file.commit(true);
}

bool file_holds(const Path& path, std::string_view bytes) {
    std::error_code unknown;
    if (std::filesystem::file_size(path, unknown) != bytes.size()) return false;
    std::ifstream file(path, std::ios::binary);
    for (std::array<char, 16384> piece{}; !bytes.empty();) {
        const auto count = static_cast<std::size_t>(file.read(piece.data(), piece.size()).gcount());
        if (count == 0 || !bytes.starts_with({piece.data(), count})) return false;
        bytes.remove_prefix(count);
    }
    return true;
}

bool same_contents(const Path& one, const Path& other) {
    std::error_code unknown;
    if (std::filesystem::file_size(one, unknown) != std::filesystem::file_size(other, unknown)) return false;
    std::ifstream first(one, std::ios::binary);
    std::ifstream second(other, std::ios::binary);
    for (std::array<std::array<char, 16384>, 2> pieces{}; first && second;) {
        first.read(pieces[0].data(), std::ssize(pieces[0]));
        second.read(pieces[1].data(), std::ssize(pieces[1]));
        if (pieces[0] != pieces[1]) return false;
    }
    return first.eof() && second.eof();
}

void remove_abandoned_files(const Path& folder) {
    std::error_code ignored;
    for (std::filesystem::recursive_directory_iterator entry(folder, ignored), end; entry != end;
         entry.increment(ignored)) {
        const std::string name = entry->path().filename();
        if (!name.starts_with(kTemporaryPrefix)) continue;
        const double owner = parse_number(split(name, '-')[1]).value_or(0);
        if (owner > 0 && owner < 1e9 && kill(static_cast<pid_t>(owner), 0) != 0 && errno == ESRCH)
            unlink(entry->path().c_str());
    }
}

std::uint64_t file_stamp(const Path& path) {
    struct stat file{};
    if (stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) return 0;
    return std::hash<std::string>()(
               fmt::format("{} {} {} {}", file.st_ino, file.st_size, file.st_mtim.tv_sec, file.st_mtim.tv_nsec)) |
           1;
}

std::string environment(const char* name) {
    const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): nothing here sets any
    return value == nullptr ? "" : value;
}

std::string system_reason(int code) { return std::generic_category().message(code); }

}  // namespace rumore
