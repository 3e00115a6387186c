// The login page, which is all that a stranger gets from the HTTP port.
#pragma once

#include "io/osc/admission.h"
#include "io/web/http.h"

namespace rumore::web {

/// The most that a login form may hold.
inline constexpr std::size_t kLargestLoginForm = 1024;

/// True for the form's POST, and for the page's style.
bool is_part_of_login(const HttpRequest& request);

/// A 401, as the login page or as a line of text.
HttpResponse ask_to_log_in(bool as_page);

HttpResponse back_to_panel();

/// Answers POST /login, whose form has a field called "password".
HttpResponse log_in(osc::Admission& admission, const HttpRequest& request, std::string_view form);

}  // namespace rumore::web
