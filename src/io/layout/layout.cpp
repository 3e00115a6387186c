#include "io/layout/layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "core/patch/value_table.h"
#include "support/text.h"

namespace rumore::layout {
namespace {

using enum Widget::Kind;

constexpr int kMargin = 10;
constexpr int kCell = 96;
constexpr int kText = 20;
constexpr int kStrip = 40;
constexpr int kPageHeight = kHeight - 2 * kTabBar;

constexpr std::array<std::array<float, 3>, 10> kColors{{{0.95F, 0.6F, 0.25F},
                                                        {0.95F, 0.8F, 0.3F},
                                                        {0.45F, 0.8F, 0.55F},
                                                        {0.75F, 0.55F, 0.95F},
                                                        {0.4F, 0.7F, 0.95F},
                                                        {0.95F, 0.45F, 0.45F},
                                                        {0.95F, 0.6F, 0.25F},
                                                        {0.35F, 0.8F, 0.8F},
                                                        {0.9F, 0.5F, 0.75F},
                                                        {0.7F, 0.8F, 0.4F}}};

/// The parameters of one envelope, oscillator or the like.
struct Group {
    std::string name;
    std::vector<const Parameter*> members;
};

/// What is not named here is a source, and has a page of its own.
std::string page_of(std::string_view id) {
    static const std::map<std::string_view, std::string> pages{
        {"voice", "voice"},      {"filter", "voice"},   {"env", "voice"},          {"drone", "sequencer"},
        {"seq", "sequencer"},    {"arp", "sequencer"},  {"lfo", "modulation"},     {"steps", "modulation"},
        {"macro", "modulation"}, {"mod", "modulation"}, {"distortion", "effects"}, {"chorus", "effects"},
        {"eq", "effects"},       {"delay", "effects"},  {"reverb", "effects"},     {"setup", "setup"},
        {"master", "setup"},     {"tuning", "setup"}};
    const std::string_view root = id.substr(0, id.find('/'));
    return pages.contains(root) ? pages.at(root) : std::string(root);
}

/// Fills tabs from left to right and from top to bottom.
class FlowLayout {
public:
    explicit FlowLayout(Page& page) : page_(page) {}

    void add(const Group& group) {
        const FlowLayout::Cursor before = cursor_;
        std::vector<Widget> widgets = lay_out(group);
        if (page_.tabs.empty() || cursor_.y + cursor_.row > kPageHeight) {
            cursor_ = page_.tabs.empty() ? before : Cursor();
            widgets = lay_out(group);
            page_.tabs.push_back({first_ = group.name, page_.color});
        } else {
            const std::size_t stem = first_.rfind('/') + 1;
            const bool alike = stem > 0 && group.name.starts_with(first_.substr(0, stem));
            page_.tabs.back().title = first_ + '-' + group.name.substr(alike ? stem : 0);
        }
        page_.tabs.back().widgets.insert(page_.tabs.back().widgets.end(), widgets.begin(), widgets.end());
    }

private:
    struct Cursor {
        int x = kMargin;
        int y = kMargin;
        int row = 0;
        const void* legend = nullptr;  ///< The choices of the list above, in this group.
    };

    static bool is_long_list(const Parameter& parameter) {
        return parameter.choices.size() > 5 && !parameter.by_name_only;
    }

    static int width_of(const Parameter& parameter) {
        if (is_long_list(parameter)) return 0;
        return parameter.by_name_only ? 2 * kCell
                                      : std::max(kCell, 64 * static_cast<int>(parameter.choices.size()) + 8);
    }

    void new_row() {
        cursor_.x = kMargin;
        cursor_.y += std::exchange(cursor_.row, 0);
    }

    Box take(int width, int height) {
        if (cursor_.x + width > kWidth - kMargin) new_row();
        cursor_.row = std::max(cursor_.row, height);
        return {std::exchange(cursor_.x, cursor_.x + width), cursor_.y, width, height};
    }

    std::vector<Widget> lay_out(const Group& group) {
        int width = kCell;
        for (const Parameter* parameter : group.members) width += width_of(*parameter);
        if (cursor_.x + width > kWidth - kMargin) new_row();
        cursor_.legend = nullptr;
        const Box title = take(kCell, kCell);
        std::vector<Widget> widgets{{Caption, {title.x, title.y + 24, kCell - 6, 30}, group.name}};
        for (const bool long_lists : {false, true}) {
            for (const Parameter* parameter : group.members) {
                const std::string label = parameter->id.substr(group.name.size() + 1);
                if (is_long_list(*parameter) == long_lists)
                    long_lists ? add_list(*parameter, label, widgets) : add_cell(*parameter, label, widgets);
            }
        }
        return widgets;
    }

    void add_cell(const Parameter& parameter, const std::string& label, std::vector<Widget>& widgets) {
        const Box cell = take(width_of(parameter), kCell);
        Widget control{Knob, {cell.x + 14, cell.y, 68, 68}, parameter.id, "/norm/" + parameter.id};
        control.centred = parameter.min == -parameter.max;
        if (parameter.type == ParameterType::Bool)
            control = {Toggle, {cell.x + 24, cell.y + 14, 48, 48}, control.text, control.address};
        if (parameter.type == ParameterType::Choice) {
            control = {parameter.by_name_only ? Display : Radio,
                       {cell.x + 4, cell.y + 6, cell.width - 8, kStrip},
                       control.text,
                       control.address,
                       static_cast<int>(parameter.choices.size())};
        }
        widgets.push_back(control);
        if (control.kind == Radio) add_legend(parameter, control.box, control.box.y + kStrip, widgets);
        widgets.push_back({Caption, {cell.x, cell.y + 70, cell.width, kText}, label});
    }

