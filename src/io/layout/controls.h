// The pieces that pages are made of.
#pragma once

#include "io/layout/layout.h"

namespace rumore::layout {

inline constexpr int kGap = 8;
inline constexpr int kTitleHeight = 26;
inline constexpr int kLine = 18;

/// A place in a section: a parameter, or a button if it is an address.
struct Cell {
    // NOLINTNEXTLINE(google-explicit-constructor): pages are lists of ids
    Cell(const char* name, int wide = 1, const char* words = "") : id(name), columns(wide), caption(words) {}

    std::string id;
    int columns;          ///< A choice that has room for its names is a row of buttons, and otherwise a knob.
    std::string caption;  ///< If empty, the id's last word.
};

/// A card of controls that belong together.
struct Section {
    std::string title;
    std::string prefix;  ///< Of its cells' ids.
    std::vector<Cell> cells;
    int rows = 1;
    std::string pad = {};  ///< The address of an XY pad, three columns wide, which then takes the place of cells.
};

/// Adds widgets to a page, in its colour.
class Painter {
public:
    explicit Painter(Page& page) : page_(page) {}

    /// Puts each section in the first free place of a grid, so that controls line up from row to row.
    void grid(Box area, int columns, int rows, const std::vector<Section>& sections);

    /// Returns the room under its title.
    Box card(Box box, const std::string& title = "");
    void caption(Box box, const std::string& text);
    /// Shows what comes to /text and this address.
    Widget& readout(Box box, const std::string& address, int size = 14);
    Widget& button(Box box, const std::string& text, const std::string& address);
    /// A name between buttons for the one before and the one after. Returns the name.
    Widget& stepper(Box box, const std::string& shown, const std::string& before, const std::string& after, int size);
    /// A toggle that shows what comes to /text and `shown`.
    void toggle(Box box, const std::string& address, const std::string& shown);
    /// A parameter's name, its control and its value, from top to bottom. `front` is "/part/N" or nothing.
    void parameter(Box box, const Cell& cell, int size, const std::string& front = "");
    /// A fader for a parameter, without its texts.
    void fader(Box box, const std::string& id, const std::string& front = "");
    /// Two octaves.
    void keys(Box box);

    Widget& add(Widget::Kind kind, Box box, const std::string& address = "");

private:
    void section(Box box, const Section& section, int columns, int knob_size);
    void pad(Box box, const std::string& address);
    void name(Box box, const Cell& cell);

    Page& page_;
};

}  // namespace rumore::layout
