// Learned controls and the stage, as JSON.
#pragma once

#include "core/patch/json.h"
#include "store/stage.h"

namespace rumore {

/// These throw an Error that says where the trouble is.
std::vector<Binding> read_bindings(const Json& list);
Stage read_stage(Json json);

Json bindings_json(const std::vector<Binding>& bindings);
Json stage_json(const Stage& stage);

}  // namespace rumore
