#include "core/patch/json.h"

#include <set>

#include "support/text.h"
#include "support/warning.h"

namespace rumore {
namespace {

constexpr std::size_t kDeepest = 32;
/// No real object comes near this, and an ordered one takes quadratic time to fill.
constexpr std::size_t kMostKeys = 1024;
/// More than the fullest scene has. It bounds the memory that parsing takes.
constexpr std::size_t kMostValues = 4000000;

/// Blanks out comments and trailing commas, leaving every line where it was, and checks what the parser would let by.
class Cleaner {
public:
    explicit Cleaner(std::string& text) : text_(text) {}

    void run() {
        while (at_ < text_.size()) {
            const std::string_view rest = std::string_view(text_).substr(at_);
            if (rest.starts_with("//")) {
                blank(std::min(rest.find('\n'), rest.size()));
            } else if (rest.starts_with("/*")) {
                const std::size_t end = rest.find("*/", 2);
                if (end == std::string_view::npos) throw Error("line {}: this comment is never closed", line());
                blank(end + 2);
            } else if (rest.starts_with("\xC2\xA0")) {
                blank(2);  // the no-break space that web pages indent with
            } else if (std::string_view(" \t\n").find(rest[0]) != std::string_view::npos) {
                ++at_;
            } else {
                token(rest[0]);
            }
        }
    }

private:
    void token(char first) {
        const std::size_t start = at_++;
        if ((first == ',' || first == '[') && ++values_ > kMostValues)
            throw Error("line {}: more than {} values in one file", line(), kMostValues);
        if (first == '"') {
            while (at_ < text_.size() && text_[at_] != '"') at_ += text_[at_] == '\\' ? 2 : 1;
            last_string_ = std::string_view(text_).substr(start + 1, at_++ - start - 1);
        } else if (first == ':' && !keys_.empty() && text_[previous_] == '"') {
            if (!keys_.back().insert(last_string_).second)
                throw Error("line {}: duplicate key {}", line(), in_quotes(last_string_));
            if (keys_.back().size() > kMostKeys)
                throw Error("line {}: more than {} keys in one object", line(), kMostKeys);
        } else if (first == '{' || first == '[') {
            if (keys_.size() == kDeepest)
                throw Error("line {}: nested deeper than the limit of {} levels", line(), kDeepest);
            keys_.emplace_back();
        } else if ((first == '}' || first == ']') && !keys_.empty()) {
            if (text_[previous_] == ',') text_[previous_] = ' ';
            keys_.pop_back();
        } else if (first == '\0') {
            throw Error("line {}: a NUL byte; this is not a text file", line());
        }
        previous_ = start;
    }

    void blank(std::size_t count) {
        for (; count > 0; --count, ++at_) text_[at_] = text_[at_] == '\n' ? '\n' : ' ';
    }

    [[nodiscard]] std::ptrdiff_t line() const {
        return 1 + std::ranges::count(std::string_view(text_).substr(0, at_), '\n');
    }

    std::string& text_;
    std::size_t at_ = 0;
    std::size_t previous_ = 0;
    std::size_t values_ = 0;
    std::string_view last_string_;
    std::vector<std::set<std::string_view>> keys_;
};

/// One misplaced quote or bracket can put a config's password into whatever a message would show.
bool may_hold_password(std::string_view text) { return lower_case(text).find("password") != std::string::npos; }

std::string shown(const Json& value) {
    const std::string text = json_text(value);
    return value.is_structured() && may_hold_password(text) ? "something with a password in it" : printable(text, 40);
}

}  // namespace

Json parse_json(std::string_view bytes, std::size_t limit) {
    if (bytes.size() > limit) throw Error("larger than the limit of {} MiB", limit / kMebibyte);
    std::string text = decode_text(bytes);
    if (!is_utf8(bytes) && bytes.find('\0') == std::string_view::npos) {
        report_warning("a file that is not UTF-8 was read as Windows-1252; if its words look wrong, save it as UTF-8");
    }
    Cleaner(text).run();
    if (trim(text).empty()) throw Error("it is empty");
    try {
        return Json::parse(text);
    } catch (const Json::exception& error) {
        // The library's own code for the error comes first, in brackets.
        std::string_view reason = error.what();
        reason.remove_prefix(reason.find(']') + 2);
        if (may_hold_password(text))
            reason = reason.substr(0, std::min(reason.find("; last read"), reason.find(" parsing '")));
        throw Error("{}", printable(reason));
    }
}

std::string json_text(const Json& json, int indent) {
    return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

void open_document(Json& document) {
    if (!document.is_object()) throw Error("expected an object in braces, found {}", shown(document));
    take(document, "$schema");
    const Json format = take(document, "format");
    if (format.is_null()) return;
    const std::int64_t version = within("format", [&] { return to_integer(format, 1, INT32_MAX); });
    if (version > kNewestFormat)
        throw Error("format {} is from a newer release of rumore; this one reads up to format {}", version,
                    kNewestFormat);
}

Json take(Json& object, const std::string& key) {
    const auto found = object.find(key);
    if (found == object.end()) return {};
    Json value = std::move(*found);
    object.erase(key);
    if (value.is_null()) report_null(key);
    return value;
}

void refuse_others(const Json& object, std::span<const std::string_view> known) {
    if (object.empty()) return;
    const std::string& key = object.begin().key();
    throw Error("unknown key {} (allowed: {}){}", in_quotes(key), listed(known), suggest(key, known));
}

std::string to_text(const Json& value) {
    if (value.is_string()) return value.get<std::string>();
    if (value.is_number()) return json_text(value);
    if (value.is_null()) return "";
    throw Error("expected text in quotes, found {}", shown(value));
}

std::vector<std::string> to_texts(const Json& value) {
    if (value.is_string()) return {to_text(value)};
    std::vector<std::string> texts;
    for (const Json& item : to_list(value)) {
        if (item.is_null())
            report_warning(fmt::format("entry {} is null, and is read as empty text", texts.size() + 1));
        texts.push_back(to_text(item));
    }
    return texts;
}

Json to_list(Json value) {
    if (!value.is_array() && !value.is_null())
        throw Error("expected a list in square brackets, found {}", shown(value));
    return value;
}

Json to_object(Json value) {
    if (value.is_null()) return Json::object();
    if (!value.is_object()) throw Error("expected an object in braces, found {}", shown(value));
    return value;
}

double to_number(const Json& value) {
    if (value.is_number()) return value.get<double>();
    const auto number = value.is_string() ? parse_number(value.get<std::string>()) : std::nullopt;
    if (!number || !std::isfinite(*number)) throw Error("expected a number, found {}", shown(value));
    return *number;
}

std::int64_t to_integer(const Json& value, std::int64_t min, std::int64_t max) {
    const double number = to_number(value);
    if (number != std::floor(number) || number < static_cast<double>(min) || number > static_cast<double>(max)) {
        throw Error("expected a whole number from {} to {}, found {}", min, max, shown(value));
    }
    return static_cast<std::int64_t>(number);
}

bool to_bool(const Json& value) {
    const auto truth = parse_bool(value.is_string() ? value.get<std::string>() : json_text(value));
    if (!truth) throw Error("expected true or false, found {}", shown(value));
    return *truth;
}

Json short_number(float value) {
    if (value == std::floor(value) && std::abs(value) < 1e9F) return static_cast<int>(value);
    return parse_number(number_text(value)).value_or(0);
}

}  // namespace rumore
