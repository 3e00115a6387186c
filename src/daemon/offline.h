#pragma once

#include "session/controller.h"
#include "store/score.h"

namespace rumore {

/// Plays a score through the controller on the score's own clock, so that loads take no time.
class Offline final : Host {
public:
    /// With no engine it only finds the score's errors. Replies go to standard output.
    Offline(const Score& score, const Config& config, Library& library, Scene scene, Synth* engine);

    /// Handles all that is due before `time`. Throws an Error that gives the place in the score.
    void advance(double time);

    /// When the next command is due.
    [[nodiscard]] std::optional<double> next_time() const;
    /// When the last one was.
    [[nodiscard]] double now() const override { return now_; }

private:
    class ScoreClient;

    [[nodiscard]] double latency() const override { return 0; }
    [[nodiscard]] double lead() const override { return 0; }
    [[nodiscard]] std::uint64_t frame_at(double time) const override;
    void wake_at(double /*time*/) override {}
    void work(std::function<Finish()> job) override { job()(); }
    std::string status() override;
    void record(const Path& path) override;

    const Score& score_;
    Synth* engine_;
    Controller controller_;
    std::shared_ptr<ScoreClient> client_;
    std::size_t next_ = 0;
    double now_ = 0;
};

/// Goes through a score without a sound and without writing a file, and throws its first error.
void rehearse(const Score& score, const Config& config, const Scene& scene);

}  // namespace rumore
