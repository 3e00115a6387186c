#include "io/web/panel_files.h"

#include <fmt/core.h>
#include <zlib.h>

#include "core/patch/zone_table.h"
#include "store/embedded.h"
#include "store/scene.h"
#include "store/schema.h"
#include "support/text.h"

namespace rumore::web {
namespace {

std::optional<std::string> panel_contents(const std::string& path) {
    if (path == "/panel/parameters.json") {
        return fmt::format(R"({{"patch":{},"setup":{},"master":{},"zone":{},"text":{}}})", table_json(patch_table()),
                           table_json(setup_table()), table_json(master_table()), table_json(zone_table()),
                           text_parameters_json());
    }
    const auto contents = path.starts_with("/panel/") ? embedded_file("src" + path) : std::nullopt;
    return contents ? std::optional<std::string>(*contents) : std::nullopt;
}

const char* panel_file_type(std::string_view path) {
    if (path.ends_with(".js")) return "text/javascript; charset=utf-8";
    if (path.ends_with(".css")) return "text/css; charset=utf-8";
    if (path.ends_with(".json")) return "application/json";
    if (path.ends_with(".svg")) return "image/svg+xml";
    return path.ends_with(".html") ? "text/html; charset=utf-8" : "text/plain; charset=utf-8";
}

/// Empty if zlib fails, and the file is then sent as it is.
std::string gzipped(std::string plain) {
    constexpr int kGzipWrapper = 16;
    constexpr int kMemoryLevel = 8;
    z_stream stream{};
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + kGzipWrapper, kMemoryLevel,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return {};
    std::string packed(deflateBound(&stream, plain.size()), '\0');
    stream.next_in = reinterpret_cast<Bytef*>(plain.data());
    stream.avail_in = static_cast<uInt>(plain.size());
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = static_cast<uInt>(packed.size());
    packed.resize(deflate(&stream, Z_FINISH) == Z_STREAM_END ? stream.total_out : 0);
    deflateEnd(&stream);
    return packed;
}

bool accepts_gzip(std::string_view header) {
    for (const std::string_view coding : split(header, ',')) {
        if (lower_case(trim(coding.substr(0, coding.find(';')))) != "gzip") continue;
        const std::size_t weight = coding.find('=');
        return weight == std::string_view::npos || parse_number(trim(coding.substr(weight + 1))).value_or(1) > 0;
    }
    return false;
}

}  // namespace

std::optional<HttpResponse> PanelFiles::answer(const std::string& path, const HttpRequest& request) {
    const File* const file = find(path);
    if (file == nullptr) return std::nullopt;
    // The tag is weak because both encodings share it. The root is the panel or OSCQuery, by what is accepted.
    HttpResponse response{.type = panel_file_type(path),
                          .headers = fmt::format("ETag: W/{}\r\nVary: Accept, Accept-Encoding\r\n", file->tag),
                          .cacheable = true};
    if (request.if_none_match.find(file->tag) != std::string::npos) {
        response.status = 304;
    } else if (accepts_gzip(request.accept_encoding) && !file->gzipped.empty()) {
        response.body = file->gzipped;
        response.headers += "Content-Encoding: gzip\r\n";
    } else {
        response.body = file->plain;
    }
    return response;
}

const PanelFiles::File* PanelFiles::find(const std::string& path) {
    if (const auto known = files_.find(path); known != files_.end()) return &known->second;
    const std::optional<std::string> plain = panel_contents(path);
    if (!plain) return nullptr;
    const uLong sum = crc32_z(0, reinterpret_cast<const Bytef*>(plain->data()), plain->size());
    return &(files_[path] = {*plain, gzipped(*plain), fmt::format("\"{:x}-{:08x}\"", plain->size(), sum)});
}

}  // namespace rumore::web
