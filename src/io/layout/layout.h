// A control surface for a tablet, generated from the parameter tables. Each app's writer turns it into a file.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace rumore::layout {

inline constexpr int kWidth = 1280;
inline constexpr int kHeight = 800;
inline constexpr int kTabBar = 40;

struct Box {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

struct Widget {
    enum class Kind : std::uint8_t {
        Caption,  ///< Fixed text.
        Display,  ///< Shows the text that comes to its address.
        Knob,
        Toggle,
        Button,  ///< Sends `high` as it goes down and 0 as it comes up.
        Radio,   ///< Sends `low` plus the index of one of `steps`.
        Pad,     ///< Has a second address, for y.
    };

    Kind kind;
    Box box;
    std::string text;  ///< A caption's, or else the name of the control.
    std::string address = {};
    int steps = 0;
    int low = 0;
    float high = 1;
    std::string second_address = {};
    bool dim = false;
    bool centred = false;  ///< A knob that rests in the middle.
};

/// Holds widgets, or else tabs.
struct Page {
    std::string title;
    std::array<float, 3> color{};
    std::vector<Widget> widgets = {};
    std::vector<Page> tabs = {};
};

std::vector<Page> pages();

std::string touchosc_file();
std::string open_stage_control_file();

}  // namespace rumore::layout
