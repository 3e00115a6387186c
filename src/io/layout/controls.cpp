#include "io/layout/controls.h"

#include <algorithm>
#include <cctype>

#include "core/sounds/parameters.h"
#include "session/surface.h"
#include "session/value_id.h"
#include "support/error.h"

namespace rumore::layout {
namespace {

using Kind = Widget::Kind;

constexpr int kPadColumns = 3;
constexpr int kLargestKnob = 96;
/// Buttons are darker than knobs, so that white words can be read on one that is lit.
constexpr float kButtonShade = 0.62F;

const Parameter& described(const std::string& id) {
    if (const auto found = ValueId::find('/' + id, 0)) return found->parameter();
    throw Error("the layout names {}, which is no parameter", id);
}

int columns_of(const Section& section) {
    int columns = 0;
    for (const Cell& cell : section.cells) columns += cell.columns;
    return section.pad.empty() ? columns / section.rows : kPadColumns;
}

/// A choice is sent as its index, and all else as its position.
void take_range(Widget& widget, const Parameter& parameter) {
    const bool choice = parameter.type == ParameterType::Choice;
    widget.high = choice ? parameter.max : 1;
    widget.initial = choice ? parameter.initial : parameter.position_of(parameter.initial);
    widget.centred = parameter.min == -parameter.max;
}

/// The names for a row of buttons. There are none if it is to be a knob.
std::vector<std::string> button_names(const Parameter& parameter, int width) {
    constexpr int kLetterWidth = 7;
    std::vector<std::string> names(parameter.choices.begin(), parameter.choices.end());
    if (parameter.allowed.size() == 2)
        names = {std::to_string(parameter.allowed[0]), std::to_string(parameter.allowed[1])};
    const auto too_long = [&](const std::string& name) {
        return std::ssize(name) * std::ssize(names) * kLetterWidth > width;
    };
    return std::ranges::any_of(names, too_long) ? std::vector<std::string>() : names;
}

}  // namespace

void Painter::grid(Box area, int columns, int rows, const std::vector<Section>& sections) {
    const auto left_of = [&](int column) { return area.x + column * (area.width + kGap) / columns; };
    const auto top_of = [&](int row) { return area.y + row * (area.height + kGap) / rows; };
    const int knob_size = std::min(
        {left_of(1) - area.x - 3 * kGap, top_of(1) - area.y - 2 * kGap - kTitleHeight - 2 * kLine, kLargestKnob});
    std::vector<int> filled(columns);  // how many rows of each column are taken
    for (const Section& each : sections) {
        const auto first = std::ranges::min_element(filled);
        const int column = static_cast<int>(first - filled.begin());
        const int row = *first;
        const int wide = columns_of(each);
        if (column + wide > columns || row + each.rows > rows) throw Error("the layout has no room for {}", each.title);
        std::fill_n(first, wide, row + each.rows);
        section({left_of(column), top_of(row), left_of(column + wide) - left_of(column) - kGap,
                 top_of(row + each.rows) - top_of(row) - kGap},
                each, wide, knob_size);
    }
}

void Painter::section(Box box, const Section& section, int columns, int knob_size) {
    const Box room = card(box, section.title);
    if (!section.pad.empty()) return pad(room, section.pad);
    // The rows of a tall card stand level with those of the cards beside it.
    const int pitch = (box.height + kGap) / section.rows;
    int place = 0;
    for (Cell cell : section.cells) {
        const int left = place % columns * (box.width + kGap) / columns;
        const int right = (place % columns + cell.columns) * (box.width + kGap) / columns - kGap;
        const Box own{box.x + left, room.y + place / columns * pitch, right - left, pitch - kGap - kTitleHeight - 4};
        place += cell.columns;
        if (!cell.id.starts_with('/') && !section.prefix.empty()) cell.id.insert(0, section.prefix + '/');
        parameter(own, cell, knob_size);
    }
}

void Painter::parameter(Box box, const Cell& cell, int size, const std::string& front) {
    box = box.centre(box.width, size + 2 * kLine + 4);
    const Box face = box.centre(size, size);
    const Box row = box.centre(box.width - 2 * kGap, std::min(size, 56));
    const Box square = box.centre(std::min(size, 64), row.height);
    const std::string address = front + '/' + cell.id;
    if (cell.id.starts_with('/')) {
        button(square, cell.caption, cell.id);
        return;
    }
    name(box.take_top(kLine), cell);
    if (find_sound_parameter(cell.id)) {
        add(Kind::Card, row).color = kGround;
        readout(row, address);
        return;
    }
    const Parameter& parameter = described(cell.id);
    if (parameter.type == ParameterType::Bool) return toggle(square, "/norm" + address, address);
    const std::vector<std::string> names = button_names(parameter, row.width);
    Widget& control = add(names.empty() ? Kind::Knob : Kind::Radio, names.empty() ? face : row, "/norm" + address);
    take_range(control, parameter);
    control.choices = names;
    if (names.empty()) readout(box.take_bottom(kLine), address);
}

void Painter::name(Box box, const Cell& cell) {
    std::string words = cell.caption.empty() ? cell.id.substr(cell.id.rfind('/') + 1) : cell.caption;
    std::ranges::replace(words, '_', ' ');
    words[0] = static_cast<char>(std::toupper(words[0]));
    if (!cell.id.starts_with("macro/")) return caption(box, words);
    readout(box, '/' + cell.id + "/name", 13).text = "Macro " + words;
}

void Painter::pad(Box box, const std::string& address) {
    const SurfaceLink& link = *std::ranges::find(surface_links(), address, &SurfaceLink::address);
    box = box.inset(kGap + 4, 0);
    box.take_bottom(4);
    for (const int axis : {1, 0}) {
        Box line = box.take_bottom(kLine);
        const Cell cell(std::string(link.ids[axis]).c_str());
        caption(line.take_left(line.width / 4), axis == 0 ? "Across" : "Up");
        readout(line.take_right(line.width * 2 / 5), '/' + cell.id);
        name(line, cell);
    }
    box.take_bottom(6);
    add(Kind::Pad, box, address);
}

Box Painter::card(Box box, const std::string& title) {
    add(Kind::Card, box).color = kCard;
    if (title.empty()) return box;
    Widget& label = add(Kind::Label, box.take_top(kTitleHeight).inset(kGap + 2, 2));
    label.text = title;
    label.left_aligned = true;
    return box;
}

void Painter::caption(Box box, const std::string& text) {
    page_.widgets.push_back({.kind = Kind::Label, .box = box, .color = kDimInk, .text = text, .text_size = 13});
}

Widget& Painter::readout(Box box, const std::string& address, int size) {
    return page_.widgets.emplace_back(
        Widget{.kind = Kind::Label, .box = box, .address = "/text" + address, .text_size = size});
}

Widget& Painter::button(Box box, const std::string& text, const std::string& address) {
    Widget& widget = add(Kind::Button, box, address);
    widget.text = text;
    widget.text_size = text.size() == 1 ? 22 : 15;
    return widget;
}

Widget& Painter::stepper(Box box, const std::string& shown, const std::string& before, const std::string& after,
                         int size) {
    constexpr int kButtonWidth = 56;
    button(box.take_left(kButtonWidth), "<", before);
    button(box.take_right(kButtonWidth), ">", after);
    add(Kind::Card, box.inset(4, 0)).color = kGround;
    return readout(box.inset(kGap, 0), shown, size);
}

void Painter::toggle(Box box, const std::string& address, const std::string& shown) {
    add(Kind::Toggle, box, address);
    readout(box, shown);
}

void Painter::fader(Box box, const std::string& id, const std::string& front) {
    take_range(add(Kind::Fader, box, "/norm" + front + '/' + id), described(id));
}

void Painter::keys(Box box) {
    constexpr int kWhiteKeys = 15;
    constexpr unsigned kBlackKeys = 0b0101'0100'1010;  // of an octave, with C in the lowest bit
    const auto edge = [&](int whites) { return box.x + whites * (box.width + 3) / kWhiteKeys; };
    for (const bool black : {false, true}) {
        int whites = 0;
        for (int key = 0; key < Surface::kKeyCount; ++key) {
            const bool is_black = (kBlackKeys >> key % 12 & 1) != 0;
            whites += is_black ? 0 : 1;
            if (is_black != black) continue;
            const int wide = (edge(1) - edge(0)) * 2 / 3;
            const Box place = black ? Box{edge(whites) - 1 - wide / 2, box.y, wide, box.height * 3 / 5}
                                    : Box{edge(whites - 1), box.y, edge(whites) - edge(whites - 1) - 3, box.height};
            // A button lets what is under it show through until it is pressed.
            add(Kind::Card, place).color = black ? 0x000000 : kInk;
            add(Kind::Button, place, "/surface/key/" + std::to_string(key)).color =
                black ? shaded(page_.color, kButtonShade) : page_.color;
        }
    }
}

Widget& Painter::add(Widget::Kind kind, Box box, const std::string& address) {
    const bool worded = kind == Kind::Button || kind == Kind::Toggle || kind == Kind::Radio;
    return page_.widgets.emplace_back(Widget{.kind = kind,
                                             .box = box,
                                             .color = worded ? shaded(page_.color, kButtonShade) : page_.color,
                                             .address = address,
                                             .text_size = kind == Kind::Radio ? 13 : 14});
}

}  // namespace rumore::layout
