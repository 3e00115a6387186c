"""Keeping patches and scenes: their words, favourites, renaming, deleting and the trash."""
import json
import os
import random
import signal
import time

import pytest

from daemon import Client, bundle, packet, udp, until
from program import rumore

FACTORY = "cloud/first-light"


@pytest.fixture
def daemon(start):
    return start()


def put(daemon, name, contents):
    file = daemon.data / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(contents if isinstance(contents, bytes) else json.dumps(contents).encode())
    return file


def info(client, name):
    (reply, ) = client.ask("/patch/info", name)
    return json.loads(reply[1])


def listing(client, *message):
    *rows, end = client.ask(*message)
    assert end == ("/end", message[0], len(rows))
    return [row[1:] for row in rows]


def found(client, *words):
    return {each["name"]: each for (text, ) in listing(client, "/patches/info", *words) for each in json.loads(text)}


def test_modified_follows_edits_saves_and_reverts_and_outlasts_a_restart(start, daemon, client):
    watcher = Client(daemon.port)
    watcher.do("/subscribe")
    spread = client.get("/cloud/spread")
    for message, modified in [(("/cloud/spread", 0.5), 1), (("/cloud/spread", spread), 0), (("/patch/tags", "x"), 1),
                              (("/patch/revert", ), 0), (("/macro/1", 1), 1), (("/patch/save", "mine"), 0),
                              (("/macro/1", 0.5), 1)]:
        watcher.listen().clear()
        client.do(*message)
        assert client.get("/patch/modified") == modified
        watcher.expect("/part/1/patch/modified", modified)
    daemon.stop()
    client = start().client
    assert (client.get("/patch/modified"), client.get("/part/2/patch/modified")) == (1, 0)
    client.do("/patch/revert")
    assert (client.get("/macro/1"), client.get("/patch/modified")) == (1, 0)
    # A patch with no file goes back to what was loaded.
    client.do("/patch/init")
    client.do("/cloud/level", 1)
    client.do("/patch/revert")
    assert [client.get(address) for address in ("/cloud/level", "/macro/1", "/patch/modified")] == [0.5, 0, 0]
    assert "give a name" in client.error("/patch/save")


def test_words_are_set_announced_saved_and_found(daemon, client):
    watcher = Client(daemon.port)
    watcher.do("/subscribe")
    client.do("/patch/save", "mine/Zoë's pad")
    assert client.get("/patch/title") == "Zoë's pad"
    for message in [("/patch/title", "<b>Dusk</b>"), ("/patch/description", 'Slow, "warm"\nand wide'),
                    ("/patch/tags", "pad", "Quiet one"), ("/patch/macro_name", 6, "Air")]:
        client.do(*message)
        assert client.ask(*message[:2 if "macro" in message[0] else 1]) == [message]
        watcher.expect("/part/1" + message[0], *message[1:])
    assert "16 KiB" in client.error("/patch/description", "x" * 17000)
    assert "1 to 8" in client.error("/patch/macro_name", 9, "x")
    client.do("/patch/author", "Ada")
    client.do("/patch/save")
    client.do("/patch/favourite", "mine/Zoë's pad", 1)
    expected = {"name": "mine/Zoë's pad", "title": "<b>Dusk</b>", "description": 'Slow, "warm"\nand wide',
                "author": "Ada", "tags": ["pad", "Quiet one"], "origin": "user", "favourite": True,
                "macro_names": ["Brightness", "Spread", "Release", "Space", "", "Air"]}
    assert info(client, "mine/Zoë's pad") == expected
    assert found(client, "WARM quiet ada") == {"mine/Zoë's pad": expected}
    client.do("/patch/tags", "")
    assert client.ask("/patch/tags") == [("/patch/tags", "")] and "tags" not in json.loads(client.get("/patch/json"))
    assert "there is no patch" in client.error("/patch/favourite", "nothing", 1)


