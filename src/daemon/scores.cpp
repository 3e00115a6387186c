#include "daemon/scores.h"

#include "store/embedded.h"
#include "support/console.h"
#include "support/log.h"

namespace rumore {

constexpr int kDemoPart = kParts - 1;

/// Plays a score live, as a client that time-tags each message a little ahead.
class Scores::Player final : public Client {
public:
    Player(Score score, double start) : Client(score.name), score_(std::move(score)), start_(start) {}

    /// Call at least ten times a second. Returns false once the last command has taken effect.
    bool advance(Controller& controller) {
        constexpr double kAhead = 0.3;
        const double now = controller.session.host.now();
        for (; next_ < score_.entries.size() &&
               start_ + score_.entries[next_].time < now + controller.session.host.lead() + kAhead;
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

void Scores::play(Score score) {
    const Host& host = controller_.session.host;
    players_.push_back(std::make_shared<Player>(std::move(score), host.now() + host.lead() + 0.1));
}

void Scores::play_demo() {
    borrowed_part_ = controller_.session.rack.scene().parts[kDemoPart];
    play(Score::parse(embedded_file("config/demo.txt").value_or(""), "the demo"));
}

void Scores::advance() {
    std::erase_if(players_, [this](const auto& player) {
        try {
            if (player->advance(controller_)) return false;
        } catch (const Error& error) {
            log::warn("{} is falling behind: {}", player->name, error.what());
            return false;
        }
        log::info("{} has ended; still listening", player->name);
        return true;
    });
    if (!players_.empty() || !borrowed_part_) return;
    Session& session = controller_.session;
    session.rack.load_scene(own_scene(), session.host.frame_at(session.host.now() + session.host.lead()));
    session.watcher.watch(kDemoPart, {borrowed_part_->patch_name, {}, {}});
    session.history.commit("the demo");
    borrowed_part_.reset();
}

Scene Scores::own_scene() const {
    Scene scene = controller_.session.rack.lasting_scene();
    if (borrowed_part_) scene.parts[kDemoPart] = *borrowed_part_;
    return scene;
}

}  // namespace rumore
