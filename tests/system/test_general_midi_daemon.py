"""The daemon as a General MIDI module, and what it borrows for a song or the demo."""
import json

import pytest
import soundfile

from daemon import until
from jack_takes import wait_for, wired
from measure import RATE, amplitude, hertz, span
from songs import BASS, GM, GS, GUITAR, KIT, MAP, PIANO, control, gs_drums, install_stand_ins, midi_file, note, program


@pytest.fixture
def saved(start, tmp_path):
    """The state file of someone who has used the first, the tenth and the last part, and the shared reverb."""
    install_stand_ins(tmp_path / "data")
    daemon = start()
    for message in [("/part/1/patch/load", "wind/flute"), ("/macro/1", 0.25), ("/part/10/setup/enabled", 1),
                    ("/part/16/setup/pan", 0.5), ("/master/reverb/decay", 9.0), ("/master/tempo", 77.0),
                    ("/master/volume", -1.0), ("/setlist", "one", "two")]:
        daemon.client.do(*message)
    daemon.stop()
    return daemon.data / "state.json"


def stamp(file):
    return file.stat().st_ino, file.read_bytes()


def send(client, events):
    client.do("/midi", *b"".join(message for _, message in events))


def patches(client, *parts):
    return [client.get(f"/part/{part}/patch/name") for part in parts]


def named(*programs):
    return [MAP[number].patch for number in programs]


def loudest(audio, start):
    return max((PIANO, GUITAR, BASS, KIT), key=lambda key: amplitude(span(audio, start, start + 0.15), hertz(key)))


def test_gm_follows_programs_and_resets_and_never_saves(start, saved):
    before = stamp(saved)
    daemon = start("--gm")
    client = daemon.client
    assert patches(client, 1, 10, 16) == named("0", "kit 0", "0") and client.get("/master/volume") == -1
    send(client, program(0, 1, 24) + gs_drums(0, 16) + control(0, 1, 91, 127))
    assert patches(client, 1, 16) == named("24", "kit 0") and client.get("/part/1/setup/reverb") == 1
    client.do("/part/2/patch/load", "wind/reed")
    client.do("/part/3/patch/load", "wind/reed")
    client.do("/part/3/setup/program_change", 0)
    send(client, [(0, GM)])
    assert patches(client, 1, 2, 16, 3) == named("0", "0", "0") + ["wind/reed"]
    assert client.get("/part/1/setup/reverb") == pytest.approx(40 / 127)
    client.do("/master/volume", -9.0)
    daemon.stop()
    assert stamp(saved) == before


def test_the_config_turns_it_on_and_flags_win(start, tmp_path):
    config = tmp_path / "config.json"
    config.write_text(json.dumps({"format": 2, "gm": True, "programs": [{"program": 24, "scene": "none"}]}))
    daemon = start("--config", config)
    send(daemon.client, program(0, 2, 24))
    assert patches(daemon.client, 2) == named("24")
    daemon.stop()
    assert not (daemon.data / "state.json").exists()
    for flags in (("--no-gm", ), ("--patch", "wind/reed")):
        daemon = start("--config", config, *flags)
        assert daemon.client.get("/part/10/setup/enabled") == 0
        daemon.stop()