    /// A long list takes a whole row. Such rows line up, so two with the same choices share the legend between them.
    void add_list(const Parameter& parameter, const std::string& label, std::vector<Widget>& widgets) {
        const bool first = std::exchange(cursor_.legend, parameter.choices.data()) != parameter.choices.data();
        const Box row = take(kWidth - 2 * kMargin, kStrip + (first ? legend_lines(parameter) * kText : 0));
        const Box strip{row.x + 64, row.y, row.width - 74, kStrip - 6};
        widgets.push_back({Caption, {row.x, row.y + 8, 62, kText}, label});
        widgets.push_back(
            {Radio, strip, parameter.id, "/norm/" + parameter.id, static_cast<int>(parameter.choices.size())});
        if (first) add_legend(parameter, strip, row.y + strip.height, widgets);
    }

    /// Names that are too long to stand side by side alternate between two lines.
    static int legend_lines(const Parameter& parameter) {
        constexpr std::size_t kLettersInARow = 180;
        const std::size_t longest = std::ranges::max(parameter.choices, {}, &std::string_view::size).size();
        return longest * parameter.choices.size() > kLettersInARow ? 2 : 1;
    }

    static void add_legend(const Parameter& parameter, const Box& strip, int y, std::vector<Widget>& widgets) {
        const int count = static_cast<int>(parameter.choices.size());
        const int lines = legend_lines(parameter);
        const int step = strip.width / count;
        for (int index = 0; index < count; ++index) {
            const int x = strip.x + index * strip.width / count - (lines - 1) * step / 2;
            widgets.push_back({.kind = Caption,
                               .box = {x, y + index % lines * kText, lines * step, kText},
                               .text = std::string(parameter.choices[index]),
                               .dim = true});
        }
    }

    Page& page_;
    Cursor cursor_;
    std::string first_;
};

/// An id up to its last number, "delia/osc/2", or else up to its last word. A number at the very end does not count.
std::string group_of(const std::string& id) {
    const std::size_t digit = id.find_last_of("0123456789", id.rfind('/'));
    return id.substr(0, digit == std::string::npos ? id.rfind('/') : digit + 1);
}

void add_keys(std::vector<Widget>& widgets) {
    constexpr int kWhite = 84;
    int whites = 0;
    for (int key = 48; key <= 72; ++key) {
        const bool black = (0x54A >> key % 12 & 1) != 0;
        const int x = kMargin + whites * kWhite - (black ? kWhite / 2 : 0);
        widgets.push_back({.kind = Button,
                           .box = {x, black ? 470 : 600, kWhite - 4, black ? 126 : 150},
                           .text = fmt::format("key {}", key),
                           .address = fmt::format("/key/{}", key),
                           .high = 0.8F,
                           .dim = black});
        whites += black ? 0 : 1;
    }
}

Page play_page() {
    Page page{"play", kColors[0]};
    std::vector<Widget>& widgets = page.widgets;
    const auto captioned = [&](const Widget& widget, const std::string& caption) {
        widgets.push_back(widget);
        widgets.push_back(
            {Caption, {widget.box.x, widget.box.y + widget.box.height, widget.box.width, kText}, caption});
    };
    captioned({Button, {10, 10, 110, 50}, "previous", "/patch/previous"}, "previous");
    captioned({Display, {130, 10, 560, 50}, "patch", "/patch/name"}, "patch");
    captioned({Button, {700, 10, 110, 50}, "next", "/patch/next"}, "next");
    captioned({Button, {1160, 10, 110, 50}, "panic", "/panic"}, "panic");
    widgets.push_back({Radio, {10, 96, 800, 44}, "part", "/select", 16, 1});
    for (int part = 0; part < 16; ++part)
        widgets.push_back({.kind = Caption,
                           .box = {10 + 50 * part, 140, 50, kText},
                           .text = fmt::format("part {}", part + 1),
                           .dim = true});
    for (int index = 0; index < 8; ++index) {
        const std::string id = fmt::format("macro/{}", index + 1);
        captioned({Knob, {20 + index % 4 * 160, 176 + index / 4 * 142, 114, 114}, id, "/norm/" + id}, id);
    }
    captioned({Knob, {680, 176, 114, 114}, "volume", "/norm/master/volume"}, "volume");
    captioned({Toggle, {700, 338, 74, 74}, "on", "/norm/setup/enabled"}, "part on");
    captioned({.kind = Pad,
               .box = {850, 96, 420, 336},
               .text = "pad",
               .address = "/norm/macro/1",
               .second_address = "/norm/macro/2"},
              "macro/1 across, macro/2 up");
    add_keys(widgets);
    return page;
}

}  // namespace

std::vector<Page> pages() {
    std::vector<std::pair<std::string, std::vector<Group>>> sections;
    for (const ValueTable* table : {&patch_table(), &setup_table(), &master_table()}) {
        for (std::size_t index = 0; index < table->size(); ++index) {
            const Parameter& parameter = (*table)[index];
            auto section =
                std::ranges::find(sections, page_of(parameter.id), &std::pair<std::string, std::vector<Group>>::first);
            if (section == sections.end()) section = sections.insert(section, {page_of(parameter.id), {}});
            auto group = std::ranges::find(section->second, group_of(parameter.id), &Group::name);
            if (group == section->second.end()) group = section->second.insert(group, {group_of(parameter.id), {}});
            group->members.push_back(&parameter);
        }
    }
    std::vector<Page> all{play_page()};
    for (const auto& [title, groups] : sections) {
        Page page{title, kColors[all.size() % kColors.size()]};
        FlowLayout flow(page);
        for (const Group& group : groups) flow.add(group);
        if (page.tabs.size() == 1) page = {title, page.color, page.tabs[0].widgets};
        all.push_back(page);
    }
    return all;
}

}  // namespace rumore::layout
