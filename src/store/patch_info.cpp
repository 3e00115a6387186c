#include "store/patch_info.h"

#include <algorithm>
#include <bitset>

#include "core/patch/json.h"
#include "support/error_context.h"

namespace rumore {
namespace {

constexpr std::array<std::string_view, 5> kWordKeys{"name", "description", "author", "tags", "macro_names"};

/// Takes a patch's words, and stops at the last of them. They come first in most files, so little of a file is parsed.
/// It gives up on anything but plain JSON with text in those places.
class WordReader final : public nlohmann::json_sax<Json> {
public:
    explicit WordReader(PatchInfo& info) : info_(info) {}

    bool read(std::string_view bytes) {
        if (!bytes.starts_with('{') || bytes.find('\0') != std::string_view::npos) return false;
        for (std::size_t word = 0; word < kWordKeys.size(); ++word)
            to_come_[word] = bytes.find(fmt::format("\"{}\"", kWordKeys[word])) != std::string_view::npos;
        if (bytes.find("\\u00") != std::string_view::npos) to_come_.set();  // a key may be spelled with escapes
        return Json::sax_parse(bytes, this) || finished_;
    }

    bool key(std::string& key) override {
        if (depth_ > 1) return true;
        finished_ = to_come_.none();
        word_ = static_cast<std::size_t>(std::ranges::find(kWordKeys, key) - kWordKeys.begin());
        if (in_word()) to_come_.reset(word_);
        return !finished_;
    }

    bool string(std::string& text) override {
        const std::array texts{&info_.title, &info_.description, &info_.author};
        const std::array lists{&info_.tags, &info_.macro_names};
        if (!in_word()) return true;
        if (word_ >= texts.size()) {
            lists[word_ - texts.size()]->push_back(std::move(text));
            return true;
        }
        *texts[word_] = std::move(text);
        return depth_ == 1;
    }

    bool start_object(std::size_t /*size*/) override { return ++depth_ > 0 && !in_word(); }
    bool start_array(std::size_t /*size*/) override { return ++depth_ == 2 || !in_word(); }
    bool end_object() override { return --depth_ >= 0; }
    bool end_array() override { return --depth_ >= 0; }
    bool null() override { return !in_word(); }
    bool boolean(bool /*value*/) override { return !in_word(); }
    bool number_integer(std::int64_t /*value*/) override { return !in_word(); }
    bool number_unsigned(std::uint64_t /*value*/) override { return !in_word(); }
    bool number_float(double /*value*/, const std::string& /*text*/) override { return !in_word(); }
    bool binary(Json::binary_t& /*value*/) override { return false; }
    bool parse_error(std::size_t /*position*/, const std::string& /*token*/, const Json::exception& /*why*/) override {
        return false;
    }

private:
    [[nodiscard]] bool in_word() const { return word_ < kWordKeys.size(); }

    PatchInfo& info_;
    std::bitset<kWordKeys.size()> to_come_;
    std::size_t word_ = kWordKeys.size();
    int depth_ = 0;
    bool finished_ = false;
};

/// For a file with comments, or in another encoding.
void read_words_leniently(std::string_view bytes, PatchInfo& info) {
    Json document = parse_json(bytes, kPatches.largest);
    open_document(document);
    const auto text = [&](const char* key) { return within(key, [&] { return to_text(take(document, key)); }); };
    const auto texts = [&](const char* key) { return within(key, [&] { return to_texts(take(document, key)); }); };
    info.title = text("name");
    info.description = text("description");
    info.author = text("author");
    info.tags = texts("tags");
    info.macro_names = texts("macro_names");
}

/// With a limit on its words, any patch's information fits in a datagram.
void require_short(const PatchInfo& info) {
    std::size_t size = info.title.size() + info.description.size() + info.author.size();
    for (const auto* list : {&info.tags, &info.macro_names}) {
        for (const std::string& text : *list) size += text.size() + 3;
    }
    if (size > 16384) throw Error("its words are over the limit of 16 KiB");
}

/// `file` is where the user's patch would be.
PatchInfo info_of(const std::string& name, const Path& file, const std::set<std::string>& favourites) {
    const std::optional<std::string_view> factory = Library::factory_file(kPatches, name);
    const bool own = !file.empty() && (!factory || file_stamp(file) != 0);
    const PatchInfo bare{
        .name = name, .factory = !own, .hides_factory = own && factory, .favourite = favourites.contains(name)};
    PatchInfo info = bare;
    try {
        read_patch_words(own ? read_file(file, kPatches.largest) : std::string(factory.value_or("")), info);
    } catch (const Error& error) {
        info = bare;
        info.error = printable(error.what(), 1000);
    }
    return info;
}

bool has_words(const PatchInfo& info, std::span<const std::string_view> words) {
    std::string all = fmt::format("{}\n{}\n{}\n{}", info.name, info.title, info.description, info.author);
    for (const std::string& tag : info.tags) all.append("\n").append(tag);
    all = lower_case(all);
    return std::ranges::all_of(words, [&](std::string_view word) { return all.find(word) != std::string::npos; });
}

}  // namespace

void read_patch_words(std::string_view bytes, PatchInfo& info) {
    if (!WordReader(info).read(bytes)) in_context(info.name, [&] { read_words_leniently(bytes, info); });
    require_short(info);
}

PatchInfo patch_info(const Library& library, std::string_view name) {
    library.require(kPatches, name);
    return info_of(Library::plain_name(kPatches, name), library.own_file(kPatches, name).value_or(Path()),
                   library.favourites());
}

std::vector<PatchInfo> find_patches(const Library& library, std::string_view search) {
    const std::string lower = lower_case(search);
    const std::vector<std::string_view> words = split(lower, ' ');
    const std::set<std::string> favourites = library.favourites();
    const std::string folder = library.folder() / kPatches.folder / "";
    std::vector<PatchInfo> found;
    for (const std::string& name : library.list(kPatches)) {
        // The listing has checked that its own files are inside the folder, which is slow to do again.
        Path file = std::string(folder).append(name).append(kPatches.extension);
        if (Library::factory_file(kPatches, name) && !library.contains(file)) file.clear();
        PatchInfo info = info_of(name, file, favourites);
        if (search.empty() || has_words(info, words)) found.push_back(std::move(info));
    }
    return found;
}

std::string info_text(const PatchInfo& info) {
    Json json = Json::object();
    json["name"] = info.name;
    json["title"] = info.title;
    json["description"] = info.description;
    json["author"] = info.author;
    json["tags"] = info.tags;
    json["macro_names"] = info.macro_names;
    json["origin"] = info.factory ? "factory" : "user";
    json["favourite"] = info.favourite;
    if (info.hides_factory) json["hides_factory"] = true;
    if (!info.error.empty()) json["error"] = info.error;
    return json_text(json);
}

}  // namespace rumore
