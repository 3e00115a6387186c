"""The live feed, against the equations of the modulators and the routes."""
import math
import socket
import struct
import time
from typing import Any

import pytest

from daemon import Client, Daemon, packet, until


def newest(client: Client, address: str) -> tuple[Any, ...] | None:
    return next((each[1:] for each in reversed(client.listen()) if each[0] == address), None)


def by_name(arguments: tuple[Any, ...], width: int) -> dict[str, Any]:
    return {arguments[at]: arguments[at + 1:at + width] for at in range(0, len(arguments), width)}


def values(client: Client) -> dict[str, float]:
    return {name: value for name, (value, ) in by_name(newest(client, "/live/values") or (), 2).items()}


def modulators(client: Client) -> dict[str, tuple[float, float]]:
    return by_name(newest(client, "/live/modulators") or (), 3)


def looks(client: Client, count: int) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """The values and the modulators of the same moments."""
    def pairs() -> list[tuple[dict[str, Any], dict[str, Any]]]:
        heard = client.listen()
        return [
            (by_name(first[1:], 2), by_name(second[1:], 3)) for first, second in zip(heard, heard[1:])
            if (first[0], second[0]) == ("/live/values", "/live/modulators") and len(first) > 1]

    until(lambda: len(pairs()) >= count)
    return pairs()


def route(client: Client, slot: int, source: str, target: str, amount: float, front: str = "") -> None:
    for name, value in {"source": source, "target": target, "amount": amount}.items():
        client.do(f"{front}/mod/{slot}/{name}", value)


@pytest.fixture
def eye(daemon: Daemon) -> Client:
    return Client(daemon.port)


@pytest.mark.parametrize("retrigger", [0, 1])
def test_an_lfo_and_the_cutoff_that_it_moves(client: Client, eye: Client, retrigger: int) -> None:
    for name, value in {"cloud/cutoff": 1000, "lfo/2/rate": 3, "lfo/2/phase": 0.3}.items():
        client.do("/" + name, value)
    client.do("/lfo/2/retrigger", retrigger)
    route(client, 1, "lfo/2", "cloud/cutoff", 0.2)
    began = time.monotonic()
    eye.send("/live", 1)
    client.do("/note/on", 60, 100)
    seen = looks(eye, 12)
    assert len(seen) <= 30 * (time.monotonic() - began) + 1
    for targets, running in seen:
        value, phase = running["lfo/2"]
        assert value == pytest.approx(math.sin(2 * math.pi * phase), abs=1e-3)
        assert targets == {"cloud/cutoff": (pytest.approx(1000 * 1000**(0.2 * value), rel=1e-3), )}
    assert len({running["lfo/2"] for _, running in seen}) > 10 and "lfo/1" not in seen[0][1]
    client.do("/note/off", 60)
    until(lambda: newest(eye, "/live/values") == () and "lfo/2" not in modulators(eye))


def test_an_envelope_s_stages_and_a_step_lane(client: Client, eye: Client) -> None:
    for name, value in {"attack": 30, "decay": 30, "sustain": 0.5, "hold": 30, "hold_level": 0.25}.items():
        client.do("/env/1/" + name, value)
    steps = [0.25, -0.5, 1]
    for message in [("/steps/1/length", 3), ("/steps/1/rate", 11), ("/env/1/release", 30)]:
        client.do(*message)
    for number, value in enumerate(steps, 1):
        client.do(f"/steps/1/value/{number}", value)
    route(client, 1, "steps/1", "cloud/spread", 0.1)
    eye.send("/live", 1)
    client.do("/note/on", 60, 100)
    for stage, start, end, message in [
            (1, 0, 1, ("/env/1/attack", 0)), (3, 1, 0.5, ("/env/1/decay", 0)), (2, 0.5, 0.25, ("/env/1/hold", 0.01)),
            (4, 0.25, 0.25, ("/note/off", 60)), (5, 0.25, 0, ("/panic", ))]:
        until(lambda: int(modulators(eye).get("env/1", (0, 0))[1]) == stage, f"stage {stage}")
        value, position = modulators(eye)["env/1"]
        assert value == pytest.approx(start + (end - start) * (position - stage), abs=1e-4)
        client.do(*message)
    lane = [by_name(each[1:], 3)["steps/1"] for each in eye.listen() if "steps/1" in each]
    assert len(lane) >= 5 and all(value == steps[int(position)] for value, position in lane)


