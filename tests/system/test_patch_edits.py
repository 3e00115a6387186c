"""A part follows the edits of its patch file, and keeps its own."""
import json

import pytest

FACTORY = "cloud/first-light"


def write(daemon, name, contents):
    file = daemon.data / f"patches/{name}.json"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.with_suffix(".new").write_text(contents if isinstance(contents, str) else json.dumps(contents))
    file.with_suffix(".new").rename(file)
    poll(daemon)
    return file


def poll(daemon):
    """Waits for a whole poll. One starts with every other meter, and a listing queues behind it on the disk worker."""
    client = daemon.client
    client.ask("/subscribe")  # `do` would trip over the /error that a broken file brings
    client.ask("/scenes")
    for _ in range(3):
        client.listen().clear()
        client.expect("/meter")
    client.ask("/scenes")


def patch(daemon, part=1):
    return json.loads(daemon.client.get(f"/part/{part}/patch/json"))


@pytest.fixture
def daemon(start):
    """Part 1 has loaded "mine", and has an unsaved edit."""
    daemon = start()
    write(daemon, "mine", {"name": "One", "tags": ["a"], "cloud": {"level": 0.5, "width": 0.5, "pan": 0.5}})
    daemon.client.do("/patch/load", "mine")
    daemon.client.do("/cloud/spread", 0.75)
    return daemon


def test_only_what_changed_in_the_file_is_applied(daemon):
    daemon.client.do("/cloud/level", 0.25)
    daemon.client.do("/cloud/width", 0.25)
    write(daemon, "mine", {"name": "Two", "tags": ["a"], "cloud": {"level": 0.5, "width": 1}})
    assert patch(daemon) == {"format": 1, "name": "Two", "tags": ["a"],
                             "cloud": {"level": 0.25, "spread": 0.75, "width": 1}}


def test_a_broken_empty_or_missing_file_is_not_the_baseline(daemon):
    for text in ("{ broken", ""):
        file = write(daemon, "mine", text)
    file.unlink()
    poll(daemon)
    write(daemon, "mine", {"cloud": {"level": 1, "width": 0.5}})
    assert patch(daemon) == {"format": 1, "cloud": {"level": 1, "spread": 0.75, "width": 0.5}}


@pytest.mark.parametrize("name", ["mine", FACTORY])
def test_the_daemon_s_own_save_changes_no_other_part(daemon, name):
    for part, level in ((1, 0.125), (2, 0.25), (3, 0.375)):
        daemon.client.do(f"/part/{part}/patch/load", name)
        daemon.client.do(f"/part/{part}/cloud/level", level)
    daemon.client.do("/part/2/setup/enabled", 1)
    before = [patch(daemon, part) for part in range(1, 17)]
    daemon.client.do("/patch/save")
    poll(daemon)
    assert [patch(daemon, part) for part in range(1, 17)] == before
    write(daemon, name, before[0] | {"author": "Ada"})
    assert [patch(daemon, part) for part in (1, 2, 3)] == [each | {"author": "Ada"} for each in before[:3]]


def test_a_save_over_the_file_of_the_patch_flag_leaves_part_1(daemon, start):
    daemon.stop()
    daemon = start("--patch", daemon.data / "patches/mine.json")
    poll(daemon)
    before = patch(daemon)
    daemon.client.do("/part/2/patch/save", "mine")
    poll(daemon)
    assert patch(daemon) == before


@pytest.mark.parametrize("source", ["scene", "state"])
def test_a_restored_part_keeps_its_edits_and_follows_the_file(daemon, start, source):
    if source == "scene":
        daemon.client.do("/scene/save", "set")
        daemon.client.do("/patch/load", FACTORY)
        daemon.client.do("/scene/load", "set")
    else:
        daemon.stop()
        daemon = start()
    poll(daemon)
    write(daemon, "mine", {"cloud": {"level": 1}})
    assert patch(daemon) == {"format": 1, "cloud": {"level": 1, "spread": 0.75}}


@pytest.mark.parametrize("load", [("/scene/load", "set"), ("/scene/next", )])
def test_an_edit_straight_after_a_scene_load_is_applied_and_one_before_it_is_not(daemon, load):
    for message in [("/scene/save", "set"), ("/patch/load", FACTORY), ("/setlist", "set")]:
        daemon.client.do(*message)
    poll(daemon)
    write(daemon, "mine", {"cloud": {"level": 0.5, "width": 1}})
    daemon.client.do(*load)
    write(daemon, "mine", {"cloud": {"level": 1, "width": 1}})
    assert patch(daemon)["cloud"] == {"level": 1, "spread": 0.75, "width": 0.5, "pan": 0.5}


def test_a_file_that_was_broken_at_the_start_is_followed_once_it_is_mended(daemon, start):
    write(daemon, "mine", "{ broken")
    before = patch(daemon)
    daemon.stop()
    daemon = start()
    poll(daemon)
    write(daemon, "mine", {})
    assert patch(daemon) == before and "follows mine.json from now on" in daemon.log
    write(daemon, "mine", {"author": "Ada"})
    assert patch(daemon) == before | {"author": "Ada"}


def test_a_file_that_starts_to_hide_a_factory_patch_is_an_edit_of_it(start):
    daemon = start()
    factory = patch(daemon)
    daemon.client.do("/cloud/spread", 0.75)
    poll(daemon)
    write(daemon, FACTORY, factory | {"macro/8": 0.5})
    assert (daemon.client.get("/cloud/spread"), daemon.client.get("/macro/8")) == (0.75, 0.5)


def test_an_old_edit_of_the_file_does_not_wait_for_a_part_to_come_on(daemon):
    client = daemon.client
    client.do("/setup/enabled", 0)
    write(daemon, "mine", {"cloud": {"level": 1, "width": 1}})
    client.do("/cloud/level", 0.25)
    client.do("/setup/enabled", 1)
    poll(daemon)
    assert patch(daemon)["cloud"] == {"level": 0.25, "spread": 0.75, "width": 1}
