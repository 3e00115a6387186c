// Floods a daemon on this machine with parameter messages while 64 voices sound, and times a query's round trip.
// Usage: osc_flood PORT
#include <fmt/core.h>

#include <algorithm>
#include <thread>

#include "core/patch/json.h"
#include "io/osc/remote.h"
#include "support/clock.h"

using namespace rumore;

namespace {

constexpr int kMessagesASecond = 100000;
constexpr int kSeconds = 10;

Json status(osc::Remote& daemon) {
    return parse_json(std::get<std::string>(daemon.ask({"/status", {}}).at(0).arguments.at(0)));
}

void time_queries(osc::Remote& daemon, const char* when, double seconds) {
    std::vector<double> times;
    for (const double end = steady_seconds() + seconds; steady_seconds() < end;
         std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
        const double start = steady_seconds();
        daemon.send({"/cloud/level", {}});
        daemon.receive(1);
        times.push_back(1e6 * (steady_seconds() - start));
    }
    std::ranges::sort(times);
    fmt::print("round trip {}: median {:.0f} us, 99% {:.0f} us\n", when, times[times.size() / 2],
               times[times.size() * 99 / 100]);
}

/// With every thousandth message the oldest note ends and a new one starts. In the end all are released.
void flood(int port) {
    const osc::Remote daemon("127.0.0.1", port);
    const double start = steady_seconds();
    for (int sent = 0; sent < kMessagesASecond * kSeconds; ++sent) {
        if (sent % 20 == 0)
            std::this_thread::sleep_until(steady_point(start + static_cast<double>(sent) / kMessagesASecond));
        daemon.send({sent % 2 == 0 ? "/cloud/spread" : "/cloud/cutoff",
                     {sent % 2 == 0 ? sent % 1000 / 1000.0 : 1000.0 + sent % 3000}});
        if (sent % 1000 != 0) continue;
        const int id = sent / 1000;
        daemon.send({"/note/off", {0, 0, id}});
        daemon.send({"/note/on", {36 + id % 64, 100, id + 64}});
    }
    fmt::print("sent {:.0f} parameter messages a second for {} s\n",
               kMessagesASecond * kSeconds / (steady_seconds() - start), kSeconds);
    for (int id = 0; id < 64; ++id) daemon.send({"/note/off", {0, 0, kMessagesASecond * kSeconds / 1000 + id}});
}

}  // namespace

int main(int count, char** words) {
    if (count != 2) return 2;
    const int port = std::stoi(words[1]);
    osc::Remote daemon("127.0.0.1", port);
    for (int id = 0; id < 64; ++id) daemon.send({"/note/on", {36 + id, 100, id}});
    time_queries(daemon, "at rest", 3);
    const Json before = status(daemon);
    {
        const std::jthread flooding(flood, port);
        time_queries(daemon, "in the flood", kSeconds);
    }
    std::this_thread::sleep_for(std::chrono::seconds(1));
    const Json after = status(daemon);
    const auto grew = [&](const char* key) { return after[key].get<int>() - before[key].get<int>(); };
    fmt::print("voices before {}, left hanging {}; dropped {}, xruns {}, shed {}\n", before["voices"].get<int>(),
               after["voices"].get<int>(), grew("dropped"), grew("xruns"), grew("shed"));
}
