#pragma once

#include "session/controller.h"
#include "store/score.h"

namespace rumore {

/// Plays the score of --play, and the demo, in a running daemon.
class Scores {
public:
    explicit Scores(Controller& controller) : controller_(controller) {}

    void play(Score score);
    /// The demo borrows part 16, and gives it back when all scores have ended.
    void play_demo();

    /// Call at least ten times a second.
    void advance();

    /// The scene as it would be without the demo.
    [[nodiscard]] Scene own_scene() const;

private:
    class Player;

    Controller& controller_;
    std::vector<std::shared_ptr<Player>> players_;
    std::optional<PartScene> borrowed_part_;
};

}  // namespace rumore
