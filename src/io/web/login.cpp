#include "io/web/login.h"

#include <fmt/core.h>

#include "store/embedded.h"

namespace rumore::web {
namespace {

/// `notice` is one of our own sentences, and never holds what a client has sent.
HttpResponse login_page(int status, std::string_view notice) {
    constexpr std::string_view kPlace = "<!-- notice -->";
    std::string page(embedded_file("src/panel/login.html").value_or(kPlace));
    page.replace(page.find(kPlace), kPlace.size(), notice);
    return {status, page, "text/html; charset=utf-8"};
}

}  // namespace

bool is_part_of_login(const HttpRequest& request) {
    return request.method == "POST" ? request.target == "/login" : request.target == "/panel/login.css";
}

HttpResponse ask_to_log_in(bool as_page) {
    return as_page ? login_page(401, "")
                   : text_response(401, "rumore has a password: log in at the panel, or POST password=... to /login");
}

HttpResponse back_to_panel() {
    HttpResponse response = text_response(303, "logged in");
    response.headers = "Location: /\r\n";
    return response;
}

HttpResponse log_in(osc::Admission& admission, const HttpRequest& request, std::string_view form) {
    const std::optional<std::string> guess = form_field(form, "password");
    if (!guess) return text_response(400, "expected a form with the field 'password'");
    const auto refusal = admission.log_in(request.peer, *guess);
    const bool browser = request.accept.find("text/html") != std::string::npos;
    if (!refusal) return browser ? back_to_panel() : text_response(200, "logged in");
    const int status = refusal->wait > 0 ? 429 : 401;
    HttpResponse response = browser ? login_page(status, refusal->reason) : text_response(status, refusal->reason);
    if (refusal->wait > 0) response.headers = fmt::format("Retry-After: {}\r\n", refusal->wait);
    return response;
}

}  // namespace rumore::web
