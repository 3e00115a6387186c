// Fills control surfaces in. Feedback sends them positions, and this sends the rest: texts, the part, pads and wheels.
#pragma once

#include "session/announcer.h"
#include "session/surface.h"
#include "store/config.h"

namespace rumore {

/// It is made when it is first needed.
Surface& surface_of(Client& client);

class Surfaces {
public:
    /// Where the surfaces have left a part's wheels and pedal.
    struct Wheels {
        float modulation = 0;
        float bend = 0;
        bool sustain = false;
    };

    Surfaces(Host& host, Rack& rack, const PatchWatcher& watcher, Announcer& announcer, const Config& config)
        : host_(host), rack_(rack), watcher_(watcher), announcer_(announcer), config_(config) {}

    /// Sends the client everything, and from then on each change.
    void fill_in(Client& client);
    /// For a message that only a surface sends. It fills in one that is new, or may have started again.
    void heard_from(Client& client);

    void tick();

    std::array<Wheels, kParts> wheels;

private:
    void show_values(const Client& client, Surface& surface) const;
    void show_the_rest(const Client& client, Surface& surface) const;
    [[nodiscard]] std::string status_of(const Client& client, const Surface& surface) const;

    Host& host_;
    Rack& rack_;
    const PatchWatcher& watcher_;
    Announcer& announcer_;
    const Config& config_;
    std::vector<std::weak_ptr<Client>> clients_;
    std::optional<std::uint64_t> revision_;  ///< The rack's at the last look, unless a surface has been used since.
    double next_look_ = 0;
};

}  // namespace rumore
