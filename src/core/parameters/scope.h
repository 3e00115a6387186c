#pragma once

#include <array>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "rumore/parameters.h"

namespace rumore {

/// A module's handle on one of its parameters.
struct Knob {
    ParameterIndex index = 0;
};

/// Looks up parameters under an id prefix. Modules do this once, as they are built, off the audio thread.
class Scope {
public:
    explicit Scope(std::string_view prefix) : prefix_(prefix) {}

    Knob operator()(std::string_view name) const {
        const std::string id = inside(name).prefix_;
        if (const auto index = find_parameter(id)) return {*index};
        throw std::logic_error("no table declares " + id);
    }

    [[nodiscard]] std::string id(std::string_view name) const { return inside(name).prefix_; }
    [[nodiscard]] Knob knob() const { return Scope("")(prefix_); }

    [[nodiscard]] Scope inside(std::string_view name) const {
        return Scope(prefix_.empty() ? std::string(name) : prefix_ + '/' + std::string(name));
    }

    /// Builds a `Module` from each of the scopes name/1 to name/Count, followed by `arguments`.
    template <class Module, std::size_t Count, class... Arguments>
    [[nodiscard]] std::array<Module, Count> each(std::string_view name, const Arguments&... arguments) const {
        return each<Module>(inside(name), std::make_index_sequence<Count>(), arguments...);
    }

private:
    template <class Module, std::size_t... Index, class... Arguments>
    static std::array<Module, sizeof...(Index)> each(const Scope& list, std::index_sequence<Index...> /*unused*/,
                                                     const Arguments&... arguments) {
        if constexpr (std::is_same_v<Module, Knob>) {
            return {list(std::to_string(Index + 1))...};
        } else {
            return {Module(list.inside(std::to_string(Index + 1)), arguments...)...};
        }
    }

    std::string prefix_;
};

}  // namespace rumore
