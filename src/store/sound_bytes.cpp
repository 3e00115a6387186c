#include "store/sound_bytes.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "support/error.h"

namespace rumore {

SoundBytes SoundBytes::open(const Path& path) {
    struct stat status{};
    // Opening a pipe would wait for ever.
    if (stat(path.c_str(), &status) != 0) throw Error("{}", system_reason(errno));
    if (!S_ISREG(status.st_mode)) throw Error("it is not a file");
    std::FILE* const file = std::fopen(path.c_str(), "rbe");
    if (file == nullptr) throw Error("{}", system_reason(errno));
    SoundBytes bytes{std::string_view()};
    bytes.file_.reset(file, [](std::FILE* opened) { std::fclose(opened); });
    bytes.size_ = static_cast<std::uint64_t>(status.st_size);
    return bytes;
}

std::size_t SoundBytes::read(std::uint64_t offset, char* bytes, std::size_t count) const {
    if (offset >= size_) return 0;
    count = std::min<std::uint64_t>(count, size_ - offset);
    if (!file_) return memory_.copy(bytes, count, offset);
    return static_cast<std::size_t>(
        std::max<ssize_t>(pread(fileno(file_.get()), bytes, count, static_cast<off_t>(offset)), 0));
}

std::string SoundBytes::read(std::uint64_t offset, std::size_t count) const {
    std::string bytes(count, '\0');
    bytes.resize(read(offset, bytes.data(), count));
    return bytes;
}

}  // namespace rumore
