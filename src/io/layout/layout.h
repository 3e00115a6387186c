// A control surface for a tablet. Its pages are designed by hand, and take their ranges and choices from the parameter
// tables. Each app's writer turns them into a file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace rumore::layout {

inline constexpr int kWidth = 1280;
inline constexpr int kHeight = 800;
inline constexpr int kTabBar = 40;

/// 0xRRGGBB. They are the panel's.
using Color = std::uint32_t;
inline constexpr Color kGround = 0x0e0f13;
inline constexpr Color kCard = 0x1d2027;
inline constexpr Color kInk = 0xe9ebf0;
inline constexpr Color kDimInk = 0x9aa1b1;

/// Darker, by a factor from 0 to 1.
constexpr Color shaded(Color color, float factor) {
    Color result = 0;
    for (const int shift : {16, 8, 0})
        result |= static_cast<Color>(static_cast<float>(color >> shift & 0xFF) * factor) << shift;
    return result;
}

struct Box {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;

    [[nodiscard]] int right() const { return x + width; }
    [[nodiscard]] int bottom() const { return y + height; }
    [[nodiscard]] Box inset(int across, int down) const {
        return {x + across, y + down, width - 2 * across, height - 2 * down};
    }
    /// A box of this size in the middle.
    [[nodiscard]] Box centre(int wide, int high) const {
        return {x + (width - wide) / 2, y + (height - high) / 2, wide, high};
    }

    /// These take a slice off one side, and return it.
    Box take_top(int size) {
        height -= size;
        return {x, (y += size) - size, width, size};
    }
    Box take_bottom(int size) {
        height -= size;
        return {x, bottom(), width, size};
    }
    Box take_left(int size) {
        width -= size;
        return {(x += size) - size, y, size, height};
    }
    Box take_right(int size) {
        width -= size;
        return {right(), y, size, height};
    }
};

/// Later widgets lie on top of earlier ones.
struct Widget {
    enum class Kind : std::uint8_t {
        Card,       ///< A plain background.
        Label,      ///< With an address, it shows the text that comes there.
        Paragraph,  ///< The same, on several lines.
        Knob,
        Fader,   ///< It runs along its longer side.
        Spring,  ///< A fader that returns to its middle.
        Toggle,
        Button,  ///< Sends 1 as it goes down and 0 as it comes up.
        Radio,   ///< Sends `low` plus the index of one of `choices`.
        Pad,     ///< Sends x and y in one message.
    };

    Kind kind;
    Box box;
    Color color = kInk;
    std::string text = {};  ///< What a label starts with, or what is written on a button.
    std::string address = {};
    int text_size = 14;
    bool left_aligned = false;
    std::vector<std::string> choices = {};
    float low = 0;
    float high = 1;
    float initial = 0;     ///< What it shows until it is filled in, from `low` to `high`.
    bool centred = false;  ///< A knob whose arc starts in the middle.
};

struct Page {
    std::string title;
    Color color = kInk;
    std::vector<Widget> widgets = {};
    Box tab_box = {};  ///< Where its tabs are, with their bar.
    std::vector<Page> tabs = {};
};

/// The whole screen.
Page surface();

std::string touchosc_file();
std::string open_stage_control_file();

}  // namespace rumore::layout
