#include "store/trash.h"

#include <sys/stat.h>

#include <algorithm>

#include "support/error.h"

namespace rumore {

namespace fs = std::filesystem;

void Trash::keep(const Path& file, const Path& origin) const {
    std::error_code problem;
    const auto check = [&] {
        if (problem) throw Error("cannot keep {} in {}: {}", origin.string(), folder_.string(), problem.message());
    };
    fs::create_directories(folder_, problem);
    check();
    // Making the folder claims its number, even against another process.
    const std::vector<std::uint32_t> taken = numbers();
    std::uint32_t number = taken.empty() ? 1 : taken.front() + 1;
    while (!fs::create_directory(folder_ / std::to_string(number), problem) && !problem) ++number;
    check();
    const Path kept = folder_ / std::to_string(number) / origin;
    try {
        fs::create_directories(kept.parent_path(), problem);
        check();
        // A second name costs no room. It will not do if the file lives on under another, or on a FAT disk.
        const bool only_name = !fs::is_symlink(file, problem) && fs::hard_link_count(file, problem) == 1;
        if (only_name) fs::create_hard_link(file, kept, problem);
        if (!only_name || problem) save_copy(kept, file);
        sync_folder(kept.parent_path());
    } catch (const Error&) {
        erase(number);
        throw;
    }
}

std::vector<Trash::Item> Trash::items() const {
    std::vector<Item> items;
    for (const std::uint32_t number : numbers()) {
        const Path root = folder_ / std::to_string(number);
        struct stat made{};
        if (stat(root.c_str(), &made) != 0) continue;
        // A kill may have left a folder with no file, or with a temporary one.
        std::error_code ignored;
        for (fs::recursive_directory_iterator entry(root, ignored), end; entry != end; entry.increment(ignored)) {
            const Path& file = entry->path();
            if (!fs::is_regular_file(entry->symlink_status(ignored)) || file.filename().string().starts_with('.'))
                continue;
            items.push_back({number, file.lexically_relative(root), file, made.st_mtim.tv_sec});
            break;
        }
    }
    return items;
}

void Trash::erase(std::uint32_t number) const {
    std::error_code tried_again_later;
    fs::remove_all(folder_ / std::to_string(number), tried_again_later);
}

void Trash::trim() const {
    const std::vector<std::uint32_t> all = numbers();
    if (all.size() <= kRoom) return;
    const std::vector<Item> kept = items();
    for (const std::uint32_t number : all) {
        if (kept.size() >= kRoom && number < kept[kRoom - 1].number) erase(number);
    }
}

/// Highest first. Whatever else has been put in the folder is left alone.
std::vector<std::uint32_t> Trash::numbers() const {
    std::vector<std::uint32_t> numbers;
    std::error_code ignored;
    for (fs::directory_iterator entry(folder_, ignored), end; entry != end; entry.increment(ignored)) {
        const std::string name = entry->path().filename();
        const double number = parse_number(name).value_or(0);
        if (!(number >= 1 && number < 1e9) || !fs::is_directory(entry->symlink_status(ignored))) continue;
        if (const auto whole = static_cast<std::uint32_t>(number); std::to_string(whole) == name)
            numbers.push_back(whole);
    }
    std::ranges::sort(numbers, std::greater());
    return numbers;
}

}  // namespace rumore
