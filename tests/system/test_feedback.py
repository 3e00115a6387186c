import itertools
import json
import time

from daemon import Client, packet, udp, until
from program import numeric_parameters, rumore

MARKS = itertools.count(1)


def settle(listener, client):
    """Feedback keeps its order, so once a later change has come, every earlier one has."""
    mark = next(MARKS) / 1024
    client.do("/part/16/macro/8", mark)
    until(lambda: any(each[0].endswith("/part/16/macro/8") and each[1] == mark for each in listener.listen()))
    changes = [
        each for each in listener.heard
        if each[0] not in ("/meter", "/synced", "/midi/map") and "16/macro/8" not in each[0]
        and not each[0].endswith(("/patch/modified", "/patch/macro_name"))
        and not each[0].startswith(("/text/", "/surface/"))]
    listener.heard.clear()
    return changes


def test_a_subscriber_hears_others_changes_but_not_its_own_or_repeats(daemon, client):
    watcher = Client(daemon.port)
    watcher.do("/subscribe")
    watcher.do("/cloud/width", 0.5)
    client.do("/cloud/width", 0.5)
    client.do("/cloud/wave", 0)
    client.do("/master/tempo", 90)
    assert settle(watcher, client) == [("/part/1/cloud/wave", "saw"), ("/master/tempo", 90)]
    client.do("/patch/load", "cloud/first-light")
    assert {("/part/1/patch/name", "cloud/first-light"), ("/part/1/cloud/cutoff", 1100)} <= set(settle(watcher, client))
    client.do("/note/on", 60, 127)
    until(lambda: any(each[0] == "/meter" and each[1] > 0.01 and each[3] == 1 for each in watcher.listen()))
    watcher.do("/unsubscribe")
    assert client.status()["subscribers"] == 0


def test_feedback_is_coalesced_and_ends_on_the_last_value(daemon, client):
    elsewhere = Client()
    Client(daemon.port).do("/subscribe", elsewhere.server.port)
    began = time.monotonic()
    for step in range(1, 513):
        client.do("/macro/1", step / 512)
    changes = settle(elsewhere, client)
    assert changes[-1] == ("/part/1/macro/1", 1)
    assert len(changes) <= 30 * (time.monotonic() - began) + 1


def test_two_surfaces_and_a_midi_knob_stay_in_step(start, sine):
    daemon = start("--patch", sine, "--surface-port", 0)
    knob, first, second = daemon.client, Client(daemon.port), Client(daemon.port)
    knob.do("/midi/learn", "/cloud/spread")
    for surface in (first, second):
        surface.send("/norm/macro/1", 0.0)
        shown = dict(settle(surface, knob))
        assert shown["/norm/cloud/level"] == shown["/norm/part/1/cloud/level"] == 0.5 and "/norm/macro/1" not in shown
    first.send("/norm/cloud/spread", 0.25)
    assert settle(second, knob) == [("/norm/part/1/cloud/spread", 0.25), ("/norm/cloud/spread", 0.25)]
    assert settle(first, knob) == []
    knob.do("/midi", 0xB0, 40, 64)
    both_forms = [("/norm/part/1/cloud/spread", 0.5), ("/norm/cloud/spread", 0.5)]
    assert settle(first, knob) == settle(second, knob) == both_forms


def test_writing_a_position_subscribes_at_the_surface_port_and_select_sends_the_part(daemon, client):
    tablet = Client(daemon.port)
    tablet.do("/norm/macro/1", 1.0)
    daemon.surface.expect("/patch/name", "sine")
    client.do("/part/2/cloud/spread", 0.75)
    settle(daemon.surface, client)
    tablet.do("/select", 2)
    shown = dict(settle(daemon.surface, client))
    assert shown["/norm/cloud/spread"] == 0.75
    assert {"/norm/" + row["id"] for row in numeric_parameters()} <= set(shown)
    assert tablet.ask("/ping") == []


def test_a_dump_is_whole_and_counted(client):
    replies = client.ask("/dump")
    assert replies[-1] == ("/end", "/dump", len(replies) - 1)
    assert {"/part/1/" + row["id"]
            for row in json.loads(rumore("params", "--json").stdout)} < {reply[0] for reply in replies}
    macros = [(f"/part/3/macro/{index}", 0) for index in range(1, 9)]
    assert client.ask("/dump", "/part/3/macro") == [*macros, ("/end", "/dump", 8)]
    *master, end = client.ask("/dump", "/master")
    assert master[2] == ("/master/clock", "internal") and ("/master/reverb/level", 1) in master
    assert end == ("/end", "/dump", len(master))
    assert "no parameter" in client.error("/dump", "/clo")


def test_the_65th_subscriber_takes_the_place_of_the_longest_silent(daemon, client):
    oldest, kept = Client(daemon.port), Client(daemon.port)
    kept.do("/subscribe")
    oldest.do("/subscribe")
    kept.do("/ping")
    others = [udp(daemon.port) for _ in range(63)]
    for each in others:
        each.send(packet("/subscribe"))
    assert client.status()["subscribers"] == 64
    client.do("/macro/1", 1)
    assert settle(kept, client) == [("/part/1/macro/1", 1)]
    assert ("/part/1/macro/1", 1) not in oldest.listen()
