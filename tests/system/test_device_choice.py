"""Choosing the card, the buffer and the MIDI inputs while the daemon runs."""
import json

import pytest

from cards import FakeCard, breaks, decode, frequency
from daemon import Client, until


def expect_held_note(card):
    samples, rate = card.listen(0.1), card.settings["rate"]
    assert max(samples) == pytest.approx(0.45, abs=0.005) and breaks(samples, rate) == 0
    assert frequency(samples, rate) == pytest.approx(440, abs=0.5)


def playing_on(client):
    status = client.status()
    return status["device"], status["buffer"]


@pytest.fixture
def run(start, sine, tmp_path):
    """Starts a daemon whose card comes from the config, as a service's does."""
    def launch(*flags):
        (tmp_path / "config.json").write_text(json.dumps({"device": "first"}))
        daemon = start("--audio", "alsa", "--config", tmp_path / "config.json", "--patch", sine, *flags)
        until(lambda: daemon.client.status()["audio"] == "alsa", "a card")
        return daemon
    return launch


def test_a_held_note_moves_to_the_chosen_card_and_a_bad_choice_falls_back(run, tmp_path):
    first, second = FakeCard(tmp_path, "first"), FakeCard(tmp_path, "second", least_period=256)
    FakeCard(tmp_path, "unplugged").present.unlink()
    FakeCard(tmp_path, "stuck", ppm=-999999)
    daemon = run()
    client, watcher = daemon.client, Client(daemon.port)
    watcher.do("/subscribe")
    client.do("/note/on", 69, 127)
    expect_held_note(first)
    listed = {reply[1]: reply[2:] for reply in client.ask("/audio/devices")[:-1]}
    assert listed["first"] == ("alsa", 2, 1, "") and listed["second"] == ("alsa", 2, 0, "")
    assert listed["unplugged"][3] and listed["null"] == ("null", 2, 0, "")

    ((kind, _, hint), ) = client.ask("/audio/device", "second")
    assert kind == "/hint" and "256 frames, not 128" in hint
    assert client.ask("/audio/device") == [("/audio/device", "second", "alsa")] and client.get("/audio/buffer") == 256
    watcher.expect("/audio/device", "second", "alsa")
    expect_held_note(second)
    # Both ends of the move are faded: a cut would jump by up to 0.45.
    for card in (first, second):
        samples = [0, *decode(card.file.read_bytes(), "S16_LE", 2)] + [0] * (card is first)
        assert max(abs(b - a) for a, b in zip(samples, samples[1:])) < 0.04

    client.do("/audio/buffer", 512)
    watcher.expect("/audio/buffer", 512)
    for name, reason in [("secnod", "no card or ALSA device is called"), ("unplugged", "cannot open 'unplugged'"),
                         ("stuck", "has stopped asking for sound"),
                         (f"file:'{tmp_path}/written',raw", "only be set in the config")]:
        error = client.error("/audio/device", name)
        assert reason in error and error.endswith("the sound stays on 'second', with 512 frames")
        assert playing_on(client) == ("second", 512)
    assert not (tmp_path / "written").exists()
    expect_held_note(second)
    assert "from 16 to 16384" in client.error("/audio/buffer", 1)
    assert "not a sound system" in client.error("/audio/device", "USB", "Audio")
    client.do("/scene/save", "gig")
    assert "second" not in (daemon.data / "scenes/gig.json").read_text()


def test_the_choice_outlasts_a_kill_but_gives_way_to_a_flag(run, tmp_path):
    cards = {name: FakeCard(tmp_path, name) for name in ("first", "second", "third")}
    daemon = run()
    daemon.client.do("/audio/buffer", 256)
    daemon.client.do("/audio/device", "second")
    daemon.kill()
    daemon = run("--device", "third", "--buffer", 64)
    assert playing_on(daemon.client) == ("third", 64)
    daemon.stop()

    cards["second"].present.unlink()
    daemon = run()
    assert playing_on(daemon.client) == ("first", 256)
    daemon.logged("'first' plays until the device that was chosen appears")
    cards["second"].present.touch()
    until(lambda: playing_on(daemon.client) == ("second", 256), "the chosen card")
    daemon.client.do("/audio/device", "auto")
    assert playing_on(daemon.client) == ("first", 256)
    daemon.client.do("/audio/device", "null")
    assert daemon.client.status()["audio"] == "null"
    daemon.client.do("/audio/device", "second")
    daemon.stop()
    saved = (daemon.data / "devices.json").read_text()
    (daemon.data / "devices.json").write_text(saved[:20])
    daemon = run()
    assert playing_on(daemon.client) == ("first", 128) and "devices.json cannot be read" in daemon.log


def test_on_jack_the_connections_move_and_midi_inputs_are_switched(jack, synth):
    jack.start(period=256)
    host = jack.host()
    host.plug("usb", speakers=2)
    host.plug_surface("surface", False)
    host.plug_program("sequencer")
    daemon = synth(jack)
    client, watcher = daemon.client, Client(daemon.port)
    watcher.do("/subscribe")
    assert ("/audio/devices", "usb", "jack", 2, 0, "") in client.ask("/audio/devices")
    client.do("/audio/device", "usb")
    until(lambda: host.peers("rumore:out_1") == ["usb:playback (#1)"], "the new connection alone")
    assert "stays on 'usb'" in client.error("/audio/device", "firewire")
    assert "JACK server's" in client.error("/audio/buffer", 64)

    def inputs():
        return {name: (on, count) for _, name, on, count in client.ask("/midi/inputs")[:-1]}

    knobs, sequencer = "surface:knobs (jack)", "sequencer:out (jack)"
    assert inputs().items() >= {"rumore (jack)": (1, 0), knobs: (1, 0), sequencer: (0, 0)}.items()
    host.move([0xFE], [0xF8], [0x90, 69, 127])
    client.voices(1)
    watcher.expect("/midi/activity", knobs, 1)
    assert inputs()[knobs] == (1, 1)
    client.do("/midi/input", "SURFACE", False)
    client.voices(0)
    watcher.expect("/midi/input", knobs, 0)
    client.do("/midi/input", sequencer, 1)
    assert "could be any of" in client.error("/midi/input", "jack", 0)
    assert "no MIDI input is called 'piano'" in client.error("/midi/input", "piano", 1)
    assert "always on" in client.error("/midi/input", "rumore (jack)", 0)
    daemon.stop()

    client = synth(jack).client
    assert inputs().items() >= {knobs: (0, 0), sequencer: (1, 0)}.items()
    until(lambda: host.peers("rumore:out_1") == ["usb:playback (#1)"] and host.peers("sequencer:out"), "the choices")
    assert host.peers("surface:knobs") == []
