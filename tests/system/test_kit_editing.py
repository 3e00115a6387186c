"""A running daemon edits, announces, saves and reloads kits."""
import json
from typing import Any

import jsonschema
import pytest

from daemon import Client, Daemon, until
from kit_support import TONE, kit, pad
from program import rumore

KICK = {"name": "Kick", "cloud": {"level": 0.5}}


def write(daemon: Daemon, name: str, contents: Any) -> None:
    file = daemon.data / f"patches/{name}.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.with_suffix(".new").write_text(json.dumps(contents))
    file.with_suffix(".new").rename(file)


def zones(client: Client, part: int = 1) -> list[dict[str, Any]]:
    return json.loads(client.get(f"/part/{part}/patch/json")).get("zone", [])


def listing(client: Client, *message: Any) -> list[tuple]:
    *replies, end = client.ask(*message)
    assert end == ("/end", message[0], len(replies))
    return replies


@pytest.fixture
def daemon(start):
    """Part 1 plays the kit "three" from the data folder."""
    daemon = start()
    write(daemon, "mine/kick", KICK)
    write(daemon, "three", kit(pad(36, 48, patch="mine/kick"), pad(38, 50), pad(42, 90, choke=1)))
    daemon.client.do("/patch/load", "three")
    return daemon


def test_a_kit_is_built_asked_and_listed_over_osc(daemon, client):
    client.do("/part/2/zone/add")
    for press in (1.0, 0.0):
        client.do("/part/2/zone/add", press)
    client.do("/select", 2)
    client.send("/zone/add", "mine/kick")
    client.send("/zone/3/keys", 36)  # it waits for the load
    client.do("/zone/1/remove")
    for message in [("keys", 40, 50), ("velocities/1", 64), ("key", 60), ("level", 9), ("pan", -0.5), ("choke", 2),
                    ("one_shot", "on"), ("name", "Snare é"), ("patch/cloud/wave", "sine"),
                    ("patch/atomic/sound", "input")]:
        client.do("/zone/1/" + message[0], *message[1:])
    first = {"name": "Snare é", "keys": [40, 50], "velocities": [64, 127], "key": 60, "level": 4, "pan": -0.5,
             "choke": 2, "one_shot": True}
    assert zones(client, 2) == [first | {"patch": {"cloud": {"wave": "sine"}, "atomic": {"sound": "input"}}},
                                {"name": "mine/kick", "keys": [36, 36], "patch": KICK}]
    assert [json.loads(text) for _, text in listing(client, "/zones")] == [
        {"zone": 1} | first,
        {"zone": 2, "name": "mine/kick", "keys": [36, 36], "velocities": [0, 127], "key": -1, "level": 1, "pan": 0,
         "choke": 0, "one_shot": False}]
    assert client.ask("/zone/1/keys") == [("/zone/1/keys", 40, 50)]
    assert [client.get(address) for address in (
        "/zone/count", "/part/1/zone/count", "/zone/1/patch/cloud/wave", "/zone/1/patch/atomic/sound",
        "/norm/zone/1/pan")] == [2, 3, "sine", "input", 0.25]

    client.do("/zone/1/keys/1", 70)
    client.do("/zone/1/load", "mine/kick")
    assert zones(client, 2)[0] == first | {"name": "mine/kick", "keys": [70, 70], "patch": KICK}
    client.do("/zone/2/patch/json", '{"wind": {"level": 1}}')
    assert json.loads(client.get("/zone/2/patch/json")) == {"format": 1, "wind": {"level": 1}}

    client.do("/part/*/zone/[2-9]/patch/env/{1,2}/decay", 0.5)
    assert client.ask("/part/1/zone/*/patch/env/2/decay") == [
        (f"/part/1/zone/{number}/patch/env/2/decay", pytest.approx(value))
        for number, value in [(1, 0.1), (2, 0.5), (3, 0.5)]]
    client.do("//pan", 1)
    assert client.get("/zone/1/pan") == -0.5

    whole = {address: value for address, value, *_ in listing(client, "/dump")}
    assert (whole["/part/1/zone/count"], whole["/part/1/zone/3/choke"], whole["/part/1/zone/1/name"],
            whole["/part/1/zone/1/patch/cloud/level"]) == (3, 1, "mine/kick", 0.5)
    assert "/part/1/zone/1/patch/wind/level" not in whole
    one = dict(listing(client, "/dump", "/zone/2"))
    assert one["/zone/2/patch/cloud/level"] == 0 and all(address.startswith("/zone/2/") for address in one)


