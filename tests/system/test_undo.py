"""Undo and redo, from any client."""
import json
import random
import time

import pytest

from daemon import Client, bundle, packet, udp
from program import rumore

PAUSE = 0.8  # seconds; it ends a sweep


def steps(client):
    (reply, ) = [each for each in client.ask("/history") if each[0] == "/history"][-1:]
    return reply[1:]


def test_a_load_is_undone_with_the_edits_that_it_dropped_and_by_any_client(daemon, client, sine):
    assert steps(client) == (0, 0, "", "") and "nothing to undo" in client.error("/undo")
    other = Client(daemon.port)
    other.do("/subscribe")
    steps(other)
    client.do("/cloud/spread", 0.25)
    edited = client.get("/patch/json")
    client.do("/patch/load", "wind/flute")
    flute = client.get("/patch/json")
    other.expect("/history", 2, 0, "/patch/load", "")
    other.do("/undo", 1)
    other.do("/undo", 0)  # a button's release
    assert [client.get(f"/patch/{word}") for word in ("json", "name", "modified")] == [edited, "sine", 1]
    assert steps(client) == (1, 1, "/part/1/cloud/spread", "/patch/load")
    client.do("/redo")
    assert [client.get(f"/patch/{word}") for word in ("json", "name", "modified")] == [flute, "wind/flute", 0]
    assert "nothing to redo" in client.error("/redo")
    # The part follows its first file again, and a new change ends what could be redone.
    client.do("/undo")
    client.ask("/scenes")
    other.ask("/ping")
    sine.with_suffix(".new").write_text(json.dumps(json.loads(sine.read_text()) | {"macro/1": 0.5}))
    sine.with_suffix(".new").rename(sine)
    other.expect("/part/1/macro/1", 0.5)
    assert steps(client)[:2] == (2, 0)


def test_a_sweep_is_one_step_even_beside_another_and_playing_is_none(daemon, client):
    client.do("/setup/channel", 1)
    client.do("/midi/learn", "/cloud/pan")
    client.do("/midi", 0xB0, 40, 64)
    for message in [("/note/on", 60, 100), ("/note/off", 60), ("/bend", 0.5), ("/pressure", 1), ("/cc", 1, 90),
                    ("/midi", 0xB0, 7, 20, 10, 0, 64, 127, 11, 3), ("/midi", 0xB0, 101, 0, 100, 0, 6, 12),
                    ("/drone/on", 1), ("/seq/run", 1), ("/panic", ), ("/patch/save", "x"), ("/scene/save", "y"),
                    ("/setlist", "y"), ("/cloud/level", 0.5)]:
        client.do(*message)
    assert steps(client)[0] == 2
    with udp(daemon.port) as raw:
        raw.send(bundle(*[each for step in range(1, 101) for each in (
            packet("/macro/1", step / 100), packet("/part/*/setup/reverb", step / 100), packet("/midi", 0xB0, 40, step)
        )], packet("/sync", 1)))
        raw.recv(100)
    time.sleep(PAUSE)
    client.do("/macro/1", 0.5)
    assert steps(client)[0] == 6
    client.do("/undo")
    assert client.get("/macro/1") == 1
    for _ in range(3):
        client.do("/undo")
    assert [client.get(address) for address in ("/macro/1", "/part/9/setup/reverb", "/cloud/pan")] == [0, 0, 0]
    assert [client.get(address) for address in ("/patch/name", "/patch/title", "/scene/name")] == ["x", "x", "y"]


def play(tmp_path, lines):
    """One line a second, so that none is part of another's sweep. Gives the replies."""
    (tmp_path / "score.txt").write_text("".join(
        f"{second} {message}\n" for second, line in enumerate(lines) for message in line.split("\n")))
    return rumore("render", tmp_path / "score.txt", "-o", tmp_path / "out.wav", "--rate", 8000, "--voices", 1,
                  "--data-dir", tmp_path / "data").stdout.splitlines()


def test_it_keeps_the_last_hundred_steps(tmp_path):
    replies = play(tmp_path, [*(f"/master/tempo {21 + step}" for step in range(130)), "/undo\n" * 100 + "/history",
                              "/master/tempo"])
    assert replies == ['/history 0 100 "" /master/tempo', "/master/tempo 50"]


