"""Set lists, and buttons that call scenes."""
import json

import pytest
import soundfile

from daemon import Client, bundle, packet, udp, until
from measure import pitch
from program import SINE, rumore


def put_scene(folder, name, tempo, **more):
    file = folder / f"data/scenes/{name}.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    scene = {"parts": [{"setup/enabled": True, "patch": SINE}], "master": {"tempo": tempo, "volume": -1}} | more
    file.with_suffix(".new").write_text(json.dumps(scene))
    file.with_suffix(".new").rename(file)


@pytest.fixture
def daemon(start, tmp_path):
    for name, tempo in (("a", 61), ("b", 62), ("my song", 63)):
        put_scene(tmp_path, name, tempo)
    (tmp_path / "config.json").write_text(json.dumps(
        {"programs": [{"program": 1, "scene": "b"}, {"program": 2, "patch": "wind/flute"}]}))
    return start("--config", tmp_path / "config.json")


def visit(client, *moves):
    """The scene after each message."""
    names = []
    for move in moves:
        client.do(*move) if isinstance(move, tuple) else client.do(f"/scene/{move}")
        names.append(client.get("/scene/name"))
    return names


def test_next_and_previous_follow_the_names_and_keep_the_master_volume(client):
    client.do("/master/volume", -9)
    assert visit(client, "previous", "next", "next", "previous") == ["my song", "a", "b", "a"]
    assert (client.get("/master/tempo"), client.get("/master/volume")) == (61, -9)
    assert visit(client, ("/scene/load", "b"), ("/undo", ), ("/redo", )) == ["b", "a", "b"]
    assert client.get("/master/volume") == -1


def test_a_set_list_may_repeat_a_scene_lack_one_and_be_left(start, daemon, client, tmp_path):
    watcher = Client(daemon.port)
    watcher.do("/subscribe")
    assert client.ask("/setlist") == [("/setlist", "")]
    client.do("/setlist", "b", "a", "b", "gone", "a")
    assert "'gone'" in daemon.logged("the set list has .*")[0]
    assert visit(client, "next", "next", ("/scene/load", "my song"), "next") == ["b", "a", "my song", "b"]
    for message in [("/scene/name", "b"), ("/setlist/position", 3), ("/setlist", "b", "a", "b", "gone", "a")]:
        watcher.expect(*message)
    assert visit(client, "next", ("/undo", ), "previous") == ["a", "b", "a"]
    assert "gone" in watcher.expect("/error", "/scene/next")[2]
    # What was read ahead gives way to a newer file.
    client.let_play(0.3)
    put_scene(tmp_path, "b", 99)
    client.do("/scene/next")
    assert client.get("/master/tempo") == 99
    client.do("/scene/save", "b")
    assert "stage" not in json.loads((daemon.data / "scenes/b.json").read_text())
    daemon.stop()
    assert "scene" in rumore("check", daemon.data / "state.json").stdout
    client = start().client
    assert (client.get("/scene/name"), client.get("/setlist/position")) == ("b", 3)
    client.do("/setlist", "gone")
    assert "no scene can be loaded" in client.error("/scene/next")
    client.do("/setlist", "")
    assert visit(client, "next") == ["my song"]


def test_the_next_scene_and_its_sounds_are_ready_ahead_and_play_as_saved(daemon, client, tmp_path):
    def sounds():
        return [each["name"] for each in json.loads(client.get("/sounds/status"))["sounds"]]

    for name, octave in (("a", 1), ("b", -1)):
        zone = {"keys": [69, 69], "patch": SINE | {"cloud/octave": octave, "atomic/sound": f"for {name}"}}
        put_scene(tmp_path, name, 60, parts=[{"setup/enabled": True, "patch": {"zone": [zone]}}])
    client.do("/setlist", "a", "my song", "my song", "b")
    until(lambda: sorted(sounds()) == ["for a", "for b"], "both neighbours' sounds")
    for move, hertz in (("next", 880), ("previous", 220)):
        client.let_play(0.3)
        for message in [(f"/scene/{move}", ), ("/record/start", move), ("/note/on", 69, 127)]:
            client.do(*message)
        client.let_play(0.3)
        for message in ("/record/stop", "/panic"):
            client.do(message)
        audio = soundfile.read(daemon.data / f"recordings/{move}.wav")[0][-8192:, 0]
        assert pitch(audio) == pytest.approx(hertz, rel=0.002)
    client.do("/setlist", "")
    until(lambda: sounds() == ["for b"], "the other's sound to be freed")


def test_saves_that_overlap_leave_the_last_name(daemon, client):
    with udp(daemon.port) as raw:
        raw.send(bundle(packet("/scene/save", "x"), packet("/scene/save", "y"), packet("/scene/name")))
        assert raw.recv(100) == packet("/scene/name", "y")