def test_mistakes_are_explained_and_change_nothing(daemon, client):
    before = zones(client)
    for message, words in [(("/zone/4/level", 1), "part 1 has 3 zones"), (("/zone/4/remove", ), "no zone 4"),
                           (("/part/2/zone/1/patch/cloud/level", ), "/zone/add"), (("/zone/65/pan", 0), "1 to 64"),
                           (("/zone/0/remove", ), "1 to 64"), (("/zone/2/levle", 1), "/level"),
                           (("/zone/1/load", "three"), "kits do not nest"), (("/zone/add", "nothing"), "no patch"),
                           (("/zone/1/load", "../x"), "cannot name"), (("/zone/1/keys", 50, 40), "lowest comes first"),
                           (("/zone/1/name", "x" * 201), "200 bytes"), (("/zone/[7-9]/pan", 0), "matches no"),
                           (("/zone/1/patch/atomic/sound", "../x"), "cannot name"),
                           (("/zone/3/load", ), "expected /zone/N/load name"), (("/part/*/zone/*//*", 0), "more than")]:
        assert words in client.error(*message), message
    assert zones(client) == before
    for _ in range(61):
        client.send("/zone/add")
    assert client.get("/zone/count") == 64
    assert "up to 64" in client.error("/zone/add")


def test_subscribers_follow_edits_loads_and_renumbering(daemon, client):
    panel = Client(daemon.port)
    panel.do("/subscribe")
    client.do("/zone/2/level", 0.5)
    panel.expect("/part/1/zone/2/level", 0.5)
    client.do("/zone/3/patch/wind/level", 0.25)
    panel.expect("/part/1/zone/3/patch/wind/level", 0.25)
    client.do("/zone/1/remove")
    for message in [("count", 2), ("1/keys/1", 38), ("1/level", 0.5), ("1/name", ""), ("2/patch/wind/level", 0.25)]:
        panel.expect("/part/1/zone/" + message[0], message[1])
    panel.heard.clear()
    client.do("/patch/load", "three")
    for message in [("count", 3), ("1/name", "mine/kick"), ("3/choke", 1), ("2/patch/wind/level", 0)]:
        panel.expect("/part/1/zone/" + message[0], message[1])


def test_a_knob_is_learned_to_a_zone_and_rests_while_the_zone_is_gone(daemon, client):
    client.do("/midi/learn", "/zone/3/pan")
    client.do("/midi", 176, 20, 127)
    assert client.get("/zone/3/pan") == 1
    client.do("/zone/3/remove")
    client.do("/midi", 176, 20, 0)
    assert [zone.get("pan") for zone in zones(client)] == [None, None]


def test_zone_edits_are_undone_step_by_step_under_a_held_note(daemon, client):
    client.do("/note/on", 38, 100)
    client.voices(1)
    states = [zones(client)]
    for step in [[("/zone/1/level", value / 8) for value in range(8)], [("/zone/3/level", 2)],
                 [("/zone/3/keys/1", 60)], [("/zone/add", )], [("/zone/4/load", "mine/kick")], [("/zone/1/remove", )],
                 [("/zone/1/name", "x")], [("/zone/2/patch/env/1/decay", 1)],
                 [("/zone/2/patch/atomic/sound", "input")]]:
        for message in step:
            client.send(*message)
        states.append(zones(client))
    assert client.get("/patch/modified") == 1
    for state in states[-2::-1]:
        client.do("/undo")
        assert zones(client) == state
    assert client.get("/patch/modified") == 0
    for state in states[1:]:
        client.do("/redo")
        assert zones(client) == state
    client.let_play(0.1)
    assert client.status()["voices"] == 1


