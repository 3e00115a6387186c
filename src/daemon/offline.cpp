#include "daemon/offline.h"

#include <cmath>

#include "daemon/status_text.h"
#include "support/log.h"
#include "support/text.h"

namespace rumore {

class Offline::ScoreClient final : public Client {
public:
    explicit ScoreClient(bool printing) : Client("the score"), printing_(printing) {}

    void deliver(const Command& reply) override {
        if (printing_) fmt::print("{}\n", command_text(reply));
    }

    void refuse(const std::string& address, const std::string& reason) override {
        if (failure.empty()) failure = printable(address) + ": " + reason;
    }

    std::string failure;

private:
    bool printing_;
};

Offline::Offline(const Score& score, const Config& config, Library& library, Scene scene, Synth* engine)
    : score_(score),
      engine_(engine),
      controller_(*this, config, library, std::move(scene)),
      client_(std::make_shared<ScoreClient>(engine != nullptr)) {
    if (config.gm) controller_.session.general_midi.start(0);
    controller_.attach(engine);
}

void Offline::advance(double time) {
    for (auto due = next_time(); due && *due < time; due = next_time()) {
        now_ = *due;
        controller_.tick();
        if (next_ == score_.entries.size() || score_.entries[next_].time > now_) continue;
        const Score::Entry& entry = score_.entries[next_++];
        controller_.receive(*client_, {score_.command(entry)}, now_);
        for (; !client_->outbox.empty(); client_->outbox.pop_front()) client_->deliver(client_->outbox.front());
        if (client_->failure.empty()) continue;
        // A MIDI file may ask for a program that we lack, which is no reason to stop.
        if (entry.line != 0) throw Error("{}: {}", score_.place(entry), client_->failure);
        log::warn("{}: {}", score_.name, std::exchange(client_->failure, ""));
    }
}

std::optional<double> Offline::next_time() const {
    const std::optional<double> scheduled = controller_.next_scheduled();
    if (next_ == score_.entries.size()) return scheduled;
    return std::min(score_.entries[next_].time, scheduled.value_or(HUGE_VAL));
}

std::uint64_t Offline::frame_at(double time) const {
    return engine_ == nullptr ? 0 : static_cast<std::uint64_t>(std::llround(time * engine_->settings.rate));
}

std::string Offline::status() {
    return engine_ == nullptr
               ? ""
               : status_text(*engine_, {.buffer = static_cast<int>(controller_.session.config.buffer),
                                        .outputs = static_cast<int>(controller_.session.config.outputs)});
}

void Offline::record(const Path& path) {
    if (engine_ != nullptr && !path.empty())
        log::warn("/record/start does nothing in a render, which is a recording already");
}

void rehearse(const Score& score, const Config& config, const Scene& scene) {
    if (score.entries.empty() || score.from_midi_file()) return;
    Library library(config.data_folder(), true);
    Offline(score, config, library, scene, nullptr).advance(HUGE_VAL);
}

}  // namespace rumore
