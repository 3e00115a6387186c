#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "core/dsp/tick.h"
#include "core/notes/player.h"
#include "core/sources/catalogue.h"
#include "core/voice/settings.h"

namespace rumore {

/// One patch, ready to play: its voices and its effects. Built and freed off the audio thread, and used on it.
class Instrument : public Player {
public:
    struct Report {
        std::span<const int> ended;  ///< Slots that have fallen free.
        int resets = 0;
        bool sounded = false;  ///< If not, the audio was left as it was.
    };

    virtual Report render(const Tick& tick, StereoRow& audio) = 0;
    virtual void set(ParameterIndex index, float value) = 0;
    /// The controllers as the effects see them.
    virtual void express_part(const Expression& expression) = 0;
    /// Fades out the effects' tails.
    virtual void hush() = 0;
    [[nodiscard]] virtual bool silent() const = 0;
    [[nodiscard]] virtual const Settings& settings() const = 0;
};

struct InstrumentPlan {
    const std::vector<float>& values;
    int slots;
    std::uint32_t seed;
    SourceMemory& memory;
};

struct SimdTarget {
    std::string_view name;
    std::unique_ptr<Instrument> (*make_instrument)(const InstrumentPlan&);
};

/// The widest that this machine has, or the one that RUMORE_SIMD names.
const SimdTarget& chosen_target();

}  // namespace rumore
