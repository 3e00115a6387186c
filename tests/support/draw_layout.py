"""Draws each page of the TouchOSC layout from its file, as a daemon has filled it in: draw_layout.py FOLDER [PATCH].

The shapes and the font only resemble the app's.
"""
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from daemon import Daemon
from layouts import Tablet, Widget, on_screen, properties, touchosc

SCALE = 2  # for smooth edges
UNLIT = 0.33  # how much of its colour a control's background has


@cache
def font(size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype("DejaVuSansCondensed.ttf", round(SCALE * size))


def ink(color: tuple[float, ...], share: float = 1) -> tuple[int, ...]:
    return (*(round(255 * each) for each in color[:3]), round(255 * share * color[3]))


def lines_of(widget: Widget) -> list[str]:
    if widget.node.get("type") == "LABEL":
        return widget.shown
    measure, lines = font(properties(widget.node)["textSize"]).getlength, [""]
    for word in widget.shown[0].split():
        longer = f"{lines[-1]} {word}".strip()
        lines[-1:] = [longer] if measure(longer) <= SCALE * widget.box[2] else [lines[-1], word]
    return lines


def is_clipped(widget: Widget) -> bool:
    size, lines = properties(widget.node)["textSize"], lines_of(widget)
    widest = max(map(font(size).getlength, lines)) / SCALE
    return widest > widget.box[2] or 1.2 * size * len(lines) > widget.box[3]


def draw_text(pen: Any, widget: Widget, known: dict[str, Any]) -> None:
    x, y, width, height = (SCALE * each for each in widget.box)
    left = known["textAlignH"] == 1
    for number, line in enumerate(lines_of(widget)):
        middle = height / 2 if "textAlignV" in known else SCALE * 1.2 * known["textSize"] * (number + 0.5)
        pen.text((x + (0 if left else width / 2), y + middle), line, ink(known["textColor"]), font(known["textSize"]),
                 "lm" if left else "mm")


def draw_tabs(pen: Any, widget: Widget, known: dict[str, Any], page: tuple[str, ...]) -> None:
    x, y, width, _ = (SCALE * each for each in widget.box)
    tabs = [properties(node) for node in widget.node.find("children")]
    wide, high = width / len(tabs), SCALE * known["tabbarSize"]
    for number, tab in enumerate(tabs):
        state = "On" if tab["tabLabel"] == page[len(widget.page)] else "Off"
        left = x + number * wide
        pen.rectangle((left + 2, y + 2, left + wide - 2, y + high), ink(tab["tabColor" + state]))
        pen.text((left + wide / 2, y + high / 2), tab["tabLabel"], ink(tab["textColor" + state]),
                 font(known["textSize" + state]), "mm")


def draw_control(pen: Any, widget: Widget, known: dict[str, Any]) -> None:
    x, y, width, height = (SCALE * each for each in widget.box)
    whole, lit, unlit = (x, y, x + width, y + height), ink(known["color"]), ink(known["color"], UNLIT)
    radius, place = SCALE * known["cornerRadius"], widget.shown[0] if widget.shown else 0
    if widget.kind == "knob":
        ends = sorted(120 + 300 * each for each in (0.5 * known["centered"], place))
        pen.arc(whole, 120, 420, unlit, width // 5)
        pen.arc(whole, ends[0] - 1.5, ends[1] + 1.5, lit, width // 5)
        return
    on = widget.kind == "card" or (widget.kind == "button" and place > 0)
    pen.rounded_rectangle(whole, radius, lit if on else unlit, lit if known["outline"] else None, SCALE)
    if widget.kind == "switch":
        wide = width / widget.steps
        pen.rounded_rectangle((x + place * wide, y, x + (place + 1) * wide, y + height), radius, lit)
        for step in range(1, widget.steps):
            pen.line((x + step * wide, y, x + step * wide, y + height), lit, SCALE)
    elif widget.kind == "fader":
        thick = 12 * SCALE
        reach = thick + place * (max(width, height) - thick)
        for start, color in [(0, unlit)] * int(known["bar"]) + [(reach - thick, lit)]:
            pen.rounded_rectangle((x + start, y, x + reach, y + height) if known["orientation"] == 1 else (
                x, y + height - reach, x + width, y + height - start), radius, color)
    elif widget.kind == "xy":
        dot = 10 * SCALE
        across, up = x + dot + place * (width - 2 * dot), y + height - dot - widget.shown[1] * (height - 2 * dot)
        pen.line((across, y, across, y + height), lit, SCALE)
        pen.line((x, up, x + width, up), lit, SCALE)
        pen.ellipse((across - dot, up - dot, across + dot, up + dot), lit)


def draw(page: tuple[str, ...], widgets: list[Widget]) -> Image.Image:
    picture = Image.new("RGB", (SCALE * 1280, SCALE * 800), "#0e0f13")
    pen = ImageDraw.Draw(picture, "RGBA")
    for widget in widgets:
        known = properties(widget.node)
        if widget.kind == "pager":
            draw_tabs(pen, widget, known, page)
        else:
            (draw_text if widget.kind == "text" else draw_control)(pen, widget, known)
    return picture.reduce(SCALE)


def filled_in(patch: str) -> list[Widget]:
    with tempfile.TemporaryDirectory() as folder:
        widgets, daemon = touchosc(Path(folder)), Daemon(Path(folder), "--patch", patch)
        try:
            daemon.client.do("/scene/save", "opening")
            tablet = Tablet(widgets, daemon)
            tablet.tap("/hello")
            tablet.fills_in()
        finally:
            daemon.stop()
    return widgets


if __name__ == "__main__":
    for number, (page, widgets) in enumerate(on_screen(filled_in((*sys.argv, "cloud/first-light")[2])).items()):
        draw(page, widgets).save(Path(sys.argv[1]) / f"{number:02}-{page[-1].lower().replace(' ', '')}.png")
        for widget in widgets:
            if widget.kind == "text" and is_clipped(widget):
                print(f"{page[-1]}: '{widget.shown[0]}' is clipped")
