#pragma once

#include "session/controller.h"
#include "store/score.h"

namespace rumore {

/// Plays the score of --play, and the demo, in a running daemon. The demo and a General MIDI song borrow a share of
/// the scene, and give it back when all scores have ended.
class Scores {
public:
    explicit Scores(Controller& controller) : controller_(controller) {}

    /// For the rest of the run. Call this and the next before the engine is attached.
    void start_general_midi();
    /// Readies the scene and the score for `play`. A song that asks for General MIDI borrows all of the scene.
    void prepare(Score& score);

    void play(Score score);
    /// The demo borrows parts 9 to 16, the tempo and the shared effects.
    void play_demo();

    /// Call at least ten times a second.
    void advance();

    /// The scene as it would be without what has been borrowed.
    [[nodiscard]] Scene own_scene() const;
    /// Grows when that changes, so that a borrower alone never causes a save.
    std::uint64_t own_revision();

private:
    class Player;

    struct Loan {
        Scene scene;  ///< The owner's.
        bool whole;
        std::array<PatchWatcher::Source, kParts> sources = {};
        std::uint64_t scene_loads = 0;
    };

    [[nodiscard]] Stage own_stage(const Loan& loan) const;
    void borrow(bool whole);
    void give_back();
    void give_way();

    Controller& controller_;
    std::vector<std::shared_ptr<Player>> players_;
    std::optional<Loan> loan_;
    std::weak_ptr<Player> demo_;
    double last_played_ = 0;
    std::uint64_t own_revision_ = 0;
    std::uint64_t seen_revision_ = 0;  ///< The rack's.
};

}  // namespace rumore
