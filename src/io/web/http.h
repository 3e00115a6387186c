// Requests and responses as the routes see them, and the small grammars inside them.
#pragma once

#include <optional>
#include <string>

#include "support/network.h"

namespace rumore::web {

struct HttpRequest {
    std::string method;
    std::string target;
    std::string host;
    std::string origin;
    std::string accept;
    std::string accept_encoding;
    std::string fetch_site;         ///< Sec-Fetch-Site
    std::string fetch_destination;  ///< Sec-Fetch-Dest
    std::string range;
    std::string if_none_match;
    std::optional<std::uint64_t> length;  ///< Of the body, unless it comes in chunks.
    IpAddress peer{};

    [[nodiscard]] std::string_view path() const { return std::string_view(target).substr(0, target.find('?')); }
    [[nodiscard]] std::string_view query() const {
        return std::string_view(target).substr(std::min(path().size() + 1, target.size()));
    }
};

struct HttpResponse {
    int status = 200;
    std::string body;
    std::string type = "application/json";
    std::string file_name = {};  ///< If not empty, it is a download.
    std::string headers = {};    ///< Further ones, each ending in "\r\n".
    std::uint64_t streamed = 0;  ///< So many bytes of a Transfer follow the body.
    bool cacheable = false;      ///< A browser may keep it, if it asks each time whether it has changed.
    bool keeps_alive = false;    ///< The connection then waits for another request.
};

/// A line of plain text.
HttpResponse text_response(int status, std::string_view text);

/// All that comes after the status line and before the body.
std::string header_lines(const HttpResponse& response);

/// Undoes %XX. A percent sign that begins no such code stands for itself.
std::string percent_decoded(std::string_view text);
std::string percent_encoded(std::string_view text);

/// The value of a field in a form or a query, such as "a=1&b=x+y".
std::optional<std::string> form_field(std::string_view form, std::string_view name);

struct ByteRange {
    std::uint64_t first = 0;
    std::uint64_t count = 0;  ///< 0 if the range lies beyond the end.
};

/// What a Range header means for a file of this size. Nothing for one that is not a single range, which asks for all.
std::optional<ByteRange> parse_range(std::string_view header, std::uint64_t size);

/// A request that moves a file a piece at a time. Any call may wait for the disk, and so may the destructor.
class Transfer {
public:
    Transfer() = default;
    Transfer(const Transfer&) = delete;
    Transfer& operator=(const Transfer&) = delete;
    virtual ~Transfer() = default;

    /// Nothing if it wants the request's body first.
    virtual std::optional<HttpResponse> begin() = 0;
    /// Nothing if it wants more, which it never does after the `last` piece.
    virtual std::optional<HttpResponse> receive(std::string_view piece, bool last) = 0;
    /// Fills `piece` with the next of the streamed bytes. It is left empty if the file has failed.
    virtual void read(std::string& piece, std::size_t most) = 0;
};

}  // namespace rumore::web
