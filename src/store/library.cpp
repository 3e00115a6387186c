#include "store/library.h"

#include <algorithm>
#include <set>

#include "store/embedded.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {

namespace fs = std::filesystem;

std::string Library::plain_name(const Shelf& shelf, std::string_view name) {
    if (lower_case(name).ends_with(shelf.ending)) name.remove_suffix(shelf.ending.size());
    const auto hidden = [](std::string_view piece) { return piece.empty() || piece.starts_with('.'); };
    if (name.size() > 200 || printable(name, SIZE_MAX) != name || name.find('\\') != std::string_view::npos ||
        std::ranges::any_of(split(name, '/'), hidden)) {
        throw Error(
            "{} cannot name a {} in the data folder: use up to 200 bytes of plain text, with folders as in 'mine/pad', "
            "and no leading dots or slash",
            in_quotes(name), shelf.noun);
    }
    return std::string(name);
}

Path Library::path_of(const Shelf& shelf, std::string_view name) const {
    Path path = folder_ / shelf.folder / plain_name(shelf, name).append(shelf.ending);
    if (!holds(path)) throw Error("{} leads outside the data folder", in_quotes(name));
    return path;
}

std::vector<std::string> Library::list(const Shelf& shelf) const {
    std::set<std::string> names;
    const auto add = [&](std::string_view relative) {
        if (!relative.ends_with(shelf.ending)) return;
        try {
            names.insert(plain_name(shelf, relative));
        } catch (const Error&) {
            return;  // an editor's hidden file, say
        }
    };
    const std::string prefix = std::string(shelf.folder) + '/';
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path.starts_with(prefix)) add(file.path.substr(prefix.size()));
    }
    const Path root = folder_ / shelf.folder;
    std::error_code ignored;
    for (fs::recursive_directory_iterator entry(root, fs::directory_options::skip_permission_denied, ignored), end;
         entry != end; entry.increment(ignored)) {
        if (entry->is_regular_file(ignored) && holds(entry->path()))
            add(entry->path().lexically_relative(root).string());
    }
    return {names.begin(), names.end()};
}

Document Library::read(const Shelf& shelf, std::string_view name) const {
    const std::string plain = plain_name(shelf, name);
    Path path = path_of(shelf, plain);
    if (const auto found = rehearsed_.find(path); found != rehearsed_.end()) return {path, found->second};
    if (file_stamp(path) != 0) return {path, read_file(path)};
    // Files from DOS days end in capitals.
    std::string capitals(shelf.ending);
    std::ranges::transform(capitals, capitals.begin(), [](unsigned char letter) { return std::toupper(letter); });
    if (file_stamp(path.replace_extension(capitals)) != 0 && holds(path)) return {path, read_file(path)};
    if (const auto contents = embedded_file(fmt::format("{}/{}{}", shelf.folder, plain, shelf.ending)))
        return {plain, std::string(*contents)};
    // A name that shares no three letters in a row with this one would be a silly guess.
    std::vector<std::string> near = list(shelf);
    std::erase_if(near, [typed = lower_case(plain)](const std::string& other) {
        for (std::size_t at = 0; at + 3 <= typed.size(); ++at) {
            if (lower_case(other).find(typed.substr(at, 3)) != std::string::npos) return false;
        }
        return true;
    });
    throw Error("there is no {} called {} in {}{}", shelf.noun, in_quotes(plain), (folder_ / shelf.folder).string(),
                suggest(plain, near));
}

void Library::write(const Shelf& shelf, std::string_view name, std::string_view bytes) {
    const Path path = path_of(shelf, name);
    std::error_code ignored;
    if (fs::exists(path, ignored) && file_stamp(path) == 0)
        throw Error("cannot write {}: it is not a file", path.string());
    if (rehearsal_) {
        rehearsed_[path] = bytes;
    } else {
        save_file(path, bytes);
    }
}

bool Library::holds(const Path& path) const {
    std::error_code unreachable;
    const Path root = fs::weakly_canonical(fs::absolute(folder_) / "", unreachable);
    const Path real = fs::weakly_canonical(fs::absolute(path), unreachable);
    // What cannot be looked at cannot be opened either, and that gives the better message.
    if (unreachable) return unreachable != std::errc::too_many_symbolic_link_levels;
    // Only a dangling link is still a link here.
    return !fs::is_symlink(real, unreachable) && *real.lexically_relative(root).begin() != "..";
}

Path default_data_folder() {
    if (const std::string state = environment("STATE_DIRECTORY"); !state.empty()) return split(state, ':').front();
    if (const Path data = environment("XDG_DATA_HOME"); data.is_absolute()) return data / "rumore";
    return Path(environment("HOME")) / ".local/share/rumore";
}

}  // namespace rumore
