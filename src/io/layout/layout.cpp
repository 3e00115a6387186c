// What is on the screen whatever the page: the header, and the tabs.
#include "io/layout/pages.h"

namespace rumore::layout {

Page surface() {
    Page screen{"rumore", 0x9db4ff};
    Painter painter(screen);
    Box header = painter.card({0, 0, kWidth, kHeaderHeight}).inset(kGap, 6);
    const auto spaced = [](Box box) { return box.inset(kGap / 2, 0); };

    painter.button(header.take_left(96), "Connect", "/hello").color = 0x3f9a5c;
    painter.readout(spaced(header.take_left(76)), "/part", 16);
    painter.stepper(header.take_left(416), "/patch", "/patch/previous", "/patch/next", 20).text = "Press Connect";

    painter.button(header.take_right(76), "Panic", "/panic").color = 0xc8463e;
    header.take_right(kGap + kGap / 2);
    painter.button(spaced(header.take_right(72)), "Redo", "/redo");
    painter.button(spaced(header.take_right(72)), "Undo", "/undo");
    Box volume = header.take_right(212).inset(kGap, 0);
    Box words = volume.take_left(64);
    painter.caption(words.take_top(words.height / 2), "Master");
    painter.readout(words, "/master/volume", 13);
    painter.fader(volume, "master/volume");

    Widget& status = painter.readout(header.inset(2 * kGap, 4), "/status", 13);
    status.kind = Widget::Kind::Paragraph;
    status.color = 0xffc46b;

    screen.tab_box = {0, kHeaderHeight, kWidth, kHeight - kHeaderHeight};
    screen.tabs = sound_pages();
    screen.tabs.insert(screen.tabs.begin(), play_page());
    screen.tabs.push_back(mix_page());
    return screen;
}

Box add_low_keys(Page& page) {
    Painter painter(page);
    Box room = kPage.inset(kGap, kGap);
    Box strip = room.take_bottom(80);
    room.take_bottom(kGap);
    Box octave = painter.card(strip.take_left(228), "Octave").inset(kGap, 0);
    octave.take_bottom(kGap);
    painter.stepper(octave, "/surface/octave", "/surface/octave/down", "/surface/octave/up", 14);
    strip.take_left(kGap);
    painter.keys(strip);
    return room;
}

}  // namespace rumore::layout
