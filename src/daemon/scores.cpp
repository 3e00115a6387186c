#include "daemon/scores.h"

#include "store/embedded.h"
#include "store/song.h"
#include "support/console.h"
#include "support/log.h"

namespace rumore {

constexpr int kFirstDemoPart = 8;
/// A kit takes the longest to load, and a slow machine needs this for it and fifteen patches.
constexpr double kSongLeadIn = 1;
/// How long a song's last notes and its reverb may ring before the scene goes back.
constexpr double kSongTail = 4;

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

void Scores::start_general_midi() {
    Session& session = controller_.session;
    // A pad or a program that was learned as a button would take the song's notes, or call a scene in its midst.
    session.rack.restage({.place = {}, .setlist = session.rack.scene().stage.setlist, .bindings = {}});
    session.general_midi.start(0);
    log::info("General MIDI is on, with a part for each channel; the saved state is left as it is");
}

void Scores::prepare(Score& score) {
    const Session& session = controller_.session;
    if (!session.general_midi.on()) {
        if (session.config.never_gm || !asks_for_general_midi(score)) return;
        borrow(true);
        start_general_midi();
    }
    arrange_song(score);
    add_lead_in(score, kSongLeadIn);
}

void Scores::play(Score score) {
    const Host& host = controller_.session.host;
    players_.push_back(std::make_shared<Player>(std::move(score), host.now() + host.lead() + 0.1));
}

void Scores::play_demo() {
    borrow(false);
    play(Score::parse(embedded_file("config/demo.txt").value_or(""), "the demo"));
    demo_ = players_.back();
}

void Scores::advance() {
    const double now = controller_.session.host.now();
    if (loan_ && loan_->scene_loads != controller_.session.scene_loads) give_way();
    if (!players_.empty()) last_played_ = now;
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
    if (loan_ && players_.empty() && (!loan_->whole || now >= last_played_ + kSongTail)) give_back();
}

Scene Scores::own_scene() const {
    Scene scene = controller_.session.rack.lasting_scene();
    if (!loan_ || loan_->scene_loads != controller_.session.scene_loads) {
        if (loan_ && loan_->whole) scene.stage = own_stage(*loan_);
        return scene;
    }
    const float volume = scene[Global::Volume];
    if (loan_->whole) {
        scene = loan_->scene;
        scene.stage = own_stage(*loan_);
    }
    std::copy(loan_->scene.parts.begin() + kFirstDemoPart, loan_->scene.parts.end(),
              scene.parts.begin() + kFirstDemoPart);
    scene.master = loan_->scene.master;
    scene.master[static_cast<std::size_t>(Global::Volume)] = volume;
    return scene;
}

/// A song takes away the buttons and the scene's name. The set list stays the owner's to change.
Stage Scores::own_stage(const Loan& loan) const {
    const Session& session = controller_.session;
    Stage stage = session.rack.scene().stage;
    const Stage& before = loan.scene.stage;
    stage.bindings = before.bindings;
    if (loan.scene_loads == session.scene_loads)
        stage.place = stage.setlist == before.setlist ? before.place : stage.place_of(before.place.scene_name);
    return stage;
}

std::uint64_t Scores::own_revision() {
    const std::uint64_t revision = controller_.session.rack.revision();
    if (std::exchange(seen_revision_, revision) == revision) return own_revision_;
    if (!loan_) return ++own_revision_;
    Scene scene = own_scene();
    if (scene == loan_->scene) return own_revision_;
    loan_->scene = std::move(scene);
    return ++own_revision_;
}

void Scores::borrow(bool whole) {
    own_revision();
    if (loan_) return;
    const Session& session = controller_.session;
    Loan& loan = loan_.emplace(Loan{session.rack.lasting_scene(), whole});
    loan.scene_loads = session.scene_loads;
    for (int part = 0; part < kParts; ++part) loan.sources[part] = session.watcher.source(part);
}

void Scores::give_back() {
    own_revision();
    if (!loan_) return;
    Session& session = controller_.session;
    const std::uint64_t frame = session.host.frame_at(session.host.now() + session.host.lead());
    const Scene scene = own_scene();
    const Loan loan = std::move(*loan_);
    loan_.reset();
    if (loan.whole) session.general_midi.stop(frame);
    session.rack.load_scene(scene, frame);
    session.rack.restage(scene.stage);
    for (int part = loan.whole ? 0 : kFirstDemoPart; part < kParts; ++part)
        session.watcher.watch(part, loan.sources[part]);
    seen_revision_ = session.rack.revision();
    session.history.commit(loan.whole ? "the song" : "the demo");
    if (loan.whole) log::info("General MIDI is off, and the parts are as they were");
}

/// Whoever loads a scene wants to keep it, so the borrower stops, and nothing is put back over it later.
void Scores::give_way() {
    if (!loan_) return;
    Session& session = controller_.session;
    const std::uint64_t frame = session.host.frame_at(session.host.now() + session.host.lead());
    const bool whole = loan_->whole;
    std::erase_if(players_, [&](const auto& player) { return whole || player == demo_.lock(); });
    log::info("{} has stopped, because a scene was loaded", whole ? "the song" : "the demo");
    if (whole) {
        controller_.panic(frame);
        session.general_midi.stop(frame);
        session.rack.restage(own_stage(*loan_));
    }
    loan_.reset();
}

}  // namespace rumore
