// Four floats in the compiler's own vector type, for work that is four wide on every target or lies outside the
// kernels.
#pragma once

#include <cstring>

namespace rumore {

using Quad = float __attribute__((vector_size(4 * sizeof(float))));

[[gnu::always_inline]] inline Quad load_quad(const float* from) {
    Quad quad;
    std::memcpy(&quad, from, sizeof quad);
    return quad;
}

[[gnu::always_inline]] inline void store_quad(float* to, Quad quad) { std::memcpy(to, &quad, sizeof quad); }

}  // namespace rumore
