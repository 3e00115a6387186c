#pragma once

#include <algorithm>

#include "core/voice/voices.h"

RUMORE_KERNEL_BEGIN

/// Tells a module when it can keep what it has worked out from some parameters, without a look at their values.
template <std::size_t Count>
class Watch {
public:
    template <class... Knobs>
    explicit Watch(Knobs... knobs) : knobs_{knobs...} {}

    /// True if their values, the settings and the active lanes are all as they were in the last tick.
    HWY_INLINE bool still(const Voices& voices) {
        if (edits_ != voices.settings.edits) [[unlikely]] {
            edits_ = voices.settings.edits;
            drifts_ = std::ranges::any_of(knobs_, [&](Knob knob) { return voices.settings.drifts(knob); });
        }
        return !voices.stirred && !drifts_;
    }

private:
    std::uint64_t edits_ = 0;
    bool drifts_ = false;
    std::array<Knob, Count> knobs_;
};

RUMORE_KERNEL_END
