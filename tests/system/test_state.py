"""Saving, loading, and what survives."""
import json
import os
import random
import shutil
import signal
import subprocess
import time

import pytest
import soundfile

from daemon import bundle, packet, udp, until
from program import ROOT, SINE, rumore

RELEASED = ROOT / "tests/system/released"


def put(daemon, name, text):
    file = daemon.data / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text)
    return file


def edit_everything(daemon):
    put(daemon, "tunings/fifths.scl", "x\n2\n3/2\n2/1\n")
    put(daemon, "tunings/map.kbm", "2\n0\n127\n60\n60\n260\n2\n0\nx\n")
    for message in [("/cloud/spread", 0.3), ("/part/5/setup/enabled", 1), ("/part/5/setup/key_low", 40),
                    ("/part/5/mod/7/target", "wind/saw/taper"), ("/part/5/steps/2/value/9", -0.5),
                    ("/master/volume", -7.5), ("/tuning/scl", "fifths"), ("/tuning/kbm", "map"),
                    ("/tuning/reference", 442), ("/midi", 0xF0, 0x7F, 0, 8, 2, 0, 1, 9, 9, 64, 0, 0xF7),
                    ("/midi/learn", "/part/5/macro/2", "pickup", 0.25, 0.75), ("/midi", 0xB3, 50, 0)]:
        daemon.client.do(*message)


def snapshot(daemon, name):
    daemon.client.do("/scene/save", name)
    return json.loads((daemon.data / f"scenes/{name}.json").read_text())


def test_a_saved_patch_comes_back_whole_and_hides_the_factory_s(daemon, client):
    client.do("/patch/json",
              json.dumps({"author": "Zoë \"<b>\" 🎹", "tags": ["a"], "macro_names": ["x"], "cloud": {"spread": 0.1}}))
    client.do("/pulsar/3/pattern/4", 0)
    before = json.loads(client.get("/patch/json"))
    for name, title in (("mine/été 1", "été 1"), ("cloud/first-light", "first-light")):
        client.do("/patch/save", name)
        assert client.get("/patch/name") == name
        client.do("/patch/json", "{}")
        client.do("/patch/load", name)
        assert json.loads(client.get("/patch/json")) == before | {"name": title}
    saved = json.loads((daemon.data / "patches/mine/été 1.json").read_text())
    assert saved["cloud"] == {"spread": 0.1} and saved["pulsar"] == [{}, {}, {"pattern": [True, True, True, False]}]
    assert client.ask("/patches").count(("/patches", "mine/été 1")) == 1


def test_a_scene_comes_back_whole(daemon, client):
    plain = snapshot(daemon, "plain")
    edit_everything(daemon)
    edited = snapshot(daemon, "edited")
    assert edited["tuning"]["keys"] == {"9": 9.5} and edited["midi_map"][0]["channel"] == 4
    for name, expected in (("plain", plain), ("edited", edited)):
        client.do("/scene/load", name)
        assert snapshot(daemon, "again") == expected
    assert client.ask("/scenes") == [("/scenes", "again"), ("/scenes", "edited"), ("/scenes", "plain"),
                                     ("/end", "/scenes", 3)]


def test_tunings_and_learned_controls_are_listed_and_forgotten(daemon, client):
    edit_everything(daemon)
    assert (client.get("/tuning/scl"), client.get("/tuning/kbm")) == ("fifths", "map")
    assert client.ask("/midi/map")[0] == ("/midi/map", "/part/5/macro/2", "cc", 4, 50, "pickup", 0.25, 0.75)
    client.do("/tuning/reset")
    client.do("/midi/forget", "/part/5/macro/2")
    assert not {"tuning", "midi_map"} & set(snapshot(daemon, "plain"))


def test_files_of_format_1_open_whole(start, tmp_path):
    (tmp_path / "data/scenes").mkdir(parents=True)
    shutil.copy(RELEASED / "scene-1.json", tmp_path / "data/state.json")
    daemon = start("--config", RELEASED / "config-1.json")
    assert snapshot(daemon, "again") == json.loads((RELEASED / "scene-1.json").read_text())
    assert daemon.client.status()["max_voices"] == 20


def test_a_kill_and_a_restart_bring_everything_back(start):
    daemon = start()
    edit_everything(daemon)
    before = snapshot(daemon, "before")
    state = daemon.data / "state.json"
    expected = before | {"format": 2, "stage": {"scene": "before"}}
    until(lambda: state.exists() and json.loads(state.read_text()) == expected, "the state to be saved")
    daemon.kill()
    shutil.rmtree(daemon.data / "tunings")
    assert snapshot(start(), "after") == before


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_it_saves_on_exit_and_never_while_idle(start, number):
    daemon = start()
    daemon.client.do("/macro/1", 0.5)
    daemon.stop(number)
    stamp = (daemon.data / "state.json").stat().st_ino
    again = start()
    again.client.do("/note/play", 60, 100, 0.1)
    assert again.client.get("/macro/1") == 0.5
    again.stop(number)
    assert (daemon.data / "state.json").stat().st_ino == stamp