def random_change(chance, rows):
    row = chance.choice(rows)
    part = f"/part/{chance.choice([1, 1, 2, 16])}"
    number = f"{chance.random():.3f}"
    patch = chance.choice(["wind/flute", "pulsar/vowels", "cloud/first-light", "kit"])
    zone = f"{part}/zone/{chance.randint(1, 2)}"
    sound = chance.choice(["input", "missing", '""'])
    # Adding two zones makes sure that the one that is changed is there.
    zone_change = chance.choice([
        f"{zone}/remove", f"{zone}/load wind/brass", f"{zone}/level {number}",
        f"{zone}/keys {chance.choice(['0 9', '40 50', '90 127'])}",
        f"{zone}/patch/cloud/spread {number}", f"{zone}/name z{number}", f"{zone}/patch/atomic/sound {sound}"])
    if chance.random() < 0.15:
        return f"{part}/zone/add\n{part}/zone/add cloud/first-light\n{zone_change}"
    return chance.choice([
        f"{part}/{chance.choice(['atomic/sound', 'pulsar/2/envelope_sound'])} {sound}",
        f"{part}/{row['id']} {chance.uniform(row['min'], row['max']):.3f}", f"/part/*/macro/3 {number}",
        f"{part}/setup/{chance.choice(['enabled', 'channel', 'volume', 'mpe', 'output'])} {chance.randrange(3)}",
        f"/master/{chance.choice(['volume', 'reverb/decay'])} {number}", f"{part}/cloud/spread {number}",
        f"{part}/mod/3/target {chance.choice(['cloud/spread', 'none'])}", f"{part}/cc 22 {chance.randrange(128)}",
        f"{part}/patch/load {patch}", f"{part}/patch/{chance.choice(['next', 'init', 'revert'])}",
        f'{part}/patch/json "{{\\"macro/1\\": {number}}}"', f"{part}/patch/title t{number}",
        f"{part}/patch/tags a b{number}", f"{part}/patch/macro_name {chance.randint(1, 8)} m{number}",
        f"/scene/load {chance.choice(['a', 'b'])}", "/scene/next", "/tuning/scl fifths", "/tuning/reset",
        f"/midi 240 127 0 8 2 0 1 9 {chance.randrange(128)} 64 0 247", f"/midi/forget {part}/macro/2",
        f"/midi/learn {part}/macro/2\n/midi 179 {chance.randint(102, 119)} 0"])


@pytest.mark.parametrize("seed", range(2))
def test_random_changes_are_undone_and_redone_through_the_very_same_scenes(tmp_path, seed):
    data = tmp_path / "data"
    kit = {"zone": [{"keys": [36, 36], "patch": "wind/flute"}, {"choke": 1, "patch": {"cloud/level": 0.5}}]}
    files = {"tunings/fifths.scl": "x\n2\n3/2\n2/1\n", "patches/kit.json": json.dumps(kit),
             "scenes/a.json": json.dumps({"parts": [{"patch": kit}], "midi": {"bend_ranges": {"10": 12}}}),
             "scenes/b.json": json.dumps({"parts": [{}, {"setup/enabled": True}], "master/volume": -3})}
    for name, text in files.items():
        (data / name).parent.mkdir(parents=True, exist_ok=True)
        (data / name).write_text(text)
    rows = [row for row in json.loads(rumore("params", "--json").stdout) if row["type"] in ("float", "int")]
    chance = random.Random(seed)
    changes = ["/setlist a b", *(line for _ in range(36) for line in random_change(chance, rows).split("\n"))]
    making = [f"{change}\n/scene/save made/{index}\n/history" for index, change in enumerate(changes)]
    counts = [int(line.split()[1]) for line in play(tmp_path, making)]
    total = counts[-1]
    assert total > 25
    play(tmp_path, [*making, *(f"/undo\n/scene/save undone/{step}" for step in reversed(range(total))),
                    *(f"/redo\n/scene/save redone/{step + 1}" for step in range(total))])

    def scene(name):
        return json.loads((data / f"scenes/{name}.json").read_text())

    for index, count in enumerate(counts):
        for way in ["undone"] * (count < total) + ["redone"] * (count > 0):
            assert scene(f"{way}/{count}") == scene(f"made/{index}"), (way, changes[index:index + 2])


def test_a_group_is_one_step_however_long_and_whatever_it_holds(daemon, client):
    def state():
        return [client.get(f"/part/{part}/patch/json") for part in (1, 2)] + [client.get("/part/2/setup/enabled")]

    client.do("/macro/1", 0.25)
    before = state()
    with udp(daemon.port) as raw:  # all at once, so that the group's end has to wait for the load
        raw.send(bundle(*[packet(*message) for message in [
            ("/undo/group", 1), ("/macro/1", 0.5), ("/part/2/setup/enabled", 1), ("/zone/add", ),
            *[("/patch/title", f"take {take}") for take in range(150)], ("/part/2/patch/load", "wind/flute"),
            ("/undo/group", 0), ("/sync", 1)]]))
        while not raw.recv(1000).startswith(b"/synced"):
            pass
    after = state()
    assert steps(client)[:2] == (2, 0)
    client.do("/undo/group", 1)
    client.do("/macro/2", 0.5)
    time.sleep(PAUSE)
    client.do("/macro/2", 1)
    client.do("/macro/3", 1)
    Client(daemon.port).do("/macro/4", 1)
    assert steps(client)[:2] == (4, 0)
    for message, expected in [("/undo", None), ("/undo", after), ("/undo", before), ("/redo", after)]:
        client.do(message)
        assert expected in (None, state())
    client.do("/macro/5", 1)
    client.do("/macro/6", 1)
    assert steps(client)[:2] == (4, 0)