def test_a_kit_is_saved_and_outlasts_the_patch_that_it_named(start, daemon, client):
    client.do("/zone/2/pan", 0.5)
    wanted = zones(client)
    client.do("/patch/save", "mine")
    client.do("/scene/save", "set")
    client.ask("/scenes")
    (daemon.data / "patches/mine/kick.json").unlink()
    daemon.stop()
    client = start().client
    assert zones(client) == wanted
    assert "zone/1: patch: there is no patch called 'mine/kick'" in client.error("/patch/load", "three")
    for address, name in [("/patch/load", "mine"), ("/scene/load", "set")]:
        client.do("/zone/1/remove")
        client.do(address, name)
        assert zones(client) == wanted


def test_an_edit_of_the_file_finds_its_zones_and_keeps_the_player_s_own(daemon, client):
    client.do("/zone/1/remove")
    client.do("/zone/1/level", 0.5)
    client.do("/note/on", 38, 100)
    client.do("/zone/add")
    write(daemon, "three", kit(pad(35, 40), pad(36, 48, patch="mine/kick", pan=1), pad(38, 50, pan=-1), pad(44, 91)))
    until(lambda: client.get("/zone/count") == 4)
    assert [{key: value for key, value in zone.items() if key != "patch"} for zone in zones(client)] == [
        pad(35, 40), pad(38, 50, level=0.5, pan=-1), pad(44, 91), {}]
    client.let_play(0.1)
    assert client.status()["voices"] == 1


def test_a_scene_beyond_a_mebibyte_is_read_back(start, tmp_path):
    wordy = TONE | {"description": "x" * 16300}
    big = tmp_path / "big.json"
    big.write_text(json.dumps(kit(*[{"patch": wordy}] * 64), indent=1))
    assert big.stat().st_size > 2**20
    daemon = start("--patch", big)
    for message in [("/scene/save", "set"), ("/zone/1/remove", ), ("/scene/load", "set")]:
        daemon.client.do(*message)
    assert "ask over TCP" in daemon.client.error("/patch/json")
    daemon.stop()
    assert (daemon.data / "state.json").stat().st_size > 2**20
    assert start().client.get("/zone/count") == 64


def test_check_names_the_zone_and_the_cause(tmp_path):
    (tmp_path / "patches").mkdir()
    (tmp_path / "patches/loop.json").write_text('{"zone": [{"patch": "loop"}]}')
    cases = {"ok (kit of 1 zone)": [{"patch": "wind/flute", "keys": "36", "one_shot": "yes"}],
             "zone/2: keys: the lowest comes first": [{}, {"keys": [50, 40]}],
             "zone/1: keys: expected a whole number from 0 to 127": [{"keys": [0, 128]}],
             "did you mean 'one_shot'": [{"oneshot": True}],
             "zone/1: level: 5 is out of range": [{"level": 5}],
             "zone/1: patch: unknown key 'cloud/levle'": [{"patch": {"cloud": {"levle": 1}}}],
             "zone/1: patch: loop: this is a kit": [{"patch": "loop"}],
             "zone/1: patch: this is a kit": [{"patch": {"zone": [{}]}}],
             "cannot name a patch": [{"patch": "../loop"}],
             "zone: expected a list": {"keys": 1},
             "up to 64 zones": [{}] * 65}
    files = [tmp_path / f"{number}.json" for number in range(len(cases))]
    for file, zone in zip(files, cases.values()):
        file.write_text(json.dumps({"zone": zone}))
    result = rumore("check", *files, "--data-dir", tmp_path, status=1)
    for file, words in zip(files, cases):
        assert words in next(line for line in (result.stdout + result.stderr).splitlines() if str(file) in line)


def test_check_warns_of_a_source_that_a_kit_leaves_silent(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(kit({}, **{"wind/level": 1})))
    assert "wind/level: a kit's own sources are silent" in rumore("check", tmp_path / "a.json").stderr


def test_the_schema_takes_a_kit_and_finds_its_mistakes():
    validator = jsonschema.Draft202012Validator(json.loads(rumore("schema", "patch").stdout))
    assert validator.is_valid({"zone": [pad(36, 48, patch="mine/kick"), {"patch": KICK, "one_shot": True}]})
    for wrong in [{"keys": [0, 128]}, {"oneshot": True}, {"patch": {"cloud": {"level": 9}}}, {"patch": {"zone": []}}]:
        assert not validator.is_valid({"zone": [wrong]})
