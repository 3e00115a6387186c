"""Reads the generated layouts as their apps would. Run with a folder's name, it draws the TouchOSC pages there."""
import json
import sys
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from program import rumore


@dataclass
class Message:
    address: str
    top: object  # what it sends at the top of its travel, or None if it only listens
    listens: bool


@dataclass
class Widget:
    kind: str
    box: tuple
    text: str = ""
    messages: list = field(default_factory=list)
    node: object = None


def generate(app, folder):
    rumore("layout", app, "-o", folder / "layout")
    return (folder / "layout").read_bytes()


def properties(node):
    return {each.findtext("key"): each.find("value") for each in node.find("properties")}


def touchosc_message(osc, steps):
    (argument, ) = osc.find("arguments")
    low, high = float(argument.findtext("scaleMin")), float(argument.findtext("scaleMax"))
    top = low + (high - low) * (steps - 1 if steps else 1)
    top = None if osc.findtext("send") == "0" else int(top) if argument.findtext("conversion") == "INTEGER" else top
    return Message("".join(part.findtext("value") for part in osc.find("path")), top, osc.findtext("receive") == "1")


def touchosc_pages(folder):
    pages = {}
    for group in ElementTree.fromstring(zlib.decompress(generate("touchosc", folder))).iter("node"):
        for node in group.findall("children/node"):
            if node.get("type") not in ("GROUP", "PAGER"):
                known = properties(node)
                steps = int(known["steps"].text) if "steps" in known else 0
                messages = [touchosc_message(osc, steps) for osc in node.findall("messages/osc")]
                size = tuple(int(side.text) for side in properties(group)["frame"])[2:]
                pages.setdefault((properties(group)["name"].text, size), []).append(
                    Widget(node.get("type"), tuple(int(side.text) for side in known["frame"]),
                           node.findtext("values/value/default"), messages, node))
    return pages


def open_stage_pages(folder):
    def visit(tab):
        for each in tab["widgets"]:
            top = each["values"][-1] if each["type"] == "switch" else None if each["type"] == "text" else float(
                each.get("on", 1))
            messages = [Message(each["address"], top, each.get("mode") != "push")] if "address" in each else []
            box = tuple(each[side] for side in ("left", "top", "width", "height"))
            pages.setdefault((tab["label"], (1280, 760)), []).append(Widget(each["type"], box, messages=messages))
        for child in tab["tabs"]:
            visit(child)

    pages = {}
    visit(json.loads(generate("open-stage-control", folder))["content"])
    return pages


def draw(folder):
    from matplotlib.figure import Figure
    from matplotlib.patches import Ellipse, Rectangle
    for number, ((title, (width, height)), widgets) in enumerate(touchosc_pages(folder).items()):
        figure = Figure(figsize=(12.8, height / 100), facecolor="#101012")
        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0), frameon=False)
        for widget in widgets:
            (x, y, w, h), known = widget.box, properties(widget.node)
            color = [float(part.text) for part in known["textColor" if widget.kind == "LABEL" else "color"]]
            steps = int(known["steps"].text) if "steps" in known else 1
            if widget.kind == "LABEL":
                axes.text(x + w / 2, y + h / 2, widget.text, color=color, size=0.72 * int(known["textSize"].text),
                          ha="center", va="center")
            if widget.kind == "RADIAL":
                axes.add_patch(Ellipse((x + w / 2, y + h / 2), w - 8, h - 8, fill=False, color=color, linewidth=5))
            elif widget.messages:
                for step in range(steps):
                    axes.add_patch(
                        Rectangle((x + step * w / steps, y), w / steps, h, edgecolor=color,
                                  facecolor=(*color[:3], 0.25)))
        figure.savefig(folder / f"{number:02}-{title.replace('/', '')}.png")


if __name__ == "__main__":
    draw(Path(sys.argv[1]))