def test_flags_win_over_the_state_and_it_over_the_config(start, sine, tmp_path):
    config = tmp_path / "home/rumore/rumore.json"
    config.parent.mkdir(parents=True)
    config.write_text(json.dumps({"patch": str(sine), "voices": 7, "rate": 44100}))
    daemon = start("--rate", 96000)
    assert [daemon.client.status()[key] for key in ("patch", "max_voices", "rate")] == ["sine", 7, 96000]
    daemon.client.do("/patch/load", "cloud/first-light")
    daemon.stop()
    daemon = start()
    assert daemon.client.get("/patch/name") == "cloud/first-light"
    daemon.stop()
    for flags, program_change in [(("--patch", sine), 0), ((), 1)]:
        daemon = start(*flags)
        assert daemon.client.get("/patch/name") == "sine"
        assert daemon.client.get("/setup/program_change") == program_change
        daemon.stop()


def test_a_second_daemon_leaves_the_first_one_s_state_and_recording_alone(start, tmp_path):
    first = start("--record", tmp_path / "take.wav")
    first.client.do("/macro/1", 0.5)
    second = start("--record", tmp_path / "take.wav")
    second.client.do("/macro/1", 1)
    assert "another daemon" in second.log and second.client.status()["recording"].endswith("take-2.wav")
    first.stop()
    second.stop()
    assert start().client.get("/macro/1") == 0.5


def test_programs_come_from_a_table_that_new_files_do_not_shift(start, tmp_path):
    config = tmp_path / "config.json"
    config.write_text(
        json.dumps({"programs": [{"program": 3, "patch": "b"}, {"bank": 130, "program": 3, "patch": "c"}]}))
    daemon = start("--config", config)
    for name in "abc":
        put(daemon, f"patches/{name}.json", "{}")
    for data, name in [((0xC0, 3), "b"), ((0xC0, 4), "b"), ((0xB0, 0, 1, 32, 2, 0xC0, 3), "c")]:
        daemon.client.do("/midi", *data)
        assert daemon.client.get("/patch/name") == name
    config.write_text(json.dumps({"programs": [{"bank": 130, "program": 3, "patch": "a"}]}))
    daemon.process.send_signal(signal.SIGHUP)
    daemon.logged("reloaded")
    daemon.client.do("/midi", 0xC0, 3, 0xB0, 21, 127)
    assert (daemon.client.get("/patch/name"), daemon.client.get("/macro/1")) == ("a", 1)


def test_an_edited_file_is_heard_on_held_notes_and_a_broken_edit_is_reported(daemon, client, sine):
    client.do("/subscribe")
    client.do("/note/on", 69, 127)
    sine.write_text("{ broken")
    assert "line 1" in client.expect("/error")[2]
    assert client.get("/cloud/level") == 0.5
    replacement = sine.with_suffix(".new")
    replacement.write_text(json.dumps(SINE | {"cloud/level": 0}))
    replacement.rename(sine)
    client.expect("/part/1/cloud/level", 0)
    client.heard.clear()
    until(lambda: any(each[0] == "/meter" and each[1] < 1e-4 for each in client.listen()))
    client.voices(1)


@pytest.mark.parametrize(
    "address",
    ["/patch/load", "/patch/save", "/scene/load", "/scene/save", "/tuning/scl", "/tuning/kbm", "/record/start",
     "/patch/delete", "/scene/restore", "/patch/info"])
def test_no_name_reaches_outside_the_data_folder(daemon, client, tmp_path, address):
    outside = tmp_path / "outside"
    outside.mkdir()
    for shelf, ending in [("patches", "json"), ("scenes", "json"), ("tunings", "scl"), ("tunings", "kbm"),
                          ("recordings", "wav")]:
        (outside / f"x.{ending}").write_text("secret")
        (daemon.data / shelf).mkdir(exist_ok=True)
        (daemon.data / shelf / f"link.{ending}").symlink_to(outside / f"x.{ending}")
        (daemon.data / shelf / f"dangling.{ending}").symlink_to(outside / "new")
        if ending != "kbm":
            (daemon.data / shelf / "folder").symlink_to(outside)
    for name in ("../../outside/x", str(outside / "x"), "a/../../../outside/x", "link", "dangling", "folder/x",
                 "folder/new/y", "a\nb", ""):
        reason = client.error(address, name)
        assert "outside the data folder" in reason or "cannot name" in reason
    assert {file.read_text() for file in outside.iterdir()} == {"secret"} and len(list(outside.iterdir())) == 4
    assert not [reply for reply in client.ask("/patches") if reply[1] in ("link", "folder/x")]


