// What a browser shows of the library's patches. These calls touch the disk.
#pragma once

#include "store/library.h"

namespace rumore {

struct PatchInfo {
    std::string name;  ///< What it is loaded by.
    std::string title = {};
    std::string description = {};
    std::string author = {};
    std::vector<std::string> tags = {};
    std::vector<std::string> macro_names = {};
    bool factory = false;
    bool hides_factory = false;
    bool favourite = false;
    std::string error = {};  ///< Why its words could not be read.
};

/// Fills in the words from a file's contents. Throws an Error if they cannot be read.
void read_patch_words(std::string_view bytes, PatchInfo& info);

/// Throws an Error if there is no such patch.
PatchInfo patch_info(const Library& library, std::string_view name);

/// In order of name, the patches whose name, title, description, author and tags have every word of `search` among
/// them, in any letter case. For speed only the words are read, so a patch may be broken and have no `error`.
std::vector<PatchInfo> find_patches(const Library& library, std::string_view search = "");

/// One line.
std::string info_text(const PatchInfo& info);

}  // namespace rumore
