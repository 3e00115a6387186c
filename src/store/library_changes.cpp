// The library's calls that change files. Each takes effect by one rename or unlink, after what it replaces is safe in
// the trash, so a kill at any moment loses nothing.
#include <algorithm>
#include <mutex>

#include "store/library.h"
#include "support/error.h"

namespace rumore {

namespace fs = std::filesystem;

namespace {

/// Two threads that wrote one file at once could lose a version between them.
std::recursive_mutex& change_mutex() {
    static std::recursive_mutex mutex;
    return mutex;
}

void make_folder_for(const Path& path) {
    std::error_code problem;
    fs::create_directories(path.parent_path(), problem);
    if (problem) throw Error("cannot write {}: {}", path.string(), problem.message());
}

}  // namespace

void Library::write(const FileKind& kind, std::string_view name, std::string_view bytes, Replaced replaced) {
    const std::scoped_lock lock(change_mutex());
    const Path path = writable_path(kind, name);
    if (dry_run_) {
        if (own_file(kind, name)) dry_run_trash_[path] = read(kind, name).bytes;
        dry_run_files_[path] = bytes;
        return;
    }
    make_folder_for(path);
    PendingFile file(path);
    file.write(bytes);
    write(kind, name, file, replaced);
}

void Library::write(const FileKind& kind, std::string_view name, PendingFile& file, Replaced replaced) const {
    file.flush();  // a long sound takes seconds, and other changes need not wait for that
    const std::scoped_lock lock(change_mutex());
    const Path path = writable_path(kind, name);
    make_folder_for(path);
    file.redirect(path);
    // Saving the same thing over and over must not push other work out of the trash.
    const bool replaces = replaced == Replaced::Keep && file_stamp(path) != 0 && !same_contents(path, file.temporary());
    if (replaces) trash().keep(path, path.lexically_relative(folder_));
    file.commit(true);
    if (replaces) trash().trim();
}

void Library::remove(const FileKind& kind, std::string_view name) {
    const std::scoped_lock lock(change_mutex());
    const Path file = require_own_file(kind, name, "deleted");
    const Path path = path_of(kind, name);
    if (dry_run_) {
        dry_run_trash_[path] = read(kind, name).bytes;
        dry_run_files_[path].reset();
        return;
    }
    trash().keep(file, path.lexically_relative(folder_));
    std::error_code problem;
    fs::remove(file, problem);
    if (problem) throw Error("cannot delete {}: {}", file.string(), problem.message());
    sync_folder(file.parent_path());
    trash().trim();
}

void Library::rename(const FileKind& kind, std::string_view from, std::string_view to) {
    const std::scoped_lock lock(change_mutex());
    const Path file = require_own_file(kind, from, "renamed");
    const Path target = path_of(kind, to);
    if (target == path_of(kind, from)) return;
    std::error_code problem;
    // Where letter case makes no difference, "Pad" is there already when "pad" is renamed to it.
    const bool only_case = lower_case(target.string()) == lower_case(file.string()) &&
                           fs::equivalent(file, target, problem) && !fs::is_symlink(file, problem);
    if (own_file(kind, to) && !only_case)
        throw Error("there is a {} called {} already; delete it first", kind.noun, in_quotes(to));
    if (dry_run_) {
        dry_run_files_[target] = read(kind, from).bytes;
        dry_run_files_[path_of(kind, from)].reset();
        return;
    }
    make_folder_for(target);
    if (fs::is_symlink(file, problem)) {
        // A relative link would point elsewhere from another folder.
        fs::create_symlink(fs::relative(file, target.parent_path()), target, problem);
        if (!problem) fs::remove(file, problem);
    } else {
        fs::rename(file, target, problem);
    }
    if (problem) throw Error("cannot rename {}: {}", file.string(), problem.message());
    sync_folder(target.parent_path());
    sync_folder(file.parent_path());
}

void Library::restore(const FileKind& kind, std::string_view name, std::optional<std::uint32_t> number) {
    const std::scoped_lock lock(change_mutex());
    const Path path = path_of(kind, name);
    if (auto rehearsed = dry_run_trash_.extract(path)) return write(kind, name, rehearsed.mapped());
    const std::vector<Trash::Item> items = trash().items();
    const auto found = std::ranges::find_if(items, [&](const Trash::Item& item) {
        return item.origin == path.lexically_relative(folder_) && number.value_or(item.number) == item.number;
    });
    if (found == items.end()) {
        throw Error("the trash has no {} called {}{}", kind.noun, in_quotes(name),
                    number ? fmt::format(" with the number {}", *number) : "");
    }
    write(kind, name, read_file(found->file, SIZE_MAX));
    if (!dry_run_) trash().erase(found->number);
}

Trash Library::trash() const {
    if (!contains(folder_ / "trash")) throw Error("{} leads outside the data folder", (folder_ / "trash").string());
    return Trash(folder_ / "trash");
}

Path Library::writable_path(const FileKind& kind, std::string_view name) const {
    Path path = path_of(kind, name);
    std::error_code ignored;
    if (fs::exists(path, ignored) && file_stamp(path) == 0)
        throw Error("cannot write {}: it is not a file", path.string());
    return path;
}

Path Library::require_own_file(const FileKind& kind, std::string_view name, std::string_view verb) const {
    if (const std::optional<Path> file = own_file(kind, name)) return *file;
    if (factory_file(kind, name))
        throw Error("{} is the factory's, and only your own files can be {}", in_quotes(name), verb);
    throw missing(kind, name);
}

}  // namespace rumore
