// A .tosc file is a zlib stream of XML. It has no specification: each kind of node gets the properties of the app's own
// files.
#include <fmt/core.h>
#include <zlib.h>

#include "io/layout/layout.h"
#include "support/error.h"

namespace rumore::layout {
namespace {

std::string escaped(std::string_view text) {
    std::string safe;
    for (const char letter : text)
        safe += letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : std::string(1, letter);
    return safe;
}

std::string property(char type, std::string_view key, const std::string& value) {
    return fmt::format("<property type='{}'><key>{}</key><value>{}</value></property>", type, key, value);
}
std::string flag(std::string_view key, bool value) { return property('b', key, value ? "1" : "0"); }
std::string whole(std::string_view key, int value) { return property('i', key, std::to_string(value)); }

std::string tint(std::string_view key, Color color) {
    const auto share = [&](int shift) { return (color >> shift & 0xFF) / 255.0; };
    return property('c', key,
                    fmt::format("<r>{:.3f}</r><g>{:.3f}</g><b>{:.3f}</b><a>1</a>", share(16), share(8), share(0)));
}

/// `pull` is how hard it returns to `initial` when it is let go, up to 100.
std::string value(std::string_view key, std::string_view initial, int pull = 0) {
    return fmt::format(
        "<value><key>{}</key><locked>0</locked><lockedDefaultCurrent>{}</lockedDefaultCurrent>"
        "<default>{}</default><defaultPull>{}</defaultPull></value>",
        key, key == "text" ? 1 : 0, escaped(initial), pull);
}

std::string partial(std::string_view type, std::string_view conversion, std::string_view text, float low, float high) {
    return fmt::format(
        "<partial><type>{}</type><conversion>{}</conversion><value>{}</value>"
        "<scaleMin>{}</scaleMin><scaleMax>{}</scaleMax></partial>",
        type, conversion, escaped(text), low, high);
}

std::string osc_message(const Widget& widget) {
    using enum Widget::Kind;
    const bool text = widget.kind == Label || widget.kind == Paragraph;
    const bool radio = widget.kind == Radio;
    std::string triggers;
    std::string arguments;
    for (const std::string_view variable : {text ? "text" : "x", "y"}) {
        if (variable == "y" && widget.kind != Pad) break;
        triggers += fmt::format("<trigger><var>{}</var><condition>ANY</condition></trigger>", variable);
        // A radio's x counts its buttons, where that of the others runs from 0 to 1.
        arguments += partial("VALUE",
                             text    ? "STRING"
                             : radio ? "INTEGER"
                                     : "FLOAT",
                             variable, widget.low, radio ? widget.low + 1 : widget.high);
    }
    return fmt::format(
        "<osc><enabled>1</enabled><send>{:d}</send><receive>{:d}</receive><feedback>0</feedback>"
        "<connections>00001</connections><triggers>{}</triggers><path>{}</path><arguments>{}</arguments></osc>",
        !text, widget.kind != Button && widget.kind != Spring, triggers,
        partial("CONSTANT", "STRING", widget.address, 0, 1), arguments);
}

struct Node {
    std::string_view type;
    std::string name;
    Box box;
    Color color;
    std::string properties = {};
    std::string values = {};
    std::string messages = {};
    std::string children = {};
};

/// A finger moves a knob or a fader on from where it stands, so that a touch alone changes nothing.
std::string response(bool relative) { return whole("response", relative ? 1 : 0) + whole("responseFactor", 100); }

Node node_for(const Widget& widget) {
    using enum Widget::Kind;
    const float span = widget.kind == Radio ? 1 : widget.high - widget.low;
    Node node{.type = "",
              .name = widget.address.empty() ? widget.text : widget.address,
              .box = widget.box,
              .color = widget.color,
              .values = value("x", fmt::format("{:.4g}", (widget.initial - widget.low) / span),
                              widget.kind == Spring ? 100 : 0),
              .messages = widget.address.empty() ? "" : osc_message(widget)};
    const std::string lettering = whole("font", 0) + tint("textColor", widget.color) +
                                  whole("textSize", widget.text_size) +
                                  whole("textAlignH", widget.kind == Paragraph || widget.left_aligned ? 1 : 2);
    const std::string cursor = flag("cursor", true) + whole("cursorDisplay", 0);
    const std::string no_grid = flag("grid", false) + whole("gridSteps", 20);
    const auto become = [&](std::string_view type, const std::string& properties) {
        node.type = type;
        node.properties = properties;
        return node;
    };
    switch (widget.kind) {
    case Card: node.values = ""; return become("BOX", "");
    case Label:
        node.values = value("text", widget.text);
        return become("LABEL", lettering + whole("textAlignV", 2) + flag("textClip", true) + whole("textLength", 0));
    case Paragraph: node.values = value("text", widget.text); return become("TEXT", lettering);
    case Knob:
        return become("RADIAL", flag("centered", widget.centred) + flag("inverted", false) + no_grid + response(true));
    case Fader:
    case Spring:
        return become("FADER",
                      flag("bar", widget.kind == Fader) + whole("barDisplay", 0) + cursor + no_grid + response(true));
    case Toggle:
    case Button:
        return become("BUTTON", whole("buttonType", widget.kind == Toggle ? 2 : 0) + flag("press", true) +
                                    flag("release", true) + flag("valuePosition", false));
    case Radio: return become("RADIO", whole("radioType", 0) + whole("steps", static_cast<int>(widget.choices.size())));
    case Pad: break;
    }
    node.values += value("y", "0");
    return become("XY", cursor + whole("gridStepsX", 4) + whole("gridStepsY", 4) + flag("gridX", true) +
                            flag("gridY", true) + flag("lines", true) + whole("linesDisplay", 0) +
                            flag("lockX", false) + flag("lockY", false) + response(false));
}

class Writer {
public:
    std::string group(const Page& page, Box box, const std::string& properties) {
        Node node{"GROUP", page.title, box, kGround, properties};
        for (const Widget& widget : page.widgets) node.children += write(node_for(widget)) + words_on(widget);
        if (!page.tabs.empty()) node.children += pager(page.tabs, page.tab_box);
        return write(node);
    }

private:
    std::string pager(const std::vector<Page>& tabs, Box box) {
        Node node{"PAGER",
                  "pages",
                  box,
                  kCard,
                  flag("tabLabels", true) + flag("tabbar", true) + flag("tabbarDoubleTap", false) +
                      whole("tabbarSize", kTabBar) + whole("textSizeOff", 14) + whole("textSizeOn", 14),
                  value("page", "0")};
        for (const Page& page : tabs) {
            node.children += group(page, {0, kTabBar, box.width, box.height - kTabBar},
                                   tint("tabColorOff", kCard) + tint("tabColorOn", shaded(page.color, 0.5F)) +
                                       property('s', "tabLabel", escaped(page.title)) +
                                       tint("textColorOff", page.color) + tint("textColorOn", kInk));
        }
        return write(node);
    }

