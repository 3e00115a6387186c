// A .tosc file is a zlib stream of XML. It has no specification: each kind of node gets the properties of the app's own
// files.
#include <fmt/core.h>
#include <zlib.h>

#include "io/layout/layout.h"
#include "support/error.h"

namespace rumore::layout {
namespace {

using Color = std::array<float, 3>;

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

std::string tint(std::string_view key, const Color& color, float brightness = 1) {
    return property('c', key,
                    fmt::format("<r>{:.3f}</r><g>{:.3f}</g><b>{:.3f}</b><a>1</a>", color[0] * brightness,
                                color[1] * brightness, color[2] * brightness));
}

std::string value(std::string_view key, std::string_view initial) {
    return fmt::format(
        "<value><key>{}</key><locked>0</locked><lockedDefaultCurrent>{}</lockedDefaultCurrent><default>{}</"
        "default><defaultPull>0</defaultPull></value>",
        key, key == "text" ? 1 : 0, escaped(initial));
}

std::string partial(std::string_view type, std::string_view conversion, std::string_view text, float low, float high) {
    return fmt::format(
        "<partial><type>{}</type><conversion>{}</conversion><value>{}</value><scaleMin>{}</scaleMin><scaleMax>{}</"
        "scaleMax></partial>",
        type, conversion, escaped(text), low, high);
}

std::string message(const Widget& widget, const std::string& address, std::string_view variable) {
    const bool display = widget.kind == Widget::Kind::Display;
    const auto low = static_cast<float>(widget.low);
    return fmt::format(
        "<osc><enabled>1</enabled><send>{:d}</send><receive>{:d}</receive><feedback>0</feedback><connections>00001</"
        "connections>"
        "<triggers><trigger><var>{}</var><condition>ANY</condition></trigger></triggers><path>{}</path><arguments>{}</"
        "arguments></osc>",
        !display, widget.kind != Widget::Kind::Button, variable, partial("CONSTANT", "STRING", address, 0, 1),
        partial("VALUE",
                display                              ? "STRING"
                : widget.kind == Widget::Kind::Radio ? "INTEGER"
                                                     : "FLOAT",
                variable, low, low + widget.high));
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

class Writer {
public:
    std::string write(const Node& node) {
        const bool text = node.type == "LABEL";
        const bool container = node.type == "GROUP" || node.type == "PAGER";
        const bool plain = text && node.messages.empty();
        const std::string common =
            flag("background", !plain) + tint("color", node.color) + property('f', "cornerRadius", "2") +
            property('r', "frame",
                     fmt::format("<x>{}</x><y>{}</y><w>{}</w><h>{}</h>", node.box.x, node.box.y, node.box.width,
                                 node.box.height)) +
            flag("grabFocus", !container) + flag("interactive", !text && node.type != "GROUP") + flag("locked", false) +
            property('s', "name", escaped(node.name)) + whole("orientation", node.type == "RADIO" ? 1 : 0) +
            flag("outline", !plain && !container) + whole("outlineStyle", 0) + whole("pointerPriority", 0) +
            whole("shape", node.type == "RADIAL" ? 2 : 1) + flag("visible", true);
        return fmt::format(
            "<node ID='00000000-0000-4000-8000-{:012x}' "
            "type='{}'><properties>{}{}</properties><values>{}{}</values>{}{}</node>",
            ++count_, node.type, common, node.properties, node.values, value("touch", "false"),
            node.messages.empty() ? "" : "<messages>" + node.messages + "</messages>",
            node.children.empty() ? "" : "<children>" + node.children + "</children>");
    }

    std::string pager(const std::vector<Page>& tabs, int height) {
        Node node{"PAGER",
                  "pages",
                  {0, 0, kWidth, height},
                  {0.15F, 0.15F, 0.15F},
                  flag("tabLabels", true) + flag("tabbar", true) + flag("tabbarDoubleTap", false) +
                      whole("tabbarSize", kTabBar) + whole("textSizeOff", 14) + whole("textSizeOn", 14),
                  value("page", "0")};
        for (const Page& page : tabs) {
            Node tab{"GROUP",
                     page.title,
                     {0, kTabBar, kWidth, height - kTabBar},
                     {0.06F, 0.06F, 0.07F},
                     tint("tabColorOff", page.color, 0.2F) + tint("tabColorOn", page.color, 0.6F) +
                         property('s', "tabLabel", escaped(page.title)) + tint("textColorOff", {1, 1, 1}, 0.8F) +
                         tint("textColorOn", {1, 1, 1})};
            if (!page.tabs.empty()) tab.children = pager(page.tabs, height - kTabBar);
            for (const Widget& widget : page.widgets) tab.children += write(node_for(widget, page.color));
            node.children += write(tab);
        }
        return write(node);
    }

private:
    static Node node_for(const Widget& widget, const Color& color) {
        using enum Widget::Kind;
        const std::string response = whole("response", 0) + whole("responseFactor", 100);
        Node node{"",
                  widget.text,
                  widget.box,
                  widget.dim ? Color{0.45F, 0.45F, 0.5F} : color,
                  "",
                  value("x", "0"),
                  message(widget, widget.address, "x")};
        if (widget.kind == Caption || widget.kind == Display) {
            node.type = "LABEL";
            node.color = {0.2F, 0.2F, 0.22F};
            node.properties =
                whole("font", 0) + whole("textAlignH", 2) + whole("textAlignV", 2) + flag("textClip", true) +
                tint("textColor", widget.box.height == 30 ? color : Color{1, 1, 1}, widget.dim ? 0.65F : 1) +
                whole("textLength", 0) +
                whole("textSize", widget.dim                ? (widget.box.width < 45 ? 8 : 11)
                                  : widget.box.height >= 50 ? 22
                                  : widget.box.height >= 30 ? 14
                                                            : 11);
            node.values = value("text", widget.kind == Caption ? widget.text : "");
            node.messages = widget.kind == Caption ? "" : message(widget, widget.address, "text");
        } else if (widget.kind == Knob) {
            node.type = "RADIAL";
            node.properties = flag("centered", widget.centred) + flag("grid", false) + whole("gridSteps", 20) +
                              flag("inverted", false) + whole("response", 1) + whole("responseFactor", 100);
        } else if (widget.kind == Radio) {
            node.type = "RADIO";
            node.properties = whole("radioType", 0) + whole("steps", widget.steps);
        } else if (widget.kind == Pad) {
            node.type = "XY";
            node.properties = flag("cursor", true) + whole("cursorDisplay", 0) + whole("gridStepsX", 10) +
                              whole("gridStepsY", 10) + flag("gridX", true) + flag("gridY", true) +
                              flag("lines", true) + whole("linesDisplay", 0) + flag("lockX", false) +
                              flag("lockY", false) + response;
            node.values += value("y", "0");
            node.messages += message(widget, widget.second_address, "y");
        } else {
            node.type = "BUTTON";
            node.properties = whole("buttonType", widget.kind == Toggle ? 2 : 0) + flag("press", true) +
                              flag("release", true) + flag("valuePosition", false);
        }
        return node;
    }

    int count_ = 0;
};

}  // namespace

std::string touchosc_file() {
    Writer writer;
    const std::string xml = "<?xml version='1.0' encoding='UTF-8'?><lexml version='3'>" +
                            writer.write({.type = "GROUP",
                                          .name = "rumore",
                                          .box = {0, 0, kWidth, kHeight},
                                          .color = {},
                                          .children = writer.pager(pages(), kHeight)}) +
                            "</lexml>";
    uLongf size = compressBound(xml.size());
    std::string packed(size, '\0');
    if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, reinterpret_cast<const Bytef*>(xml.data()),
                 xml.size()) != Z_OK)
        throw Error("cannot compress the layout");
    packed.resize(size);
    return packed;
}

}  // namespace rumore::layout
