#pragma once

#include <vector>

#include "support/files.h"

namespace rumore {

/// The last hundred files that were overwritten or deleted. Each is kept as NUMBER/PATH, such as
/// trash/17/patches/mine/pad.json, so that it can be found by hand too. Its calls touch the disk.
class Trash {
public:
    static constexpr std::size_t kRoom = 100;

    struct Item {
        std::uint32_t number;  ///< Later ones have higher numbers.
        Path origin;           ///< Where it was, within the data folder.
        Path file;
        std::int64_t time;  ///< When it came here, in seconds since 1970.
    };

    explicit Trash(Path folder) : folder_(std::move(folder)) {}

    /// Keeps what `file` holds now, and leaves the file in its place. Throws an Error if it cannot.
    void keep(const Path& file, const Path& origin) const;
    /// Newest first.
    [[nodiscard]] std::vector<Item> items() const;
    void erase(std::uint32_t number) const;
    /// Erases what is older than the newest hundred.
    void trim() const;

private:
    [[nodiscard]] std::vector<std::uint32_t> numbers() const;

    Path folder_;
};

}  // namespace rumore
