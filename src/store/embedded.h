#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace rumore {

/// A file of the source tree that is built into the program.
struct EmbeddedFile {
    std::string_view path;
    std::string_view contents;
};

std::span<const EmbeddedFile> embedded_files();

inline std::optional<std::string_view> embedded_file(std::string_view path) {
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path == path) return file.contents;
    }
    return std::nullopt;
}

}  // namespace rumore
