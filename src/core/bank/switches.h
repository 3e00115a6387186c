// Which changes make a held note jump. Real numbers glide, so only choices, switches and whole numbers can.
#pragma once

#include "core/voice/settings.h"

namespace rumore {

/// The signals that a change breaks, and that have to be declicked. An effect's slot watches the effect's own rows.
struct Jump {
    bool voices = false;
    bool modulation = false;  ///< It also reaches the effects, if they are modulated.
};

/// It follows from the parameter tables, so a new choice needs no entry. The first call allocates.
Jump jump_at_change_of(ParameterIndex index, const Settings& settings);

}  // namespace rumore
