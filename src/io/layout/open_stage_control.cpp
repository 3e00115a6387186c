#include "core/patch/json.h"
#include "io/layout/layout.h"

namespace rumore::layout {
namespace {

/// Widgets that share an id would be tied together by the app.
class SessionWriter {
public:
    Json tabs(const std::vector<Page>& pages) {
        Json list = Json::array();
        for (const Page& page : pages) {
            const auto byte = [&](std::size_t index) { return static_cast<int>(255 * page.color[index]); };
            Json tab{{"type", "tab"},
                     {"id", next_id()},
                     {"label", page.title},
                     {"colorWidget", fmt::format("#{:02x}{:02x}{:02x}", byte(0), byte(1), byte(2))},
                     {"bypass", true},
                     {"widgets", Json::array()},
                     {"tabs", tabs(page.tabs)}};
            for (const Widget& widget : page.widgets) add(widget, tab["widgets"]);
            list.push_back(tab);
        }
        return list;
    }

private:
    std::string next_id() { return fmt::format("w{}", ++count_); }

    void add(const Widget& widget, Json& widgets) {
        using enum Widget::Kind;
        Json json{{"type", "text"},      {"id", next_id()},           {"left", widget.box.x},
                  {"top", widget.box.y}, {"width", widget.box.width}, {"height", widget.box.height}};
        if (widget.kind != Caption) json["address"] = widget.address;
        switch (widget.kind) {
        case Caption: json.update({{"value", widget.text}, {"css", widget.dim ? "font-size: 75%;" : ""}}); break;
        case Display: break;
        case Knob:
            json.update({{"type", "knob"},
                         {"range", {{"min", 0}, {"max", 1}}},
                         {"origin", widget.centred ? 0.5 : 0},
                         {"decimals", 5},
                         {"typeTags", "f"}});
            break;
        case Toggle:
        case Button:
            json.update({{"type", "button"},
                         {"mode", widget.kind == Toggle ? "toggle" : "push"},
                         {"label", false},
                         {"on", short_number(widget.high)},
                         {"off", 0},
                         {"typeTags", "f"}});
            break;
        case Radio:
            json.update({{"type", "switch"}, {"layout", "horizontal"}, {"typeTags", "i"}});
            for (int index = 0; index < widget.steps; ++index) json["values"].push_back(widget.low + index);
            break;
        case Pad:
            // The app's pad has one address for both axes, so it is two faders here.
            json.update({{"type", "fader"},
                         {"width", widget.box.width / 2 - 4},
                         {"range", {{"min", 0}, {"max", 1}}},
                         {"decimals", 5},
                         {"typeTags", "f"}});
            widgets.push_back(json);
            json.update(
                {{"id", next_id()}, {"left", widget.box.x + widget.box.width / 2}, {"address", widget.second_address}});
        }
        widgets.push_back(json);
    }

    int count_ = 0;
};

}  // namespace

std::string open_stage_control_file() {
    const Json root{{"type", "root"},
                    {"id", "root"},
                    {"width", kWidth + 40},
                    {"height", kHeight + 60},
                    {"bypass", true},
                    {"widgets", Json::array()},
                    {"tabs", SessionWriter().tabs(pages())}};
    return json_text({{"version", "1.29.2"}, {"type", "session"}, {"content", root}}) + '\n';
}

}  // namespace rumore::layout
