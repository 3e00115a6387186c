#pragma once

#include <cstdint>

#include "core/voice/expression.h"

namespace rumore {

struct NoteStart {
    float pitch = 69;
    float glide_from = 69;
    std::uint32_t seed = 0;
    int offset = 0;  ///< The frame within the coming tick, as in all that follows.
    Expression expression;
};

/// What voice allocation knows of the sound. Its voices are named by slot.
class Player {
public:
    Player() = default;
    Player(const Player&) = delete;
    Player& operator=(const Player&) = delete;
    virtual ~Player() = default;

    /// There is room for twice the engine's voices, so that stolen ones can fade.
    virtual int start(const NoteStart& note) = 0;
    virtual void move(int slot, float pitch, bool glide) = 0;
    /// Starts the envelopes again from where they are. Returns false if the voice is already fading out.
    virtual bool strike(int slot, int offset) = 0;
    virtual void release(int slot, int offset) = 0;
    virtual void express(int slot, const Expression& expression) = 0;
    /// Returns false if the voice has not made a sound yet, and so can be stopped at once.
    virtual bool fade(int slot) = 0;
    virtual void stop(int slot) = 0;
    [[nodiscard]] virtual float loudness(int slot) = 0;
};

}  // namespace rumore
