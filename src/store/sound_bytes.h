#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "support/files.h"

namespace rumore {

/// The bytes of a sound file, on the disk or in memory. A long file is never read whole.
class SoundBytes {
public:
    /// The memory must outlive this.
    explicit SoundBytes(std::string_view memory) : memory_(memory), size_(memory.size()) {}
    /// Throws an Error with the cause, but not the path.
    static SoundBytes open(const Path& path);

    [[nodiscard]] std::uint64_t size() const { return size_; }
    /// Returns how many it has read, which is fewer at the end of the file or after a fault of the disk.
    std::size_t read(std::uint64_t offset, char* bytes, std::size_t count) const;
    [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const;

private:
    std::string_view memory_;
    std::shared_ptr<std::FILE> file_;
    std::uint64_t size_;
};

}  // namespace rumore
