#include <fmt/core.h>

#include "io/layout/pages.h"
#include "session/value_id.h"

namespace rumore::layout {
namespace {

constexpr Color kMixColor = 0x9db4ff;
constexpr int kStripsAPage = 8;
constexpr Box kMixRoom{kGap, kGap, kWidth - 2 * kGap, kPage.height - kTabBar - 2 * kGap};

void add_strip(Painter& painter, Box box, int part) {
    const std::string front = part_prefix(part);
    box = painter.card(box, fmt::format("Part {}", part + 1));
    painter.readout(box.take_top(kLine + 6).inset(2, 0), front + "/patch", 13);
    box = box.inset(kGap, kGap);
    painter.toggle(box.take_top(48), "/norm" + front + "/setup/enabled", front + "/setup/enabled");
    box.take_top(2 * kGap);

    Box volume = box.take_left(62);
    painter.caption(volume.take_top(kLine), "Volume");
    painter.readout(volume.take_bottom(kLine), front + "/setup/volume", 13);
    painter.fader(volume.inset(4, 4), "setup/volume", front);
    constexpr int kKnob = 66;
    constexpr int kHigh = kKnob + 2 * kLine + 4;
    painter.parameter(box.take_top(kHigh), "setup/pan", kKnob, front);
    painter.parameter(box.take_bottom(kHigh), "setup/reverb", kKnob, front);
    painter.parameter(box, "setup/delay", kKnob, front);
}

Page strips_page(int first) {
    Page page{fmt::format("Parts {} - {}", first + 1, first + kStripsAPage), kMixColor};
    Painter painter(page);
    Box room = kMixRoom;
    for (int part = first; part < first + kStripsAPage; ++part) {
        add_strip(painter, room.take_left((kMixRoom.width + kGap) / kStripsAPage - kGap), part);
        room.take_left(kGap);
    }
    return page;
}

Page setup_page() {
    Page page{"This part and the shared effects", kMixColor};
    Painter(page).grid(
        kMixRoom, 8, 3,
        {{"Keys", "setup", {{"key_low", 1, "Lowest"}, {"key_high", 1, "Highest"}, "transpose"}},
         {"MIDI", "setup", {"channel", {"mpe", 1, "MPE"}, "program_change"}},
         {"Output", "setup", {{"output", 1, "Pair"}}},
         {"Drone", "drone", {"frequency"}},
         {"Shared delay",
          "master/delay",
          {"level", "time", "sync", "feedback", "damping", {"pingpong", 1, "Ping-pong"}}},
         {"Clock", "master", {{"clock", 2, "Source"}}},
         {"Shared reverb", "master/reverb", {"level", "size", "decay", "damping", "predelay", "low_cut"}},
         {"Tuning", "tuning", {{"reference", 2, "A4"}}}});
    return page;
}

}  // namespace

Page mix_page() { return {"Mix", kMixColor, {}, kPage, {strips_page(0), strips_page(kStripsAPage), setup_page()}}; }

}  // namespace rumore::layout