def test_the_listing_reads_words_wherever_and_however_they_are_written(daemon, client):
    words = {"name": "Été", "tags": ["a", "b"], "description": "name"}
    zone = [{"name": "inner", "patch": {"name": "inner", "tags": ["no"], "author": "no"}}]
    text = json.dumps(words, ensure_ascii=False)
    forms = {"last": json.dumps({"zone": zone, "cloud": {"level": 1}} | words).encode(), "wide": text.encode("utf-16"),
             "bom": text.encode("utf-8-sig"), "dos": text.encode("cp1252"), "comma": f"{text[:-1]},}}".encode(),
             "comment": text.replace('"description"', '// why\n"description"').encode()}
    for name, contents in forms.items():
        put(daemon, f"patches/forms/{name}.json", contents)
    put(daemon, "patches/broken.json", b'{"name": [')
    client.do("/patch/favourite", FACTORY, 1)
    every = found(client)
    assert list(every) == [name for (name, ) in listing(client, "/patches")]
    for name in forms:
        entry = every[f"forms/{name}"]
        assert [entry[key] for key in ("title", "tags", "description", "author")] == [*words.values(), ""], name
    assert "line 1" in every["broken"]["error"]
    assert [every[FACTORY][key] for key in ("title", "origin", "favourite")] == ["First Light", "factory", True]
    for name in ("tunings/a.scl", "tunings/a.kbm", "recordings/take.flac", "recordings/old/take.wav"):
        put(daemon, name, b"")
    assert listing(client, "/tunings") == [("a", "kbm"), ("a", "scl")]
    assert listing(client, "/recordings") == [("old/take", "wav"), ("take", "flac")]


@pytest.mark.parametrize("kind, folder", [("patch", "patches"), ("scene", "scenes")])
def test_what_is_overwritten_or_deleted_can_be_restored(daemon, client, kind, folder):
    file = daemon.data / folder / "mine/one.json"
    versions = []
    for value in (0.25, 0.5, 0.5, 1):
        client.do("/macro/1", value)
        client.do(f"/{kind}/save", "mine/one")
        versions.append(file.read_bytes())
    client.do("/patch/init")
    client.do(f"/{kind}/delete", "mine/one")
    assert not file.exists() and "there is no" in client.error(f"/{kind}/delete", "mine/one")
    assert [row[:3] for row in listing(client, "/trash")] == [(folder, "mine/one", number) for number in (3, 2, 1)]
    client.do(f"/{kind}/restore", "mine/one")
    assert file.read_bytes() == versions[3]
    client.do(f"/{kind}/restore", "mine/one", 1)
    assert file.read_bytes() == versions[0]
    client.do(f"/{kind}/restore", "mine/one")
    assert file.read_bytes() == versions[3]
    assert "the trash has no" in client.error(f"/{kind}/restore", "other")


def test_the_trash_keeps_the_last_hundred_and_stays_in_the_data_folder(daemon, client, tmp_path):
    for number in range(1, 101):
        put(daemon, f"trash/{number}/patches/old{number}.json", {})
    note = put(daemon, "trash/my notes.txt", b"mine")
    for name in "ab":
        put(daemon, f"patches/{name}.json", {})
        client.do("/patch/delete", name)
    assert [row[1] for row in listing(client, "/trash")] == ["b", "a", *(f"old{n}" for n in range(100, 2, -1))]
    assert note.exists()
    (daemon.data / "trash").rename(tmp_path / "outside")
    (daemon.data / "trash").symlink_to(tmp_path / "outside")
    file = put(daemon, "patches/c.json", {})
    for message in [("/patch/delete", "c"), ("/patch/save", "c"), ("/patch/restore", "a"), ("/trash", )]:
        assert "outside the data folder" in client.error(*message)
    assert "cannot name" in client.error("/patch/rename", "c", "../../c")
    assert file.read_text() == "{}" and len(os.listdir(tmp_path / "outside")) == 101