def test_a_damaged_state_file_is_set_aside(start, tmp_path):
    (tmp_path / "data").mkdir()
    for text in ('{"parts": [', '{"format": 3, "parts": []}'):
        (tmp_path / "data/state.json").write_text(text)
        daemon = start()
        assert daemon.client.get("/patch/name") == "cloud/first-light" and "is kept as" in daemon.log
        daemon.stop()
    assert sorted(file.read_text()
                  for file in (tmp_path / "data").iterdir()) == ['{"format": 3, "parts": []}', '{"parts": [']


@pytest.fixture
def small_disk(tmp_path):
    (tmp_path / "data").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=128k", "small", tmp_path / "data"],
                      capture_output=True).returncode:
        pytest.skip("mounting needs root")
    yield tmp_path / "data"
    subprocess.run(["umount", "-l", tmp_path / "data"], check=True)


def test_a_full_disk_loses_no_file_and_the_sound_goes_on(small_disk, start):
    daemon = start()
    client = daemon.client
    client.do("/patch/save", "mine")
    before = (small_disk / "patches/mine.json").read_text()
    client.do("/record/start", "take")
    daemon.logged("the recording has stopped")
    client.do("/cloud/spread", 0.9)
    assert "No space left" in client.error("/patch/save", "mine")
    assert os.listdir(small_disk / "patches") == ["mine.json"]
    assert (small_disk / "patches/mine.json").read_text() == before
    assert soundfile.info(small_disk / "recordings/take.wav").frames > 0
    client.do("/note/on", 60, 100)
    client.voices(1)
    (small_disk / "recordings/take.wav").unlink()
    client.do("/patch/save", "mine")


def test_a_read_only_folder_gives_one_warning_and_saves_fail(small_disk, start):
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    daemon = start()
    daemon.client.do("/macro/1", 1)
    assert "Read-only" in daemon.client.error("/patch/save", "mine")
    daemon.stop()
    assert len([line for line in daemon.log.splitlines() if "warning" in line and "/patch/save" not in line]) == 1


def test_kills_while_saving_leave_whole_files(start):
    """RUMORE_KILLS sets how many."""
    chance = random.Random(1)
    for _ in range(int(os.environ.get("RUMORE_KILLS", 5))):
        daemon = start()
        daemon.client.do("/patch/save", "p")
        daemon.client.do("/scene/save", "s")
        saves = packet("/patch/save", "p"), packet("/scene/save", "s")
        with udp(daemon.port) as raw:
            raw.send(bundle(*[each for step in range(100) for each in (packet("/macro/1", step / 100), *saves)]))
        time.sleep(chance.uniform(0, 0.03))
        daemon.process.terminate()  # so that it is writing its state too
        time.sleep(chance.uniform(0, 0.09))
        daemon.kill()
        daemon.process.returncode = -signal.SIGKILL
        assert "patch" in rumore("check", *daemon.data.rglob("*.json")).stdout
    start().stop()
    assert not list(daemon.data.rglob(".*"))


def test_a_recording_cut_off_by_a_kill_opens(daemon, client):
    client.do("/note/on", 69, 127)
    client.do("/record/start", "take")
    file = daemon.data / "recordings/take.wav"
    until(lambda: file.stat().st_size > 100000)
    daemon.kill()
    assert soundfile.read(file)[0].max() > 0.1


def test_a_song_s_fade_out_does_not_silence_the_next_start(start):
    daemon = start()
    for message in [("/setup/channel", 1), ("/setup/volume", -6), ("/midi", 0xB0, 7, 0, 10, 0), ("/macro/1", 1)]:
        daemon.client.do(*message)
    assert (daemon.client.get("/setup/volume"), daemon.client.get("/setup/pan")) == (-60, -1)
    daemon.stop()
    client = start().client
    assert [client.get(address) for address in ("/setup/volume", "/setup/pan", "/macro/1")] == [-6, 0, 1]


@pytest.mark.parametrize("midi, words", [({"lower_zone": {"members": 16}}, "lower_zone: members"),
                                         ({"lower_zone": {"members": 8}, "upper_zone": {"members": 7}}, "overlap"),
                                         ({"bend_ranges": {"17": 2}}, "17"), ({"bend_ranges": {"1": -2}}, "range"),
                                         ({"lower_zon": {}}, "lower_zone"), ([], "midi")])
def test_a_scene_with_impossible_zones_or_bend_ranges_is_refused(tmp_path, midi, words):
    (tmp_path / "scene.json").write_text(json.dumps({"format": 2, "parts": [], "midi": midi}))
    result = rumore("check", tmp_path / "scene.json", status=1)
    assert words in result.stdout + result.stderr
