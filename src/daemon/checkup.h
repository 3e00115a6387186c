// What `rumore doctor` would say, for the panel. It opens no stream and no JACK client, so the sound is not disturbed.
#pragma once

#include "daemon/machine_checks.h"
#include "support/event_loop.h"
#include "support/worker.h"

namespace rumore {

/// It has a worker of its own, since a card or the firmware may be slow to answer.
class Checkup {
public:
    using Reply = std::function<void(const std::string&)>;

    explicit Checkup(EventLoop& loop) : loop_(loop) {}

    /// `reply` gets JSON, on the control thread. Those who ask while a check is under way share its answer.
    void run(const checks::RunningDaemon& daemon, const Path& data_folder, Reply reply);

private:
    EventLoop& loop_;
    std::vector<Reply> waiting_;
    std::optional<Worker> worker_;  ///< Most daemons are never asked.
};

}  // namespace rumore