def test_it_follows_the_newest_voice_that_sounds_and_the_part_s_effects(client: Client, eye: Client) -> None:
    client.do("/reverb/mix", 0.25)
    route(client, 1, "velocity", "cloud/spread", 0.5)
    route(client, 2, "wheel", "reverb/mix", 0.5)
    client.do("/cc", 1, 127)
    eye.send("/live", 1)
    for key in range(40, 60):  # more than one group of lanes
        client.do("/note/on", key, key)
    until(lambda: values(eye) == pytest.approx({"cloud/spread": 0.5 * 59 / 127, "reverb/mix": 0.75}))
    client.do("/note/off", 59)
    until(lambda: values(eye)["cloud/spread"] == pytest.approx(0.5 * 58 / 127))
    client.do("/bend", -0.5)
    client.do("/cc", 64, 127)
    until(lambda: [modulators(eye)[name][0] for name in ("wheel", "bend", "sustain")] == [1, -0.5, 1])


def test_each_client_watches_its_own_part_or_zone(daemon: Daemon, client: Client, eye: Client) -> None:
    client.do("/part/2/setup/enabled", 1)
    for zone, amount in [(1, 0.25), (2, 0.5)]:
        client.do("/part/2/zone/add")
        client.do(f"/part/2/zone/{zone}/patch/cloud/level", 0.5)
        client.do(f"/part/2/zone/{zone}/patch/cloud/spread", 0)
        route(client, 1, "velocity", "cloud/spread", amount, f"/part/2/zone/{zone}/patch")
    route(client, 1, "velocity", "cloud/spread", 1)
    other = Client(daemon.port)
    eye.send("/live", 2, 2)
    other.send("/live", 1)
    client.do("/midi", 0x90, 60, 127)
    until(lambda: (values(eye), values(other)) == ({"cloud/spread": 0.5}, {"cloud/spread": 1}))
    eye.send("/live", 2, 1)
    until(lambda: values(eye) == {"cloud/spread": 0.25})
    assert "from 0 to 16" in client.error("/live", 17)


def test_keys_are_those_held_and_levels_are_after_the_volume(client: Client, eye: Client) -> None:
    client.do("/setup/transpose", 12)
    client.do("/cc", 64, 127)
    client.do("/midi", 0x95, 57, 127)
    eye.send("/live", 3)
    until(lambda: newest(eye, "/live/keys") == (57, ))
    client.do("/midi", 0x85, 57, 0)
    until(lambda: newest(eye, "/live/keys") == ())
    client.do("/subscribe")
    for volume in (0, -12):
        client.do("/setup/volume", volume)
        client.let_play(0.4)
        gain = 10**(client.get("/master/volume") / 20)
        until(lambda: newest(client, "/meter"))
        levels = newest(eye, "/live/levels")
        assert levels[0] * gain == pytest.approx(newest(client, "/meter")[0], rel=0.01) and levels[0] > 0.01
        assert levels[1:] == (0, ) * 15
    client.do("/arp/mode", "up")
    client.do("/note/on", 40, 100)
    client.do("/note/play", 43.2, 100, 60)
    until(lambda: newest(eye, "/live/keys") == (40, 43))
    client.do("/panic")
    until(lambda: newest(eye, "/live/keys") == () and newest(eye, "/live/levels") == (0, ) * 16)


def test_the_sequencer_s_step(client: Client, eye: Client) -> None:
    client.do("/seq/interval", 0.2)
    client.do("/seq/length", 2)
    eye.send("/live", 1)
    client.do("/seq/run", 1)
    for step in (1, 0):
        until(lambda: int(modulators(eye).get("seq", (0, -1))[1]) == step)


def test_it_sends_only_changes_and_stops_when_told(client: Client, eye: Client) -> None:
    eye.send("/live", 1)
    until(lambda: len(eye.listen()) >= 4)
    client.let_play(0.25)
    assert sorted(each[0] for each in eye.listen()) == [
        "/live/keys", "/live/levels", "/live/modulators", "/live/values"]
    eye.do("/live", 0)
    client.do("/note/on", 60, 100)
    client.let_play(0.25)
    assert eye.ask("/live/keys", 60) == []


def test_a_connection_that_closes_gives_up_its_place(daemon: Daemon, client: Client) -> None:
    request = packet("/live", 1)
    watchers = [socket.create_connection(("127.0.0.1", daemon.port), 20) for _ in range(32)]
    for watcher in watchers:
        watcher.sendall(struct.pack(">I", len(request)) + request)
    assert all(b"/live/" in watcher.recv(100) for watcher in watchers)
    assert "limit" in client.error("/live", 1)
    for watcher in watchers:
        watcher.close()
    until(lambda: all(each[0] != "/error" for each in client.ask("/live", 1)))