    /// The app's buttons have no words of their own. A label over one lets touches through.
    std::string words_on(const Widget& widget) {
        const bool button = widget.kind == Widget::Kind::Button && !widget.text.empty();
        const std::vector<std::string> words = button ? std::vector{widget.text} : widget.choices;
        const auto edge = [&](std::size_t index) {
            return widget.box.x + static_cast<int>(index * widget.box.width / words.size());
        };
        std::string labels;
        for (std::size_t index = 0; index < words.size(); ++index) {
            labels +=
                write(node_for({.kind = Widget::Kind::Label,
                                .box = {edge(index), widget.box.y, edge(index + 1) - edge(index), widget.box.height},
                                .text = words[index],
                                .text_size = widget.text_size}));
        }
        return labels;
    }

    std::string write(const Node& node) {
        const bool text = node.type == "LABEL" || node.type == "TEXT";
        const bool container = node.type == "GROUP" || node.type == "PAGER";
        const bool control = !text && !container && node.type != "BOX";
        const bool sideways = node.type == "RADIO" || (node.type == "FADER" && node.box.width > node.box.height);
        const std::string common =
            flag("background", !text) + tint("color", node.color) +
            property('f', "cornerRadius", container ? "0" : "4") +
            property('r', "frame",
                     fmt::format("<x>{}</x><y>{}</y><w>{}</w><h>{}</h>", node.box.x, node.box.y, node.box.width,
                                 node.box.height)) +
            flag("grabFocus", !container) + flag("interactive", control || node.type == "PAGER") +
            flag("locked", false) + property('s', "name", escaped(node.name)) + whole("orientation", sideways ? 1 : 0) +
            flag("outline", control && node.type != "RADIAL") + whole("outlineStyle", 0) + whole("pointerPriority", 0) +
            whole("shape", node.type == "RADIAL" ? 2 : 1) + flag("visible", true);
        return fmt::format(
            "<node ID='00000000-0000-4000-8000-{:012x}' type='{}'>"
            "<properties>{}{}</properties><values>{}{}</values>{}{}</node>",
            ++count_, node.type, common, node.properties, node.values, value("touch", "false"),
            node.messages.empty() ? "" : "<messages>" + node.messages + "</messages>",
            node.children.empty() ? "" : "<children>" + node.children + "</children>");
    }

    int count_ = 0;
};

}  // namespace

std::string touchosc_file() {
    const std::string xml = "<?xml version='1.0' encoding='UTF-8'?><lexml version='3'>" +
                            Writer().group(surface(), {0, 0, kWidth, kHeight}, "") + "</lexml>";
    uLongf size = compressBound(xml.size());
    std::string packed(size, '\0');
    if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(xml.data()),
                 xml.size()) != Z_OK)
        throw Error("cannot compress the layout");
    packed.resize(size);
    return packed;
}

}  // namespace rumore::layout
