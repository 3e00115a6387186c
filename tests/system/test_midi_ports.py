"""Which inputs attach by themselves, and what goes back to a controller."""
import json

import pytest

from daemon import until
from servers import Jack


@pytest.fixture
def jack(tmp_path):
    server = Jack(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def synth(start, sine, jack, tmp_path):
    (tmp_path / "config.json").write_text(json.dumps({"format": 2, "midi_feedback": ["SURFACE", "rumore"]}))
    return start("--patch", sine, "--midi", "jack", "--config", tmp_path / "config.json", env=jack.env)


def plug(jack, echo):
    host = jack.host()
    host.plug_surface("surface", echo)
    until(lambda: host.peers("surface:lights") and host.peers("surface:knobs"), "the surface to be attached")
    host.let_run(4)
    return host


def learn(client, address, mode, *message):
    client.do("/midi/learn", address, mode)
    client.do("/midi", *message)


@pytest.mark.parametrize("echo", [False, True])
def test_learned_controls_are_sent_their_values_but_never_their_own_moves(jack, synth, echo):
    client = synth.client
    host = plug(jack, echo)
    expected = []

    def expect(*messages):
        expected.extend(messages)
        until(lambda: len(host.surface_was_sent()) >= len(expected), "feedback")
        host.let_run(10)
        assert host.surface_was_sent() == expected

    learn(client, "/macro/1", "absolute", 0xB2, 70, 127)
    learn(client, "/macro/2", "absolute", 0xB0, 99, 1, 98, 2, 6, 5, 38, 5)
    learn(client, "/macro/3", "signed", 0xB0, 16, 3)
    expect([0xB0, 16, 3])
    client.do("/macro/1", 0.3)
    expect([0xB2, 70, 38])
    client.do("/macro/2", 0.3)
    expect([0xB0, 99, 1], [0xB0, 98, 2], [0xB0, 6, 38], [0xB0, 38, 51])
    host.move([0xB2, 70, 16], [0xB0, 16, 2])
    expect([0xB0, 16, 5])
    # An echo neither rounds a value nor counts as a turn.
    assert [client.get(f"/macro/{number}") for number in (1, 2, 3)] == pytest.approx([0.125, 0.3, 5 / 128], abs=1e-6)


def test_a_surface_that_comes_later_or_on_a_new_server_is_sent_every_value(jack, synth):
    learn(synth.client, "/macro/1", "pickup", 0xB0, 70, 127)
    synth.client.do("/macro/1", 0.5)
    for last in (False, True):
        host = plug(jack, echo=True)
        assert until(host.surface_was_sent, "feedback") == [[0xB0, 70, 64]]
        if not last:
            jack.stop(kill=True)
            jack.start()


def test_bluetooth_and_network_inputs_attach_by_themselves(jack, synth):
    host = jack.host()
    for name in ("editor", "BLE MIDI 1", "QmidiNet"):
        host.plug_program(name)
    until(lambda: host.peers("BLE MIDI 1:out") and host.peers("QmidiNet:out"), "both to be attached")
    assert host.peers("editor:out") == []
