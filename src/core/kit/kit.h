#pragma once

#include "core/kit/zone_bank.h"

namespace rumore {

/// Which of a kit's zones give way to new ones. With a `count` of 0 the new ones are inserted before `first`.
struct ZoneSpan {
    int first = 0;
    int count = 0;

    bool operator==(const ZoneSpan&) const = default;
};

/// A patch's zones, and those that were removed but still sound. A plain patch has none.
/// It does not own them: it marks each as retired when it has done with it.
class Kit {
public:
    /// `slots` is how many voices can exist, fading ones included.
    explicit Kit(int slots);

    /// The other zones are not touched, and the notes of those that leave play to their end.
    void replace(ZoneSpan span, std::span<const std::unique_ptr<ZoneBank>> zones);
    /// Takes the kit's level, pan and macros from its own patch.
    void follow(const Settings& own);
    void express(const Expression& expression);
    /// Gives up every zone. None may be sounding.
    void retire();

    /// Adds a tick to `sum`. Returns how many voices went non-finite, and were reset.
    int render(const Tick& tick, VoicePool& pool, StereoRow& sum);

    /// True if it has no zones, not even one that is leaving.
    [[nodiscard]] bool empty() const { return zones_.empty(); }
    [[nodiscard]] bool silent() const;
    [[nodiscard]] std::span<ZonePlayer* const> players() const { return players_; }
    /// Null if there is no such zone.
    [[nodiscard]] ZoneBank* zone(int number) const { return number < std::ssize(players_) ? zones_[number] : nullptr; }

private:
    void retire_silent();

    /// The kit's own come first, then those that are leaving. Neither list outgrows what is reserved.
    std::vector<ZoneBank*> zones_;
    std::vector<ZonePlayer*> players_;  ///< The kit's own.
    const KitKnobs& knobs_ = KitKnobs::get();
    KitControls controls_;
};

}  // namespace rumore
