"""Sounds in a running daemon: their names, and files that come, change and go."""
import json
import socket
from http.client import HTTPConnection

import numpy as np
import pytest
import soundfile

from daemon import Client, until
from measure import amplitude, click, pitch, span
from program import rumore
from sound_files import PLAYER, put, sparse_silence, tone

MIB = 2**20


def report(client):
    return json.loads(client.get("/sounds/status"))


def await_sound(client, name, **wanted):
    def found():
        return [sound for sound in report(client)["sounds"] if sound.items() >= {"name": name, **wanted}.items()]

    return until(found, f"{name} to be {wanted}")[0]


def test_a_name_is_text_that_is_read_announced_dumped_and_saved(start, sine):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    daemon = start("--patch", sine, "--http-port", port)
    client, watcher = daemon.client, Client(daemon.port)
    watcher.do("/subscribe")
    address = "/part/1/pulsar/3/envelope_sound"
    assert client.get("/atomic/sound") == ""
    client.do("/pulsar/3/envelope_sound", "envelopes/pluck")
    watcher.expect(address, "envelopes/pluck")
    assert (address, "envelopes/pluck") in client.ask("/dump")
    assert ("/pulsar/3/envelope_sound", "envelopes/pluck") in client.ask("/dump", "/pulsar/3")
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", address)
    assert json.load(connection.getresponse()).items() >= {"TYPE": "s", "VALUE": ["envelopes/pluck"]}.items()
    connection.close()

    assert "matches no parameter" in client.error("/pulsar/*/envelope_sound", 1)
    assert client.ask("/norm/pulsar/3/envelope_sound", 0.5)[0][0] == "/error"
    assert "cannot name a sound" in client.error(address, "../state")
    client.do("/undo")
    assert client.get(address) == ""
    client.do("/redo")
    client.do("/scene/save", "mine")
    client.do("/patch/load", "wind/flute")
    watcher.expect(address, "")
    client.do("/scene/load", "mine")
    assert json.loads(client.get("/patch/json"))["pulsar"] == [{}, {}, {"envelope_sound": "envelopes/pluck"}]
    daemon.stop()
    assert start().client.get(address) == "envelopes/pluck"
    schema = json.loads(rumore("schema", "patch").stdout)
    assert schema["properties"]["atomic"]["properties"]["sound"]["type"] == "string"


def test_a_missing_sound_is_heard_once_it_appears_and_follows_its_file_without_a_click(daemon, client):
    client.do("/subscribe")
    client.send("/patch/json", json.dumps(PLAYER | {"atomic/sound": "mine/late"}))
    assert "no sound called 'mine/late'" in client.expect("/error", "/sounds")[2]
    client.do("/unsubscribe")
    assert client.get("/atomic/sound") == "mine/late" and await_sound(client, "mine/late", state="missing")
    client.do("/record/start", "take")
    client.do("/note/on", 60, 127)
    for frequency, seconds in ((150, 1), (250, 2)):
        client.let_play(0.3)
        put(daemon.data, "mine/late.wav", tone(frequency, seconds), subtype="FLOAT")
        await_sound(client, "mine/late", what=f"recording of {seconds} s")
    put(daemon.data, "mine/late.wav", b"half a download")
    daemon.logged("a sound stays as it was: .*late.wav: it is not a sound file")
    client.let_play(0.3)
    client.do("/record/stop")
    audio = soundfile.read(daemon.data / "recordings/take.wav")[0][:, 0]
    first = np.argmax(np.abs(audio) > 0.01) / 48000
    assert first > 0.25
    assert amplitude(span(audio, first + 0.05, first + 0.25), 150) == pytest.approx(0.25, abs=0.04)
    assert amplitude(audio[-9600:], 250) == pytest.approx(0.25, abs=0.04)
    assert click(audio) < 0.002


def test_a_recording_is_a_sound_and_the_listing_has_every_kind(daemon, client, render):
    client.do("/note/on", 69, 127)
    client.do("/record/start", "a take.flac")
    client.let_play(0.4)
    client.do("/record/stop")
    for name in ("b/Pad.WAV", "b/Pad.flac", "._Pad.wav", "notes.txt"):
        put(daemon.data, name, b"")
    *names, end = [reply[1] for reply in client.ask("/sounds")]
    assert end == "/sounds" and names == sorted(names) and "textures/bell" in names
    assert [name for name in names if not name.startswith(("cycles", "env", "tex", "wave"))] == [
        "b/Pad", "recordings/a take"]
    audio = render(PLAYER | {"atomic/sound": "recordings/a take"}, "0 /note/on 60 127\n", 0.3, data_dir=daemon.data)
    assert pitch(audio) == pytest.approx(440, abs=1)


def test_a_file_is_in_memory_once_and_the_budget_admits_another_when_there_is_room(start, sine):
    daemon = start("--patch", sine, "--sound-memory", 3)
    client = daemon.client
    for name in ("one.wav", "two.wav"):
        put(daemon.data, name, tone(100, 10))
    client.do("/part/2/setup/enabled", 1)
    client.do("/part/1/atomic/sound", "one")
    client.do("/part/2/atomic/sound", "one.wav")
    await_sound(client, "one.wav", state="ready")
    assert (report(client)["memory"], report(client)["budget"]) == (4 * 480000, 3 * MIB)
    client.do("/part/2/atomic/sound", "two")
    assert "needs 1.8 MiB, and 1.2 of the 3 MiB" in await_sound(client, "two", state="refused")["problem"]
    client.do("/part/1/atomic/sound", "")
    await_sound(client, "two", state="ready")
    put(daemon.data, "two.wav", tone(100, 12))
    await_sound(client, "two", what="recording of 12 s")
    client.do("/patch/load", "wind/flute")
    client.do("/part/2/patch/load", "wind/flute")
    until(lambda: report(client) == {"memory": 0, "budget": 3 * MIB, "sounds": []}, "the memory to be freed")


def test_a_long_file_holds_up_no_other_part_and_is_given_up_when_it_is_not_wanted(daemon, client):
    sparse_silence(daemon.data, "long.wav", 600, 192000)
    client.do("/part/2/setup/enabled", 1)
    client.send("/part/1/atomic/sound", "long")
    client.send("/part/2/patch/json", json.dumps(PLAYER | {"atomic/sound": "cycles/reed"}))
    client.send("/part/2/note/on", 60, 100)
    client.voices(1)
    await_sound(client, "cycles/reed", state="ready")
    assert {sound["name"]: sound["state"] for sound in report(client)["sounds"]}["long"] == "loading"
    client.do("/part/1/atomic/sound", "")
    until(lambda: report(client)["memory"] < 50 * MIB, "the load to be given up")
    client.do("/part/1/atomic/sound", "long")
    until(lambda: report(client)["memory"] > 100 * MIB, "the load to begin again")
    daemon.stop()
    assert "it is silent" not in daemon.log


def test_a_plain_sender_is_told_of_a_missing_sound(daemon, client):
    said = rumore("send", "--port", daemon.port, "/atomic/sound", "nowhere")
    assert "no sound called 'nowhere'" in said.stderr
    client.do("/patch/save", "needy")
    client.do("/zone/add")
    for message in [("/zone/1/patch/pulsar/2/sound", "nowhere"), ("/patch/load", "needy")]:
        (hint, ) = client.ask(*message)
        assert hint[:2] == ("/hint", message[0]) and "no sound called 'nowhere'" in hint[2]
    client.send("/sounds")
    for name in ("input", "", client.expect("/sounds")[1]):
        assert [each for each in client.ask("/atomic/sound", name) if each[0] == "/hint"] == []
