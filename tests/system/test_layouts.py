import itertools

import pytest

from daemon import Client
from layouts import open_stage_pages, properties, touchosc_pages
from program import numeric_parameters

# The properties that each kind of node has in files saved by the app.
COMMON = """background color cornerRadius frame grabFocus interactive locked name orientation outline outlineStyle
    pointerPriority shape visible"""
OWN = {
    "BUTTON": "buttonType press release valuePosition",
    "LABEL": "font textAlignH textAlignV textClip textColor textLength textSize",
    "RADIAL": "centered grid gridSteps inverted response responseFactor",
    "RADIO": "radioType steps",
    "XY": """cursor cursorDisplay gridStepsX gridStepsY gridX gridY lines linesDisplay lockX lockY response
        responseFactor"""}


@pytest.fixture(params=[touchosc_pages, open_stage_pages])
def pages(request, tmp_path):
    return request.param(tmp_path)


def test_touchosc_nodes_have_the_properties_of_real_files(tmp_path):
    widgets = [widget for page in touchosc_pages(tmp_path).values() for widget in page]
    assert {(widget.kind, frozenset(properties(widget.node))) for widget in widgets} == {
        (kind, frozenset(f"{COMMON} {own}".split())) for kind, own in OWN.items()}
    assert len({widget.node.get("ID") for widget in widgets}) == len(widgets)


def test_every_parameter_is_there_and_nothing_overlaps_or_sticks_out(pages):
    addresses = {message.address for page in pages.values() for widget in page for message in widget.messages}
    assert {"/norm/" + row["id"] for row in numeric_parameters()} < addresses
    assert {"/panic", "/select", "/patch/next", "/patch/previous", "/patch/name", "/key/60"} < addresses
    for (title, (width, height)), widgets in pages.items():
        boxes = [widget.box for widget in widgets]
        assert all(x >= 0 and y >= 0 and x + w <= width and y + h <= height for x, y, w, h in boxes), title
        for (x, y, w, h), (left, top, wide, high) in itertools.combinations(boxes, 2):
            assert x + w <= left or left + wide <= x or y + h <= top or top + high <= y, (title, x, y)


def test_every_control_moves_its_parameter_and_another_surface_hears(pages, start):
    daemon = start("--surface-port", 0)
    surface, other = daemon.client, Client(daemon.port)
    other.do("/subscribe", "norm")
    messages = {message.address: message for page in pages.values() for widget in page for message in widget.messages}
    moved = [
        message for message in messages.values() if message.address.startswith("/norm") and message.top is not None]
    for message in moved:
        other.send(message.address, 0)
        other.get(message.address)
    other.heard.clear()
    for message in moved:
        assert message.listens
        surface.send(message.address, message.top)
        assert surface.get(message.address) == pytest.approx(message.top), message.address
        other.listen()
    for message in moved:
        assert other.expect(message.address)[1] == pytest.approx(message.top)

    surface.do("/panic")
    for address in ("/setup/key_low", "/setup/transpose"):
        surface.do(address, 0)
    surface.do("/patch/load", "cloud/first-light")
    surface.do("/key/60", messages["/key/60"].top)
    surface.voices(1)
    surface.do("/panic", messages["/panic"].top)
    surface.voices(0)
    surface.do("/patch/next", messages["/patch/next"].top)
    other.expect("/patch/name", surface.get("/patch/name"))
    surface.do("/select", messages["/select"].top)
    assert surface.get("/select") == 16