def test_buttons_call_scenes_and_outlast_them_and_a_restart(start, daemon, client):
    buttons = {"/scene/next": (0xB0, 80, 127, 80, 0), "/scene/load my song": (0x99, 36, 90, 36, 0),
               "/scene/previous": (0xC3, 2), "/undo": (0xB0, 99, 1, 98, 1, 6, 127)}
    for message, press in buttons.items():
        client.do("/midi/learn", message)
        client.do("/midi", *press)
    expected = [("/scene/next", "cc", 1, 80), ('/scene/load "my song"', "note", 10, 36),
                ("/scene/previous", "program", 4, 2), ("/undo", "nrpn", 1, 129)]
    daemon.stop()
    client = start().client
    assert [reply[1:5] for reply in client.ask("/midi/map")[:-1]] == expected
    switch, pad, program, undo = (("/midi", *press) for press in buttons.values())
    assert visit(client, switch, switch, pad, program, program, undo) == ["a", "b", "my song", "b", "a", "b"]
    client.do("/midi", 0x99, 36, 90, 37, 90, 0x90, 36, 90)
    client.let_play(0.05)
    assert client.status()["voices"] == 2
    client.do("/midi/learn", "/scene/save in C# minor")
    assert visit(client, ("/midi", 0xC0, 7)) == ["in C# minor"]
    client.do("/scene/load", "my song")
    client.do("/midi/forget", "/scene/load my song")
    assert visit(client, "next", pad) == ["a", "a"]


def test_a_panic_button_from_an_old_scene_stays_and_the_stage_s_controls_win(client, tmp_path):
    def control(address, number):
        return {"address": address, "channel": 1, "cc": number, "mode": "absolute", "min": 0, "max": 1}

    put_scene(tmp_path, "a", 61, midi_map=[control("/panic", 80)])
    put_scene(tmp_path, "b", 62, midi_map=[control("/part/1/macro/1", 80), control("/midi 176 81 127", 81)])
    visit(client, "next", "next", ("/drone/on", 1), ("/midi", 0xB0, 80, 127))
    assert (client.get("/drone/on"), client.get("/macro/1")) == (0, 0)
    assert "press itself" in client.error("/midi", 0xB0, 81, 127)


def test_any_message_can_be_learned_and_backing_out_changes_nothing(daemon, client):
    client.do("/select", 2)
    for key, message in enumerate(["/cloud/wave sine", "/patch/load wind/flute", "/macro/* 0.5", "/record/start"]):
        client.do("/midi/learn", message)
        client.do("/midi", 0x90, key, 1)
    client.do("/midi", 0x90, 0, 1)
    assert [client.get(address) for address in ("/patch/name", "/cloud/wave", "/macro/8", "/part/1/macro/8")] == [
        "wind/flute", "sine", 0.5, 0]
    assert client.status()["recording"]
    before = client.ask("/midi/map")
    client.do("/midi/learn", "/record/start")
    client.do("/midi/learn/cancel")
    client.do("/midi", 0xB0, 50, 127, 0x90, 60, 100)
    # A knob is wanted for a parameter, so keys go on playing meanwhile.
    client.do("/midi/learn", "/macro/1")
    client.do("/midi", 0x90, 64, 100)
    client.voices(2)
    assert client.ask("/midi/map") == before
    for message, words in [("/scene/load", "whole message"), ("/scene/lode a", "/scene/load"), ("/bend", "value"),
                           ("/cloud/wave soft", "sine"), ("/note/play 60", "velocity"), ("/midi 144 0 1", "itself"),
                           ('/scene/load "a', "quote")]:
        assert words in client.error("/midi/learn", message)


def test_a_program_calls_a_scene_once_whichever_parts_listen(client, tmp_path):
    for message in [("/part/2/setup/enabled", 1), ("/part/[12]/setup/channel", 5)]:
        client.do(*message)
    assert visit(client, ("/midi", 0xC0, 1), ("/undo", ), ("/midi", 0xC4, 1), ("/undo", )) == ["b", "", "b", ""]
    client.do("/midi", 0xC4, 2)
    assert client.get("/part/2/patch/name") == "wind/flute"
    (tmp_path / "config.json").write_text(json.dumps({"programs": [{"program": 1, "scene": "b", "patch": "c"}]}))
    assert "either a patch or a scene" in rumore("check", tmp_path / "config.json", status=1).stderr


def test_a_live_pad_and_program_change_call_scenes(start, daemon, jack, tmp_path):
    daemon.stop()
    jack.start()
    client = start("--midi", "jack", "--config", tmp_path / "config.json", env=jack.env).client
    host = jack.host()
    host.plug_surface("surface", False)
    until(lambda: host.peers("surface:knobs"), "the surface to be attached")

    def press(*messages, scene):
        host.move(*messages)
        until(lambda: client.get("/scene/name") == scene, scene)
        host.let_run(8)
        assert client.get("/scene/name") == scene

    for message, control, scene in [("/scene/next", [0xC0, 9], "a"), ("/scene/previous", [0x99, 36, 90], "my song")]:
        client.do("/midi/learn", message)
        host.let_run(4)
        press(control, scene=scene)
    press([0xC0, 1], scene="b")
    # The button comes while the part is loading a patch, and must still count once.
    press([0xC0, 2], [0xC0, 9], [0x90, 60, 100], scene="my song")
    press([0x99, 36, 90], scene="b")
    assert client.status()["voices"] == 1
