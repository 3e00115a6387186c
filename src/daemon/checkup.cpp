#include "daemon/checkup.h"

#include "core/patch/json.h"
#include "support/text.h"

namespace rumore {
namespace {

std::vector<checks::Finding> examine_from_within(const checks::RunningDaemon& daemon, const Path& data_folder) {
    using namespace checks;
    try {
        std::vector findings{check_daemon(daemon),       check_mixer(daemon.route), check_midi(),
                             check_own_priority(daemon), check_memory_lock(),       check_group(),
                             check_governor(),           check_folder(data_folder)};
        std::ranges::copy(check_pi_firmware(), std::back_inserter(findings));
        return findings;
    } catch (const std::exception& error) {
        return {check_daemon(daemon),
                {"checks", "warning", fmt::format("they could not be finished: {}", error.what())}};
    }
}

std::string checkup_json(const std::vector<checks::Finding>& findings) {
    Json report;
    for (const auto& [check, level, detail, advice] : findings) {
        const std::string text = printable(detail, 1000) + (advice.empty() ? "" : "; " + advice);
        report.push_back({{"check", check}, {"state", level}, {"text", text}});
    }
    return json_text(report);
}

}  // namespace

void Checkup::run(const checks::RunningDaemon& daemon, const Path& data_folder, Reply reply) {
    waiting_.push_back(std::move(reply));
    if (waiting_.size() > 1) return;
    if (!worker_) worker_.emplace();
    worker_->add([this, daemon, data_folder] {
        loop_.post([this, json = checkup_json(examine_from_within(daemon, data_folder))] {
            for (const Reply& waiter : std::exchange(waiting_, {})) waiter(json);
        });
    });
}

}  // namespace rumore
