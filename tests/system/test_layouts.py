"""The generated layouts: their files, and each control against a daemon."""
import itertools
import json
import re
from pathlib import Path
from typing import Any

import pytest

from daemon import Client, Daemon
from draw_layout import is_clipped
from layouts import Box, Tablet, Widget, generate, on_screen, open_stage_control, properties, touchosc
from program import numeric_parameters

# The properties that each kind of node has in files saved by the app.
COMMON = """background color cornerRadius frame grabFocus interactive locked name orientation outline outlineStyle
    pointerPriority shape visible"""
OWN = {
    "BOX": "",
    "BUTTON": "buttonType press release valuePosition",
    "FADER": "bar barDisplay cursor cursorDisplay grid gridSteps response responseFactor",
    "LABEL": "font textAlignH textAlignV textClip textColor textLength textSize",
    "PAGER": "tabLabels tabbar tabbarDoubleTap tabbarSize textSizeOff textSizeOn",
    "RADIAL": "centered grid gridSteps inverted response responseFactor",
    "RADIO": "radioType steps",
    "TEXT": "font textAlignH textColor textSize",
    "XY": """cursor cursorDisplay gridStepsX gridStepsY gridX gridY lines linesDisplay lockX lockY response
        responseFactor"""}


@pytest.fixture(params=[touchosc, open_stage_control])
def widgets(request: Any, tmp_path: Path) -> list[Widget]:
    return request.param(tmp_path)


def controls(widgets: list[Widget]) -> list[Widget]:
    return [widget for widget in widgets if widget.kind not in ("card", "text", "pager")]


def overlap(first: Box, second: Box) -> bool:
    return all(first[axis] < second[axis] + second[axis + 2] and second[axis] < first[axis] + first[axis + 2]
               for axis in (0, 1))


def test_touchosc_nodes_have_the_properties_of_real_files(tmp_path: Path) -> None:
    nodes = [widget.node for widget in touchosc(tmp_path)]
    assert {(node.get("type"), frozenset(properties(node))) for node in nodes} == {
        (kind, frozenset(f"{COMMON} {own}".split())) for kind, own in OWN.items()}
    assert len({node.get("ID") for node in nodes}) == len(nodes)


def test_open_stage_control_says_hello_as_it_loads(tmp_path: Path) -> None:
    text = generate("open-stage-control", tmp_path).decode()
    assert "send('/hello'" in json.loads(text)["content"]["onCreate"]
    ids = re.findall(r'"id":"(\w+)"', text)
    assert len(set(ids)) == len(ids) > 1000


def test_the_pages_hold_every_source_filter_and_effect_whole(widgets: list[Widget]) -> None:
    assert list(dict.fromkeys(page[0] for page in on_screen(widgets))) == [
        "Play", "Cloud", "Wind", "Pulsar", "Atomic", "Delia", "Filter and Envelope", "Effects", "Mix"]
    addresses = [widget.address for widget in controls(widgets) if widget.listens]
    elsewhere = {"voice", "env", "lfo", "steps", "mod", "seq"}
    assert {"/norm/" + row["id"] for row in numeric_parameters() if row["id"].split("/")[0] not in elsewhere} < set(
        addresses)
    assert len(set(addresses)) == len(addresses), "two controls with one address would not follow each other"
    texts = {widget.address for widget in widgets if widget.kind == "text"}
    for widget in controls(widgets):
        if widget.kind in ("knob", "fader") or (widget.kind == "button" and widget.address.startswith("/norm")):
            assert "/text" + widget.address.removeprefix("/norm") in texts


def test_nothing_overlaps_or_sticks_out_and_a_finger_fits(widgets: list[Widget]) -> None:
    for page, seen in on_screen(widgets).items():
        assert all(x >= 0 and y >= 0 and x + w <= 1280 and y + h <= 800 for x, y, w, h in (each.box for each in seen))
        for widget in controls(seen):
            assert min(widget.box[2] / (widget.steps or 1), widget.box[3]) >= 40, (page, widget.address)
        faces = [each for each in seen if each.kind not in ("card", "pager")]
        for first, second in itertools.combinations(faces, 2):
            words_on_a_button = first.kind in ("button", "switch") and second.kind == "text"
            black_key = "/key/" in first.address and "/key/" in second.address and first.box[3] > second.box[3]
            assert words_on_a_button or black_key or not overlap(first.box, second.box), (page, first.box, second.box)


def test_connect_fills_everything_in_and_every_control_moves_its_parameter(
        widgets: list[Widget], daemon: Daemon, client: Client) -> None:
    tablet = Tablet(widgets, daemon)
    tablet.tap("/hello")
    tablet.fills_in()
    assert client.get("/history") == 0
    moved = {}
    for widget in controls(widgets):
        if widget.address.startswith("/norm"):
            top = widget.steps - 1 if widget.steps else 1
            moved[widget.address] = place = 0 if widget.shown[0] == pytest.approx(top) else top
            tablet.move(widget.address, place)
            assert client.get(widget.address) == pytest.approx(place * widget.high, abs=1e-6), widget.address
            tablet.receive()
    # The controls follow what others do. This client must not be taken for the same tablet, started again.
    client.do("/subscribe")
    for address, place in moved.items():
        client.send(address, 1 if place == 0 else 0)
        tablet.receive()
    for address, place in moved.items():
        tablet.comes_to_show(address, pytest.approx(1 / tablet.at[address][0].high if place == 0 else 0, abs=1e-6))


def test_no_words_are_clipped(tmp_path: Path, daemon: Daemon, client: Client) -> None:
    widgets = touchosc(tmp_path)
    tablet = Tablet(widgets, daemon)
    for message in [("/patch/title", "A title that is much too long for it"), ("/patch/description", "Words. " * 70),
                    ("/patch/macro_name", 1, "Even Harmonics and more"), ("/scene/save", "the-second-set/first-song"),
                    ("/pulsar/1/sound", "recordings/2026-12-24-120000"), ("/pulsar/1/envelope", "linear_attack"),
                    ("/setup/volume", -59.9), ("/master/volume", -59.9), ("/cloud/tune", -47.5)]:
        client.do(*message)
    tablet.tap("/hello")
    tablet.fills_in()
    assert [widget.shown for widget in widgets if widget.kind == "text" and is_clipped(widget)] == []
