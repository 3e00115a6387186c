#include "io/web/http.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "support/text.h"

namespace rumore::web {
namespace {

std::optional<std::uint64_t> parse_digits(std::string_view text, int base) {
    std::uint64_t value = 0;
    const char* const last = std::to_address(text.end());
    const auto [end, problem] = std::from_chars(std::to_address(text.begin()), last, value, base);
    if (problem != std::errc() || end != last) return std::nullopt;
    return value;
}

std::string disposition_line(const std::string& file_name) {
    if (file_name.empty()) return "";
    const std::string encoded = percent_encoded(file_name);
    return fmt::format("Content-Disposition: attachment; filename{}{}\r\n", encoded == file_name ? "=" : "*=UTF-8''",
                       encoded);
}

}  // namespace

HttpResponse text_response(int status, std::string_view text) {
    return {status, printable(text, 2000) + '\n', "text/plain; charset=utf-8"};
}

std::string header_lines(const HttpResponse& response) {
    // These two have no body, and the length of a 304 would be taken for that of the file.
    const bool bodiless = response.status == 204 || response.status == 304;
    const std::string length =
        bodiless ? "" : fmt::format("Content-Length: {}\r\n", response.body.size() + response.streamed);
    return fmt::format(
        "Content-Type: {}\r\n{}{}{}Connection: {}\r\nCache-Control: {}\r\nX-Content-Type-Options: nosniff\r\n"
        "Content-Security-Policy: default-src 'self' ws:; img-src 'self' data:; frame-ancestors 'none'\r\n\r\n",
        response.type, length, disposition_line(response.file_name), response.headers,
        response.keeps_alive ? "keep-alive" : "close", response.cacheable ? "private, no-cache" : "no-store");
}

std::string percent_decoded(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        const auto code = text.size() >= 3 && text[0] == '%' ? parse_digits(text.substr(1, 2), 16) : std::nullopt;
        plain += code ? static_cast<char>(*code) : text[0];
        text.remove_prefix(code ? 3 : 1);
    }
    return plain;
}

std::string percent_encoded(std::string_view text) {
    std::string encoded;
    for (const char letter : text) {
        const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                           (letter >= '0' && letter <= '9') || letter == '-' || letter == '.' || letter == '_';
        encoded += plain ? std::string(1, letter) : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
    }
    return encoded;
}

std::optional<std::string> form_field(std::string_view form, std::string_view name) {
    for (const std::string_view field : split(form, '&')) {
        if (field.substr(0, field.find('=')) != name) continue;
        std::string value(field.substr(std::min(name.size() + 1, field.size())));
        std::ranges::replace(value, '+', ' ');
        return percent_decoded(value);
    }
    return std::nullopt;
}

std::optional<ByteRange> parse_range(std::string_view header, std::uint64_t size) {
    constexpr std::string_view kUnit = "bytes=";
    if (!header.starts_with(kUnit)) return std::nullopt;
    const std::vector<std::string_view> ends = split(header.substr(kUnit.size()), '-');
    if (ends.size() != 2) return std::nullopt;
    const auto first = parse_digits(ends[0], 10);
    const auto last = ends[1].empty() && first ? UINT64_MAX : parse_digits(ends[1], 10);
    if (!last) return std::nullopt;
    if (ends[0].empty()) return ByteRange{size - std::min(*last, size), std::min(*last, size)};
    if (!first || *last < *first) return std::nullopt;
    if (*first >= size) return ByteRange{};
    return ByteRange{*first, std::min(*last, size - 1) - *first + 1};
}

}  // namespace rumore::web