def test_only_the_user_s_own_go_and_the_factory_s_come_back(client):
    assert "factory's" in client.error("/patch/delete", FACTORY)
    assert "factory's" in client.error("/patch/rename", FACTORY, "x")
    client.do("/macro/1", 1)
    client.do("/patch/save")
    assert info(client, FACTORY)["hides_factory"] and client.get("/patch/title") == "First Light"
    client.do("/patch/delete", FACTORY)
    client.do("/patch/load", FACTORY)
    assert (info(client, FACTORY)["origin"], client.get("/macro/1")) == ("factory", 0)


def test_what_names_a_renamed_file_follows_it(daemon, client):
    by_hand = put(daemon, "patches/hand.json", b'{"name": "hand"} // mine').read_bytes()
    for message in [("/patch/save", "007"), ("/patch/favourite", "007", 1), ("/scene/save", "a"),
                    ("/setlist", "a", "b", "a"), ("/midi/learn", "/scene/load a"), ("/midi", 0x99, 36, 100)]:
        client.do(*message)
    assert "already" in client.error("/patch/rename", "007", "hand")
    rumore("send", "--port", daemon.port, "/patch/rename", "007", "mine/08")
    client.do("/patch/rename", "hand", "foot")
    client.do("/scene/rename", "a", "my song")
    assert [client.get(f"/patch/{word}") for word in ("name", "title", "modified")] == ["mine/08", "08", 0]
    assert [info(client, "mine/08")[key] for key in ("title", "favourite")] == ["08", True]
    assert (daemon.data / "patches/foot.json").read_bytes() == by_hand
    assert client.ask("/setlist") == [("/setlist", "my song", "b", "my song")]
    assert (client.get("/scene/name"), listing(client, "/midi/map")[0][0]) == ("my song", '/scene/load "my song"')
    assert listing(client, "/trash") == [] and listing(client, "/scenes") == [("my song", )]


def test_a_score_is_checked_without_touching_a_file(tmp_path):
    file = tmp_path / "data/patches/a.json"
    file.parent.mkdir(parents=True)
    file.write_text("{}")
    lines = ["/patch/rename a b", "/patch/favourite b 1", "/patch/delete b", "/patch/restore b", "/patch/load b"]
    for last, status in (("/scene/save s\n0 /scene/next", 0), ("/patch/load a", 1)):
        (tmp_path / "score.txt").write_text("".join(f"0 {line}\n" for line in [*lines, last]))
        rumore("check", tmp_path / "score.txt", "--data-dir", tmp_path / "data", status=status)
    assert list((tmp_path / "data").rglob("*")) == [file.parent, file]


def test_a_kill_among_file_operations_loses_no_version(start):
    """Each round saves a new version, so those that are kept must have no gap. RUMORE_KILLS sets how many."""
    chance = random.Random(1)
    for attempt in range(int(os.environ.get("RUMORE_KILLS", 3))):
        daemon = start()
        first = f"a{attempt}"
        with udp(daemon.port) as raw:
            raw.send(bundle(*[each for step in range(1, 31) for each in (
                packet("/macro/1", step / 32), packet("/patch/save", f"x/{first}"),
                packet("/patch/rename", f"x/{first}", f"y/{first}"), packet("/patch/delete", f"y/{first}"),
                packet("/patch/restore", f"y/{first}"), packet("/patch/rename", f"y/{first}", f"x/{first}"))]))
        until(lambda: list(daemon.data.glob(f"trash/*/patches/x/{first}.json")), "a version in the trash")
        time.sleep(chance.uniform(0, 0.03))
        daemon.kill()
        daemon.process.returncode = -signal.SIGKILL
        kept = {round(32 * json.loads(file.read_text())["macro"][0]) for file in daemon.data.rglob(f"{first}.json")}
        assert kept == set(range(1, max(kept) + 1))