def test_a_song_borrows_the_scene_and_gives_it_back(start, saved, tmp_path):
    before = stamp(saved)
    (tmp_path / "song.mid").write_bytes(midi_file(
        note(0, 1) + program(0, 1, 24) + note(0.5, 10) + program(1, 1, 32) + note(1, 1, length=0.6) +
        control(2, 1, 7, 0, 11, 0, 101, 0, 100, 0, 6, 12)))
    daemon = start("--play", tmp_path / "song.mid", "--record", tmp_path / "take.wav")
    daemon.logged("General MIDI is off")
    client = daemon.client
    assert [client.get(address) for address in (
        "/patch/name", "/macro/1", "/setup/volume", "/part/2/setup/enabled", "/master/tempo", "/setlist")] == [
        "wind/flute", 0.25, 0, 0, 77, "one"]
    client.do("/midi", 0x90, 90, 127)
    client.let_play(0.6)
    daemon.stop()
    assert stamp(saved) == before
    audio = soundfile.read(tmp_path / "take.wav")[0][:, 0]
    first = (abs(audio) > 0.001).argmax() / RATE
    assert [loudest(audio, first + time) for time in (0.05, 0.6, 1.3)] == [GUITAR, KIT, BASS]
    assert abs(audio[-RATE // 2:]).max() > 0.01, "the song's fade-out has stayed"


@pytest.mark.parametrize("ending", ["a quit", "a scene"])
def test_a_set_list_that_is_made_during_a_song_is_kept(start, saved, tmp_path, ending):
    (tmp_path / "song.mid").write_bytes(midi_file(note(0, 1) + note(0, 10) + note(600, 1)))
    daemon = start("--play", tmp_path / "song.mid")
    assert daemon.client.get("/setlist") == "one"
    daemon.client.do("/setlist", "three")
    if ending == "a scene":
        (daemon.data / "scenes").mkdir(exist_ok=True)
        (daemon.data / "scenes/three.json").write_text('{"parts": [{"setup/enabled": true}]}')
        daemon.client.do("/scene/next")
        daemon.logged("the song has stopped")
        assert daemon.client.get("/scene/name") == "three"
    daemon.stop()
    assert start().client.get("/setlist") == "three"


@pytest.mark.parametrize("flags", [("--no-gm", ), ("--patch", "wind/reed")])
def test_a_song_is_not_general_midi_if_the_flags_forbid_it(start, tmp_path, flags):
    (tmp_path / "song.mid").write_bytes(midi_file(note(0, 1) + note(0, 10)))
    assert start("--play", tmp_path / "song.mid", *flags).client.get("/part/10/setup/enabled") == 0


def test_live_notes_wait_for_their_programs_drums_and_resets(start, jack, tmp_path):
    install_stand_ins(tmp_path / "data")
    jack.start()
    wait_for(start("--gm", "--audio", "jack", "--midi", "jack", env=jack.env), audio="jack")
    events = program(0.1, 1, 24) + note(0.1, 1) + gs_drums(1, 1) + note(1, 1) + [(2, GS)] + note(2, 1)
    audio = wired(jack).take(3 * RATE, [(round(time * RATE), message.hex(" ")) for time, message in events],
                             freewheel=True)[0]
    assert [loudest(audio, time + 0.05) for time in (0.1, 1, 2)] == [GUITAR, KIT, PIANO]


def test_the_demo_leaves_the_state_alone(start, saved):
    before = stamp(saved)
    daemon = start("--demo")
    until(lambda: daemon.client.status()["voices"] > 0)
    assert daemon.client.get("/patch/name") == "wind/flute"
    daemon.stop()
    assert stamp(saved) == before


def test_what_is_edited_during_the_demo_is_saved_without_it(start, saved):
    expected = json.loads(saved.read_text().replace("0.25", "0.75"))
    daemon = start("--demo")
    until(lambda: daemon.client.status()["voices"] > 0)
    daemon.client.do("/macro/1", 0.75)
    daemon.stop()
    assert json.loads(saved.read_text()) == expected


def test_a_scene_that_is_loaded_ends_the_demo_and_stays(start):
    daemon = start()
    daemon.client.do("/part/16/setup/pan", 0.5)
    daemon.client.do("/scene/save", "mine")
    daemon.client.do("/part/16/setup/pan", -0.5)
    daemon.stop()
    daemon = start("--demo")
    until(lambda: daemon.client.status()["voices"] > 0)
    daemon.client.do("/scene/load", "mine")
    daemon.logged("the demo has stopped")
    daemon.client.voices(0)
    daemon.stop()
    assert start().client.get("/part/16/setup/pan") == 0.5
