#include "store/library.h"

#include <algorithm>
#include <set>

#include "store/embedded.h"
#include "support/error.h"
#include "support/text.h"

namespace rumore {

namespace fs = std::filesystem;

std::string Library::plain_name(const FileKind& kind, std::string_view name) {
    if (lower_case(name).ends_with(kind.extension)) name.remove_suffix(kind.extension.size());
    const auto hidden = [](std::string_view piece) { return piece.empty() || piece.starts_with('.'); };
    if (name.size() > 200 || printable(name, SIZE_MAX) != name || name.find('\\') != std::string_view::npos ||
        std::ranges::any_of(split(name, '/'), hidden)) {
        throw Error(
            "{} cannot name a {} in the data folder: use up to 200 bytes of plain text, with folders as in 'mine/pad', "
            "and no leading dots or slash",
            in_quotes(name), kind.noun);
    }
    return std::string(name);
}

Path Library::path_of(const FileKind& kind, std::string_view name) const {
    Path path = folder_ / kind.folder / plain_name(kind, name).append(kind.extension);
    if (!contains(path)) throw Error("{} leads outside the data folder", in_quotes(name));
    return path;
}

std::vector<std::string> Library::list(const FileKind& kind) const {
    std::set<std::string> names;
    const auto add = [&](std::string_view relative) {
        if (!relative.ends_with(kind.extension)) return;
        try {
            names.insert(plain_name(kind, relative));
        } catch (const Error&) {
            return;  // an editor's hidden file, say
        }
    };
    const std::string prefix = std::string(kind.folder) + '/';
    for (const EmbeddedFile& file : embedded_files()) {
        if (file.path.starts_with(prefix)) add(file.path.substr(prefix.size()));
    }
    const Path root = folder_ / kind.folder;
    const std::size_t root_length = (root / "").native().size();
    if (!contains(root)) return {names.begin(), names.end()};
    std::error_code ignored;
    for (fs::recursive_directory_iterator entry(root, fs::directory_options::skip_permission_denied, ignored), end;
         entry != end; entry.increment(ignored)) {
        // Links to folders are not followed, so only a link to a file can lead outside.
        if (entry->is_regular_file(ignored) && (!entry->is_symlink(ignored) || contains(entry->path())))
            add(std::string_view(entry->path().native()).substr(root_length));
    }
    for (const auto& [path, bytes] : dry_run_files_) {
        if (bytes && path.native().starts_with((root / "").native())) add(path.native().substr(root_length));
    }
    return {names.begin(), names.end()};
}

std::optional<Path> Library::own_file(const FileKind& kind, std::string_view name) const {
    Path path = path_of(kind, name);
    if (const auto found = dry_run_files_.find(path); found != dry_run_files_.end())
        return found->second ? std::optional(path) : std::nullopt;
    if (file_stamp(path) != 0) return path;
    // Files from DOS have upper-case extensions.
    std::string capitals(kind.extension);
    std::ranges::transform(capitals, capitals.begin(), [](unsigned char letter) { return std::toupper(letter); });
    if (file_stamp(path.replace_extension(capitals)) != 0 && contains(path)) return path;
    return std::nullopt;
}

std::optional<std::string_view> Library::factory_file(const FileKind& kind, std::string_view name) {
    return embedded_file(fmt::format("{}/{}{}", kind.folder, plain_name(kind, name), kind.extension));
}

Document Library::read(const FileKind& kind, std::string_view name) const {
    const std::string plain = plain_name(kind, name);
    if (const std::optional<Path> path = own_file(kind, plain)) {
        if (const auto found = dry_run_files_.find(*path); found != dry_run_files_.end())
            return {*path, found->second.value_or("")};
        return {*path, read_file(*path, kind.largest)};
    }
    if (const auto contents = factory_file(kind, plain)) return {plain, std::string(*contents)};
    throw missing(kind, plain);
}

void Library::require(const FileKind& kind, std::string_view name) const {
    if (!own_file(kind, name) && !factory_file(kind, name)) throw missing(kind, name);
}

Error Library::missing(const FileKind& kind, std::string_view name) const {
    const std::string plain = plain_name(kind, name);
    // A name that shares no three letters in a row with this one is not worth suggesting.
    std::vector<std::string> near = list(kind);
    std::erase_if(near, [typed = lower_case(plain)](const std::string& other) {
        for (std::size_t at = 0; at + 3 <= typed.size(); ++at) {
            if (lower_case(other).find(typed.substr(at, 3)) != std::string::npos) return false;
        }
        return true;
    });
    return Error("there is no {} called {} in {}{}", kind.noun, in_quotes(plain), (folder_ / kind.folder).string(),
                 suggest(plain, near));
}

bool Library::contains(const Path& path) const {
    std::error_code unreachable;
    const Path root = fs::weakly_canonical(fs::absolute(folder_) / "", unreachable);
    const Path real = fs::weakly_canonical(fs::absolute(path), unreachable);
    // A path that cannot be resolved cannot be opened either, and opening it gives the better error message.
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
