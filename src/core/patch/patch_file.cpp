#include "core/patch/patch_file.h"

#include "core/patch/kit_file.h"
#include "core/patch/value_tree.h"
#include "support/error_context.h"

namespace rumore {
namespace {

/// With a limit on each patch's words, the fullest kit fits in a file that can be read back.
constexpr std::size_t kMostBytesOfWords = 16384;

Json words_of(const Patch& patch) {
    Json words = Json::object();
    if (!patch.name.empty()) words["name"] = patch.name;
    if (!patch.description.empty()) words["description"] = patch.description;
    if (!patch.author.empty()) words["author"] = patch.author;
    if (!patch.tags.empty()) words["tags"] = patch.tags;
    if (!patch.macro_names.empty()) words["macro_names"] = patch.macro_names;
    return words;
}

}  // namespace

std::size_t size_limit_of(std::string_view bytes) {
    if (bytes.size() <= kMebibyte) return kMebibyte;
    const std::string text = decode_text(bytes.substr(0, kLargestDocument));
    const auto has = [&](std::string_view key) { return text.find(key) != std::string::npos; };
    return has("\"zone\"") || has("\"parts\"") ? kLargestDocument : kMebibyte;
}

Patch parse_patch(std::string_view bytes, const PatchFinder& find) {
    return read_patch(parse_json(bytes, size_limit_of(bytes)), find);
}

Patch Patch::from_json(std::string_view text) { return from_json(text, {}); }

Patch Patch::from_json(std::string_view text, const PatchFinder& find) {
    try {
        return parse_patch(text, find);
    } catch (const Error& error) {
        throw std::invalid_argument(error.what());
    }
}

std::string Patch::to_json() const { return patch_text(*this); }

Patch read_patch(Json document, const PatchFinder& find) {
    constexpr std::array<std::string_view, 7> kWords{"format", "name",        "description", "author",
                                                     "tags",   "macro_names", "zone"};
    open_document(document);
    const auto text = [&](const char* key) { return within(key, [&] { return to_text(take(document, key)); }); };
    const auto texts = [&](const char* key) {
        const Json list = take(document, key);
        return in_context(key, [&] { return to_texts(list); });
    };
    Patch patch;
    patch.name = text("name");
    patch.description = text("description");
    patch.author = text("author");
    patch.tags = texts("tags");
    patch.macro_names = texts("macro_names");
    if (patch.macro_names.size() > 8) throw Error("macro_names: there are only 8 macros");
    require_short_words(patch);
    patch.zones = read_zones(take(document, "zone"), find);
    read_tree(document, patch_table(), patch.values, kWords, &patch.sounds);
    return patch;
}

void require_short_words(const Patch& patch) {
    if (json_text(words_of(patch), 8).size() > kMostBytesOfWords)
        throw Error("name, description, author, tags and macro_names together are over the limit of 16 KiB");
}

std::string patch_text(const Patch& patch, int indent) {
    return json_text(patch_json(patch), indent) + (indent < 0 ? "" : "\n");
}

int format_for(const Patch& patch) {
    return patch.zones.empty() && patch.sounds.empty() ? format_for(patch_table(), patch.values) : 2;
}

Json patch_json(const Patch& patch) {
    Json document{{"format", format_for(patch)}};
    document.update(words_of(patch));
    write_tree(patch_table(), patch.values, document);
    write_sounds(patch.sounds, document);
    if (!patch.zones.empty()) document["zone"] = zones_json(patch.zones);
    return document;
}

}  // namespace rumore
