#include "io/layout/pages.h"
#include "rumore/events.h"

namespace rumore::layout {
namespace {

void add_part_and_scene(Painter& painter, Box row) {
    const auto inside = [&](Box box, const char* title) {
        box = painter.card(box, title).inset(kGap, 0);
        box.take_bottom(kGap);
        return box;
    };
    painter.stepper(inside(row.take_right(416), "Scene"), "/scene", "/scene/previous", "/scene/next", 18);
    row.take_right(kGap);
    Box part = inside(row, "Part");
    painter.toggle(part.take_right(64), "/surface/on", "/setup/enabled");
    part.take_right(kGap);
    Widget& parts = painter.add(Widget::Kind::Radio, part, "/select");
    for (int number = 1; number <= kParts; ++number) parts.choices.push_back(std::to_string(number));
    parts.low = parts.initial = 1;
    parts.high = kParts;
    parts.text_size = 15;
}

void add_wheels_and_keys(Painter& painter, Box row) {
    constexpr int kWheelWidth = 68;
    Box wheels = painter.card(row.take_left(3 * kWheelWidth)).inset(0, 6);
    const auto wheel = [&](Widget::Kind kind, const char* name, const char* address) -> Widget& {
        Box column = wheels.take_left(kWheelWidth);
        painter.caption(column.take_top(kLine), name);
        painter.readout(column.take_bottom(kLine), address);
        return painter.add(kind, column.inset(kGap, 4), address);
    };
    wheel(Widget::Kind::Spring, "Bend", "/surface/bend").low = -1;
    wheel(Widget::Kind::Fader, "Wheel", "/surface/wheel");
    wheel(Widget::Kind::Fader, "Velocity", "/surface/velocity").initial = 100 / 127.0F;

    row.take_left(kGap);
    Box side = painter.card(row.take_right(120), "Octave").inset(kGap, 0);
    side.take_bottom(kGap);
    painter.toggle(side.take_bottom(72), "/surface/sustain", "/surface/sustain");
    side.take_bottom(2 * kGap);
    painter.readout(side.take_top(2 * kLine), "/surface/octave", 16);
    painter.button(side.take_left((side.width - 4) / 2), "<", "/surface/octave/down");
    side.take_left(4);
    painter.button(side, ">", "/surface/octave/up");
    row.take_right(kGap);
    painter.keys(row);
}

}  // namespace

Page play_page() {
    Page page{"Play", 0xffc46b};
    Painter painter(page);
    Box room = kPage.inset(kGap, kGap);
    Widget& words = painter.readout(painter.card(room.take_top(48)).inset(kGap + 2, 4), "/patch/description");
    words.kind = Widget::Kind::Paragraph;
    room.take_top(kGap);
    add_part_and_scene(painter, room.take_top(80));
    room.take_top(kGap);
    add_wheels_and_keys(painter, room.take_bottom(216));
    room.take_bottom(kGap);
    painter.grid(room, 12, 2,
                 {{"Macros", "macro", {"1", "2", "3", "4", "5", "6", "7", "8"}, 2},
                  {"XY", "", {}, 2, "/surface/xy/macros"},
                  {"Arpeggiator", "arp", {"mode", {"sync", 1, "Rate"}, "latch", "octaves", "gate", "swing"}, 2},
                  {"Tempo", "master", {"tempo", {"/master/tap", 1, "Tap"}}},
                  {"Hands-free", "", {{"seq/run", 1, "Sequencer"}, {"drone/on", 1, "Drone"}}}});
    return page;
}

}  // namespace rumore::layout
