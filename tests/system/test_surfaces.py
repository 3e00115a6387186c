"""A player at a tablet: connecting, texts, keys, wheels and pads."""
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from daemon import Client, Daemon, until
from layouts import Tablet, touchosc
from program import numeric_parameters


@pytest.fixture
def tablet(tmp_path: Path, daemon: Daemon) -> Tablet:
    return Tablet(touchosc(tmp_path), daemon)


def live(client: Client, address: str) -> tuple[Any, ...] | None:
    return next((each[1:] for each in reversed(client.listen()) if each[0] == address), None)


@pytest.mark.parametrize("message", [("/hello", ), ("/key/60", 0.8), ("/select", 1), ("/surface/wheel", 0.0)])
def test_what_only_a_surface_sends_fills_it_in(daemon: Daemon, client: Client, message: tuple[Any, ...]) -> None:
    Client(daemon.port).do(*message)
    for expected in [("/select", 1), ("/text/cloud/cutoff", "5 kHz"), ("/norm/cloud/level", 0.5)]:
        daemon.surface.expect(*expected)
    assert client.get("/history") == 0


def test_a_subscriber_that_selects_keeps_its_own_subscription(daemon: Daemon, client: Client) -> None:
    client.do("/subscribe")
    client.do("/select", 2)
    Client(daemon.port).do("/macro/1", 1)
    client.expect("/part/1/macro/1", 1)
    assert daemon.surface.listen() == []


def test_the_part_is_fed_back_after_a_restart(start: Callable[..., Daemon], daemon: Daemon, tablet: Tablet) -> None:
    tablet.move("/select", 4)
    tablet.comes_to_show("/text/part", "Part 5")
    tablet.comes_to_show("/text/status", "part 5 is off")
    daemon.stop()
    tablet.sender.port = start("--surface-port", daemon.surface.server.port).port
    assert tablet.shows("/select") == 4
    tablet.move("/norm/macro/3", 0.5)
    tablet.comes_to_show("/select", 0)


def test_ten_seconds_of_silence_mean_a_restart_and_end_the_live_feed(daemon: Daemon, tablet: Tablet) -> None:
    eye = Client(daemon.port)
    eye.send("/live", 1)
    tablet.move("/norm/macro/3", 0.5)
    until(lambda: tablet.shows("/text/macro/3") == "50%" and tablet.shows("/norm/master/volume") > 0)
    time.sleep(10.2)
    tablet.receive()
    assert live(eye, "/live/keys") == ()
    tablet.filled.clear()
    tablet.move("/surface/key/0", 1)
    tablet.fills_in()
    assert live(eye, "/live/keys") == ()


def test_texts_follow_the_player_s_own_hand(client: Client, tablet: Tablet) -> None:
    tablet.move("/norm/filter/1/cutoff", 2 / 3)
    tablet.comes_to_show("/text/filter/1/cutoff", "2 kHz")
    tablet.comes_to_show("/text/patch", "sine *")
    client.do("/pulsar/2/level", 0.1)
    tablet.comes_to_show("/text/status", "made with cloud, pulsar 2")
    for name, value, text in [
            ("env/1/attack", 0.04, "40 ms"), ("env/1/decay", 1.5, "1.5 s"), ("cloud/tune", 7, "+7 st"),
            ("cloud/pan", -0.3, "-30%"), ("master/volume", -6.04, "-6 dB"), ("setup/key_low", 54, "F#3"),
            ("delay/sync", "1/8d", "1/8d"), ("arp/latch", 1, "on"), ("part/9/setup/volume", 3, "+3 dB")]:
        client.do("/" + name, value)
        tablet.comes_to_show("/text/" + name, text)
    client.do("/patch/macro_name", 2, "Città <&>\nsotto la pioggia")
    tablet.comes_to_show("/text/macro/2/name", "Città <&> s...")
    tablet.tap("/undo")
    tablet.comes_to_show("/text/macro/2/name", "Macro 2")
    tablet.tap("/scene/next")
    tablet.comes_to_show("/text/status", "there are no scenes yet")
    for message in [("/scene/save", "one"), ("/patch/load", "cloud/first-light"), ("/scene/save", "two"),
                    ("/setlist", "one", "two")]:
        client.do(*message)
    tablet.tap("/scene/previous")
    tablet.comes_to_show("/text/scene", "1/2  one")
    tablet.tap("/patch/next")
    tablet.comes_to_show("/text/patch", client.get("/patch/title"))


