#pragma once

#include "session/controller.h"
#include "store/score.h"
#include "support/console.h"

namespace rumore {

/// Plays a score live, as a client that time-tags each message a little ahead.
class ScorePlayer final : public Client {
public:
    ScorePlayer(Score score, double start) : Client(score.name), score_(std::move(score)), start_(start) {}

    /// Call at least ten times a second. Returns false once the last command has taken effect.
    bool advance(Controller& controller) {
        constexpr double kAhead = 0.3;
        const double now = controller.host.now();
        for (; next_ < score_.entries.size() &&
               start_ + score_.entries[next_].time < now + controller.host.lead() + kAhead;
             ++next_) {
            const Score::Entry& entry = score_.entries[next_];
            end_ = start_ + entry.time;
            // Straight to the schedule, which alone keeps them in order.
            controller.schedule(*this, score_.command(entry), end_);
        }
        return next_ < score_.entries.size() || now < end_ || !inbox.empty();
    }

    void deliver(const Command& reply) override {
        if (reply.address != "/error") log::print(command_text(reply));
    }

    [[nodiscard]] std::size_t allowance() const override { return log::output_is_behind() ? 0 : 4096; }

private:
    Score score_;
    double start_;
    double end_ = 0;
    std::size_t next_ = 0;
};

}  // namespace rumore
