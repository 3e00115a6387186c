// The only code that calls libzip. No file is ever held in memory whole. Failures throw an Error.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "support/files.h"

struct zip;

namespace rumore {

struct ZipItem {
    std::string name;
    Path file;               ///< If empty, it holds `bytes`.
    std::string_view bytes;  ///< They must outlive the writing.
    bool compressed = false;
};

/// Atomic: `path` is replaced only once the archive is whole.
void write_zip(const Path& path, const std::vector<ZipItem>& items);

class ZipReader {
public:
    struct Entry {
        std::string name;    ///< In UTF-8, with "/" between folders.
        std::uint64_t size;  ///< What it claims. `read` holds it to that.
    };

    /// True if the file begins as an archive does.
    static bool is_zip(const Path& path);

    explicit ZipReader(const Path& path);

    [[nodiscard]] std::uint64_t count() const;
    [[nodiscard]] Entry entry(std::uint64_t index) const;
    void read(std::uint64_t index, const std::function<void(std::string_view)>& take) const;

private:
    std::unique_ptr<zip, void (*)(zip*)> archive_;
};

}  // namespace rumore
