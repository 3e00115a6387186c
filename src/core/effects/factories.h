#pragma once

#include <memory>

#include "core/dsp/vector.h"
#include "core/effects/catalogue.h"
#include "core/effects/effect.h"

RUMORE_KERNEL_BEGIN

/// Each effect's own file defines this for its entry in the catalogue.
#define RUMORE_DECLARE_EFFECT(name) std::unique_ptr<Effect> make_##name(float rate);
RUMORE_FOR_EACH_EFFECT(RUMORE_DECLARE_EFFECT)
#undef RUMORE_DECLARE_EFFECT

RUMORE_KERNEL_END
