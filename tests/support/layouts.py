"""Reads the generated layouts as their apps would, and plays them against a daemon."""
import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from daemon import Client, Daemon, until
from program import rumore

Box = tuple[int, int, int, int]
TOUCHOSC_KINDS = {
    "BOX": "card", "LABEL": "text", "TEXT": "text", "RADIAL": "knob", "FADER": "fader", "BUTTON": "button",
    "RADIO": "switch", "XY": "xy", "PAGER": "pager"}


@dataclass
class Widget:
    kind: str  # by Open Stage Control's names, and "card" and "pager"
    page: tuple[str, ...]  # the tabs that it is under
    box: Box  # on the screen
    address: str = ""
    low: float = 0  # what it sends at 0 and at 1; a switch is at the number of its button
    high: float = 1
    steps: int = 0
    listens: bool = True
    shown: list[Any] = field(default_factory=list)  # its text, or where it stands
    node: Any = None


def generate(app: str, folder: Path) -> bytes:
    rumore("layout", app, "-o", folder / "layout")
    return (folder / "layout").read_bytes()


def properties(node: ElementTree.Element) -> dict[str, Any]:
    def read(kind: str, value: Any) -> Any:
        if kind in "rc":
            return tuple(float(each.text) for each in value)
        return value.text or "" if kind == "s" else float(value.text)

    return {each.findtext("key"): read(each.get("type"), each.find("value")) for each in node.find("properties")}


def touchosc_nodes(node: ElementTree.Element, page: tuple[str, ...], left: int, top: int) -> Iterator[Widget]:
    known = properties(node)
    x, y, width, height = map(int, known["frame"])
    page += (known["tabLabel"], ) if "tabLabel" in known else ()
    if node.get("type") != "GROUP":
        widget = Widget(TOUCHOSC_KINDS[node.get("type")], page, (left + x, top + y, width, height),
                        steps=int(known.get("steps", 0)), node=node)
        values = {each.findtext("key"): each.findtext("default") for each in node.find("values")}
        widget.shown = [values["text"]] if "text" in values else [float(values[key]) for key in "xy" if key in values]
        for osc in node.findall("messages/osc"):
            widget.address = "".join(part.findtext("value") for part in osc.find("path"))
            widget.low, widget.high = (float(osc.findtext(f"arguments/partial/scale{end}")) for end in ("Min", "Max"))
            widget.listens = osc.findtext("receive") == "1"
            assert len(osc.find("arguments")) == len(osc.find("triggers")) == len(widget.shown)
            assert (osc.findtext("send") == "1") == (widget.kind != "text")
        yield widget
    for child in node.findall("children/node"):
        yield from touchosc_nodes(child, page, left + x, top + y)


def touchosc(folder: Path) -> list[Widget]:
    return list(touchosc_nodes(ElementTree.fromstring(zlib.decompress(generate("touchosc", folder)))[0], (), 0, 0))


def open_stage_nodes(container: dict[str, Any], page: tuple[str, ...], left: int, top: int) -> Iterator[Widget]:
    assert not (container["widgets"] and container["tabs"])
    for tab in container["tabs"]:
        yield from open_stage_nodes(tab, (*page, tab["label"]), left, top + 40)
    for each in container["widgets"]:
        box = (left + each["left"], top + each["top"], each["width"], each["height"])
        if each["type"] == "panel":
            yield Widget("pager", page, box, node=each)
            yield from open_stage_nodes(each, page, *box[:2])
            continue
        widget = Widget("card" if "background" in each["css"] else each["type"], page, box, each.get("address", ""),
                        listens=each.get("mode") != "push" and not each.get("spring"), node=each)
        widget.low, widget.high = each.get("range", {"min": 0, "max": 1}).values()
        if widget.kind == "switch":
            values = each["values"]["values"]
            widget.low, widget.high, widget.steps = values[0], values[1], len(values)
        widget.shown = [each.get("default", "")] if widget.kind == "text" else [0] * (2 if widget.kind == "xy" else 1)
        yield widget


def open_stage_control(folder: Path) -> list[Widget]:
    return list(open_stage_nodes(json.loads(generate("open-stage-control", folder))["content"], (), 0, 0))


def on_screen(widgets: list[Widget]) -> dict[tuple[str, ...], list[Widget]]:
    """What is seen with each choice of tabs."""
    pages = list(dict.fromkeys(widget.page for widget in widgets))
    return {
        page: [widget for widget in widgets if page[:len(widget.page)] == widget.page]
        for page in pages if not any(other != page and other[:len(page)] == page for other in pages)}


class Tablet:
    """It sends from one port, and listens on the daemon's surface port."""

    def __init__(self, widgets: list[Widget], daemon: Daemon) -> None:
        self.sender, self.listener = Client(daemon.port), daemon.surface
        self.at: dict[str, list[Widget]] = {}
        for widget in widgets:
            if widget.address:
                self.at.setdefault(widget.address, []).append(widget)
        self.filled: set[str] = set()

    def move(self, address: str, *place: float) -> None:
        widget = self.at[address][0]
        widget.shown = list(place)
        kind = int if widget.kind == "switch" else float
        self.sender.ask(address, *(kind(widget.low + (widget.high - widget.low) * each) for each in place))

    def tap(self, address: str) -> None:
        self.move(address, 1)
        self.move(address, 0)

    def receive(self) -> None:
        for address, *arguments in self.listener.listen():
            for widget in self.at.get(address, []):
                if widget.listens:
                    self.filled.add(address)
                    widget.shown = arguments if widget.kind == "text" else [
                        (each - widget.low) / (widget.high - widget.low) for each in arguments]
        self.listener.heard.clear()

    def shows(self, address: str) -> Any:
        self.receive()
        shown = self.at[address][0].shown
        return shown[0] if len(shown) == 1 else shown

    def comes_to_show(self, address: str, wanted: Any) -> None:
        until(lambda: self.shows(address) == wanted, f"{wanted} at {address}")

    def fills_in(self) -> None:
        """Waits until every widget that listens has been sent something."""
        listening = {address for address, widgets in self.at.items() if widgets[0].listens}
        until(lambda: self.receive() or self.filled == listening, "the whole surface")
        self.filled.clear()
