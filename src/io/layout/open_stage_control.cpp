#include "core/patch/json.h"
#include "io/layout/layout.h"

namespace rumore::layout {
namespace {

std::string css_color(Color color) { return fmt::format("#{:06x}", color); }

Json range_of(const Widget& widget) { return {{"min", short_number(widget.low)}, {"max", short_number(widget.high)}}; }

/// What a widget of its kind has beside its place and colour. The app would round numbers to two decimals.
Json own_properties(const Widget& widget) {
    using enum Widget::Kind;
    switch (widget.kind) {
    case Card:
        return {{"type", "text"}, {"css", fmt::format("background: {}; border-radius: 4px;", css_color(widget.color))}};
    case Label:
    case Paragraph:
        return {{"type", "text"},
                {"default", widget.text},
                {"colorText", css_color(widget.color)},
                {"align", widget.kind == Paragraph || widget.left_aligned ? "left" : "center"},
                {"wrap", widget.kind == Paragraph ? Json("soft") : Json(false)},
                {"padding", 0}};
    case Knob:
        return {{"type", "knob"},
                {"range", range_of(widget)},
                {"default", short_number(widget.initial)},
                {"origin", widget.centred ? 0.5 : 0},
                {"decimals", 5},
                {"typeTags", "f"}};
    case Fader:
    case Spring:
        return {{"type", "fader"},
                {"design", "compact"},
                {"horizontal", widget.box.width > widget.box.height},
                {"range", range_of(widget)},
                {"default", short_number(widget.initial)},
                {"origin", 0},
                {"spring", widget.kind == Spring},
                {"decimals", 5},
                {"typeTags", "f"}};
    case Toggle:
    case Button:
        return {{"type", "button"},
                {"mode", widget.kind == Toggle ? "toggle" : "push"},
                {"label", widget.text == "<"    ? Json("^angle-left")
                          : widget.text == ">"  ? Json("^angle-right")
                          : widget.text.empty() ? Json(false)
                                                : Json(widget.text)},
                {"colorText", css_color(kInk)},
                {"on", 1},
                {"off", 0},
                {"typeTags", "f"}};
    case Radio: {
        // Labels and values are kept apart, because an object would lose the order of labels that are numbers.
        Json values{{"labels", widget.choices}};
        for (std::size_t index = 0; index < widget.choices.size(); ++index)
            values["values"].push_back(static_cast<std::size_t>(widget.low) + index);
        return {{"type", "switch"},
                {"layout", "horizontal"},
                {"values", values},
                {"colorText", css_color(kInk)},
                {"typeTags", "i"}};
    }
    case Pad: break;
    }
    return {{"type", "xy"},
            {"rangeX", range_of(widget)},
            {"rangeY", range_of(widget)},
            {"snap", true},
            {"pips", false},
            {"decimals", 5},
            {"typeTags", "ff"}};
}

class SessionWriter {
public:
    /// The app's containers hold widgets or tabs but not both, so a page's tabs go in a panel.
    Json container(const char* type, const Page& page) {
        Json json = bare_container(type, page);
        for (const Widget& widget : page.widgets) {
            Json& child = json["widgets"].emplace_back(place(widget.box));
            child.update({{"id", next_id()},
                          {"colorWidget", css_color(widget.color)},
                          {"css", fmt::format("font-size: {}px;", widget.text_size)}});
            child.update(own_properties(widget));
            if (!widget.address.empty()) child["address"] = widget.address;
        }
        if (page.tabs.empty()) return json;
        Json panel = bare_container("panel", page);
        panel.update(place(page.tab_box));
        for (const Page& tab : page.tabs) {
            panel["tabs"].push_back(container("tab", tab));
            panel["tabs"].back()["label"] = tab.title;
        }
        json["widgets"].push_back(panel);
        return json;
    }

private:
    static Json place(const Box& box) {
        return {{"left", box.x}, {"top", box.y}, {"width", box.width}, {"height", box.height}};
    }

    Json bare_container(const char* type, const Page& page) {
        return {{"type", type},
                {"id", next_id()},
                {"colorWidget", css_color(page.color)},
                {"colorBg", css_color(kGround)},
                {"padding", 0},
                {"innerPadding", false},
                {"bypass", true},
                {"widgets", Json::array()},
                {"tabs", Json::array()}};
    }

    /// Widgets that share an id would be tied together by the app.
    std::string next_id() { return fmt::format("w{}", ++count_); }

    int count_ = 0;
};

}  // namespace

std::string open_stage_control_file() {
    Json root = SessionWriter().container("root", surface());
    // The app always sends from one port, so only this tells rumore that it has started again.
    root.update({{"id", "root"}, {"width", kWidth}, {"height", kHeight}, {"onCreate", "send('/hello', 1)"}});
    return json_text({{"version", "1.29.2"}, {"type", "session"}, {"content", root}}) + '\n';
}

}  // namespace rumore::layout
