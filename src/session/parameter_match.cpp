#include "session/parameter_match.h"

#include <algorithm>
#include <map>

#include "session/pattern.h"
#include "session/zone_address.h"

namespace rumore {
namespace {

/// The short addresses of the master and of one part, sorted so that a binary search finds those with a prefix.
class AddressIndex {
public:
    struct Entry {
        std::string address;
        ValueId id;
    };

    AddressIndex() {
        for (std::size_t number = 0; ValueId::numbered(number).part == 0; ++number) {
            const ValueId id = ValueId::numbered(number);
            entries_.push_back({id.short_address(), id});
        }
        std::ranges::sort(entries_, {}, &Entry::address);
    }

    [[nodiscard]] std::span<const Entry> starting_with(std::string_view prefix) const {
        const auto front = [&](const Entry& entry) { return std::string_view(entry.address).substr(0, prefix.size()); };
        const auto found = std::ranges::equal_range(entries_, prefix, {}, front);
        return {found.begin(), found.end()};
    }

private:
    std::vector<Entry> entries_;
};

/// The literal text at the pattern's two ends rules out most addresses before the matcher sees them.
ParameterMatches search_parameters(std::string_view text, int selected) {
    if (is_zone_pattern(text)) return search_zones(text, selected);
    static const AddressIndex index;
    const Pattern pattern(text);
    const std::string_view prefix = Pattern::literal_prefix(text);
    const std::string_view suffix = Pattern::literal_suffix(text);

    ParameterMatches matches;
    for (const auto& [address, id] : index.starting_with(prefix)) {
        if (address.ends_with(suffix) && pattern.matches(address))
            matches.push_back({{id.kind, id.kind == ValueId::Kind::Master ? 0 : selected, id.index}, address});
    }
    constexpr std::string_view kPart = "/part/";
    const bool reaches_parts = prefix.starts_with(kPart) || kPart.starts_with(prefix);
    for (int part = 0; part < kParts && reaches_parts; ++part) {
        std::string full = part_prefix(part);
        const std::size_t length = full.size();
        if (!full.starts_with(prefix.substr(0, length))) continue;
        for (const auto& [address, id] : index.starting_with(prefix.substr(std::min(length, prefix.size())))) {
            if (id.kind == ValueId::Kind::Master || !(address.ends_with(suffix) || suffix.ends_with(address))) continue;
            full.resize(length);
            full += address;
            if (pattern.matches(full) && !(part == selected && pattern.matches(address)))
                matches.push_back({{id.kind, part, id.index}, full});
        }
    }
    std::ranges::sort(matches, {}, [](const ParameterMatch& match) { return match.id.number(); });
    return matches;
}

class MatchCache {
public:
    std::shared_ptr<const ParameterMatches> find(std::string_view pattern, int selected) {
        auto& results = results_[selected];
        if (const auto found = results.find(pattern); found != results.end()) return found->second;
        auto matches = std::make_shared<const ParameterMatches>(search_parameters(pattern, selected));
        if (bytes_ > kMostBytes) *this = {};
        bytes_ += kBytesAnEntry * (1 + matches->size()) + pattern.size();
        return results.emplace(pattern, std::move(matches)).first->second;
    }

private:
    static constexpr std::size_t kMostBytes = std::size_t{2} << 20;
    static constexpr std::size_t kBytesAnEntry = 128;

    std::array<std::map<std::string, std::shared_ptr<const ParameterMatches>, std::less<>>, kParts> results_;
    std::size_t bytes_ = 0;
};

}  // namespace

std::shared_ptr<const ParameterMatches> match_parameters(std::string_view pattern, int selected) {
    thread_local MatchCache cache;
    return cache.find(pattern, selected);
}

}  // namespace rumore