def test_every_text_reads_back_as_its_value(daemon: Daemon, client: Client) -> None:
    rows = [row for row in numeric_parameters() if row["type"] != "choice" and row["id"].count("/1") == sum(
        piece.isdigit() for piece in row["id"].split("/"))]
    for row in rows:
        client.send("/norm/" + row["id"], 0.3)
    values = {row["id"]: client.get("/" + row["id"]) for row in rows}
    client.do("/unsubscribe")
    daemon.surface.listen().clear()
    Client(daemon.port).do("/hello")
    for name, value in values.items():
        client.send("/part/2/" + name, daemon.surface.expect("/text/" + name)[1])
        assert client.get("/part/2/" + name) == pytest.approx(value, rel=0.01, abs=1e-3), name


def test_a_key_ends_its_own_note_whatever_has_changed(client: Client, tablet: Tablet) -> None:
    client.do("/part/2/setup/enabled", 1)
    client.send("/live", 1)
    tablet.move("/surface/key/4", 1)
    tablet.tap("/surface/octave/up")
    tablet.comes_to_show("/text/surface/octave", "C4 - C6")
    tablet.move("/select", 1)
    tablet.move("/surface/key/7", 1)
    until(lambda: live(client, "/live/keys") == (52, 67))
    tablet.move("/surface/key/4", 0)
    until(lambda: live(client, "/live/keys") == (67, ))
    tablet.tap("/hello")
    until(lambda: live(client, "/live/keys") == ())
    for direction, text in [("up", "C7 - C9"), ("down", "C-1 - C1")]:
        for _ in range(10):
            tablet.tap("/surface/octave/" + direction)
        tablet.comes_to_show("/text/surface/octave", text)


def test_the_wheels_the_pedal_and_the_velocity(client: Client, tablet: Tablet) -> None:
    def reads(name: str) -> Any:
        arguments = live(client, "/live/modulators") or ()
        return arguments[arguments.index(name) + 1] if name in arguments else None

    for name, value in {"source": "velocity", "target": "cloud/spread", "amount": 1}.items():
        client.do("/mod/1/" + name, value)
    client.send("/live", 1)
    for name, place in {"wheel": 0.5, "bend": 0.25, "sustain": 1, "velocity": 0.25}.items():
        tablet.move("/surface/" + name, place)
    tablet.tap("/surface/key/0")
    until(lambda: [reads(name) for name in ("wheel", "bend", "sustain")] == [0.5, -0.5, 1])
    until(lambda: live(client, "/live/values") == ("cloud/spread", pytest.approx(0.25)))
    tablet.comes_to_show("/text/surface/bend", "-50%")
    tablet.move("/select", 1)
    tablet.move("/surface/bend", 0.5)
    until(lambda: reads("bend") == 0)
    tablet.comes_to_show("/surface/wheel", 0)
    tablet.move("/select", 0)
    tablet.comes_to_show("/surface/sustain", 1)
    client.voices(1)
    tablet.tap("/panic")
    tablet.comes_to_show("/surface/sustain", 0)
    client.voices(0)


def test_a_pad_and_its_knobs_follow_each_other(client: Client, tablet: Tablet) -> None:
    for across in (0.125, 0.25):
        tablet.move("/surface/xy/macros", across, 0.75)
    tablet.comes_to_show("/norm/macro/1", 0.25)
    tablet.comes_to_show("/norm/macro/2", 0.75)
    assert client.get("/history") == 1
    tablet.move("/norm/macro/2", 0.5)
    tablet.comes_to_show("/surface/xy/macros", [0.25, 0.5])
    tablet.move("/surface/xy/pulsar/3", 1, 0)
    assert [client.get("/pulsar/3/" + name) for name in ("formant", "hybrid")] == [20000, 0]
    tablet.move("/norm/part/1/setup/enabled", 0)
    tablet.comes_to_show("/surface/on", 0)
    tablet.move("/surface/on", 1)
    tablet.comes_to_show("/norm/part/1/setup/enabled", 1)
    assert "expected a number" in tablet.sender.error("/surface/xy/macros", 0.0, "high")
    assert client.get("/macro/1") == 0.25
