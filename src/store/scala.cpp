#include "store/scala.h"

#include <cmath>

#include "support/error.h"
#include "support/text.h"

namespace rumore {
namespace {

constexpr int kMaxDegrees = 4096;

/// Whatever follows the number is a comment.
std::string_view leading_digits(std::string_view line) {
    return line.substr(0, line.find_first_not_of("+-.0123456789"));
}
std::optional<double> leading_number(std::string_view line) { return parse_number(leading_digits(line)); }

/// The lines of a file that are not comments.
class Lines {
public:
    explicit Lines(std::string_view bytes) : text_(decode_text(bytes)), rest_(text_) {}

    std::optional<std::string_view> next(bool may_be_blank = false) {
        while (!rest_.empty()) {
            ++number_;
            const std::string_view line = trim(take_line(rest_));
            if (!line.starts_with('!') && (may_be_blank || !line.empty())) return line;
        }
        return std::nullopt;
    }

    std::string_view expect(std::string_view what) {
        if (const auto line = next()) return *line;
        throw Error("line {}: the file ends where {} should be", number_, what);
    }

    [[nodiscard]] double number_in(std::string_view line, std::string_view what, double min, double max) const {
        const auto value = leading_number(line);
        if (!value || *value < min || *value > max) refuse(line, what);
        return *value;
    }

    int integer(std::string_view what, int min, int max) {
        return static_cast<int>(number_in(expect(what), what, min, max));
    }

    [[noreturn]] void refuse(std::string_view line, std::string_view what) const {
        throw Error("line {}: expected {}, found {}", number_, what, in_quotes(line));
    }

private:
    std::string text_;
    std::string_view rest_;
    int number_ = 0;
};

double read_pitch(Lines& lines) {
    constexpr std::string_view kWhat = "a pitch (cents with a point, or a ratio)";
    const std::string_view line = lines.expect(kWhat);
    const std::string_view first = leading_digits(line);
    if (first.find('.') != std::string_view::npos) return lines.number_in(line, kWhat, -1e6, 1e6);
    const std::string_view rest = trim(line.substr(first.size()));
    const double below = rest.starts_with('/') ? leading_number(trim(rest.substr(1))).value_or(0) : 1;
    if (below < 1 || below > 1e100) lines.refuse(line, kWhat);
    return 1200 * std::log2(lines.number_in(line, kWhat, 1, 1e100) / below);
}

std::int64_t floor_divide(std::int64_t value, std::int64_t by) { return value / by - (value % by < 0 ? 1 : 0); }

double cents_of(const Scale& scale, std::int64_t degree) {
    const std::int64_t periods = floor_divide(degree, std::ssize(scale.cents));
    const std::int64_t step = degree - periods * std::ssize(scale.cents);
    return static_cast<double>(periods) * scale.cents.back() + (step == 0 ? 0 : scale.cents[step - 1]);
}

std::optional<double> cents_of_key(const Scale& scale, const KeyMap& map, int key) {
    const int distance = key - map.middle_key;
    if (map.size == 0) return cents_of(scale, distance);
    const std::int64_t repeats = floor_divide(distance, map.size);
    const std::optional<int> degree = map.degrees[distance - repeats * map.size];
    if (!degree) return std::nullopt;
    const double period = map.period_degree == 0 ? scale.cents.back() : cents_of(scale, map.period_degree);
    return static_cast<double>(repeats) * period + cents_of(scale, *degree);
}

}  // namespace

Scale parse_scale(std::string_view bytes) {
    Lines lines(bytes);
    lines.next(true);  // the description
    Scale scale;
    for (int count = lines.integer("the number of notes (1 to 4096)", 1, kMaxDegrees); count > 0; --count)
        scale.cents.push_back(read_pitch(lines));
    return scale;
}

KeyMap parse_key_map(std::string_view bytes) {
    Lines lines(bytes);
    KeyMap map;
    map.size = lines.integer("the size of the map (0 to 4096)", 0, kMaxDegrees);
    map.first_key = lines.integer("the first key", -1000, 1000);
    map.last_key = lines.integer("the last key", -1000, 1000);
    map.middle_key = lines.integer("the middle key", -1000, 1000);
    map.reference_key = lines.integer("the reference key", -1000, 1000);
    map.reference_hertz =
        lines.number_in(lines.expect("the reference frequency"), "the reference frequency", 1e-3, 1e6);
    map.period_degree = lines.integer("the degree of the octave", 0, 1000000);
    map.degrees.resize(static_cast<std::size_t>(map.size));
    // Unmapped keys at the end may be left out.
    for (std::optional<int>& degree : map.degrees) {
        const std::string_view line = lines.next().value_or("x");
        if (line[0] != 'x' && line[0] != 'X')
            degree = static_cast<int>(lines.number_in(line, "a degree or x", -1e6, 1e6));
    }
    if (!cents_of_key(equal_temperament(), map, map.reference_key))
        throw Error("the reference key, {}, is not mapped", map.reference_key);
    return map;
}

Scale equal_temperament() { return {{100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200}}; }

std::array<float, kKeys> pitches_of(const Scale& scale, const KeyMap& map) {
    const double origin =
        69 + 12 * std::log2(map.reference_hertz / 440) - cents_of_key(scale, map, map.reference_key).value_or(0) / 100;
    std::array<float, kKeys> pitches{};
    for (int key = 0; key < kKeys; ++key) {
        const auto cents = key >= map.first_key && key <= map.last_key ? cents_of_key(scale, map, key) : std::nullopt;
        pitches[key] = cents ? static_cast<float>(origin + *cents / 100) : NAN;
    }
    return pitches;
}

}  // namespace rumore
