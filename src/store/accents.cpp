#include "store/accents.h"

#include <array>

namespace rumore {
namespace {

/// In UTF-8 the mark has two bytes, and so has each composed letter.
struct Accent {
    std::string_view mark;
    std::string_view letters;
    std::string_view composed;
};

constexpr std::array kAccents{
    Accent{"\u0300", "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
    Accent{"\u0301", "ACEILNORSUYZaceilnorsuyz", "ÁĆÉÍĹŃÓŔŚÚÝŹáćéíĺńóŕśúýź"},
    Accent{"\u0302", "ACEGHIJOSUWYaceghijosuwy", "ÂĈÊĜĤÎĴÔŜÛŴŶâĉêĝĥîĵôŝûŵŷ"},
    Accent{"\u0303", "AINOUainou", "ÃĨÑÕŨãĩñõũ"},
    Accent{"\u0304", "AEIOUaeiou", "ĀĒĪŌŪāēīōū"},
    Accent{"\u0306", "AEGIOUaegiou", "ĂĔĞĬŎŬăĕğĭŏŭ"},
    Accent{"\u0307", "CEGIZcegz", "ĊĖĠİŻċėġż"},
    Accent{"\u0308", "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"},
    Accent{"\u030A", "AUau", "ÅŮåů"},
    Accent{"\u030B", "OUou", "ŐŰőű"},
    Accent{"\u030C", "CDELNRSTZcdelnrstz", "ČĎĚĽŇŘŠŤŽčďěľňřšťž"},
    Accent{"\u0327", "CGKLNRSTcgklnrst", "ÇĢĶĻŅŖŞŢçģķļņŗşţ"},
    Accent{"\u0328", "AEIUaeiu", "ĄĘĮŲąęįų"},
};

}  // namespace

std::string compose_accents(std::string_view text) {
    std::string joined(text);
    if (text.find('\xCC') == std::string_view::npos) return joined;
    for (const Accent& accent : kAccents) {
        for (std::size_t at = 1; (at = joined.find(accent.mark, at)) != std::string::npos; ++at) {
            const std::size_t letter = accent.letters.find(joined[at - 1]);
            if (letter != std::string_view::npos) joined.replace(at - 1, 3, accent.composed.substr(2 * letter, 2));
        }
    }
    return joined;
}

}  // namespace rumore
