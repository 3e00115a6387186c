// The favourite patches, as a file with one name a line. A patch's own file is not touched, so a factory patch can be
// one.
#include "store/library.h"

namespace rumore {
namespace {

constexpr FileKind kLists{"list", "", ".txt"};
constexpr std::string_view kFavourites = "favourites";

}  // namespace

std::set<std::string> Library::favourites() const {
    std::set<std::string> names;
    if (!own_file(kLists, kFavourites)) return names;
    const std::string text = decode_text(read(kLists, kFavourites).bytes);
    for (std::string_view rest = text; !rest.empty();) names.emplace(take_line(rest));
    names.erase("");
    return names;
}

void Library::set_favourite(const std::string& patch_name, bool favourite) {
    std::set<std::string> names = favourites();
    if (favourite ? !names.insert(patch_name).second : names.erase(patch_name) == 0) return;
    std::string text;
    for (const std::string& name : names) text.append(name).push_back('\n');
    if (dry_run_) {
        dry_run_files_[path_of(kLists, kFavourites)] = text;
    } else {
        save_file(path_of(kLists, kFavourites), text);
    }
}

}  // namespace rumore
