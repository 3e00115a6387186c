"""A file is written in the oldest format that holds it, and any id is read under either number."""
import json

import pytest

from program import ROOT, rumore


def saved_format(daemon, kind):
    daemon.client.do(f"/{kind}/save", "mine")
    return json.loads((daemon.data / f"{kind}{'es' if kind == 'patch' else 's'}/mine.json").read_text())["format"]


@pytest.mark.parametrize("address, value", [("/setup/reverb", 0.5), ("/setup/output", 2), ("/master/delay/time", 1.0)])
def test_a_scene_is_format_2_only_while_it_uses_something_new(daemon, client, address, value):
    before = client.get(address)
    client.do(address, value)
    assert (saved_format(daemon, "scene"), saved_format(daemon, "patch")) == (2, 1)
    client.do(address, before)
    client.do("/scene/load", "mine")
    assert client.get(address) == value
    client.do(address, before)
    assert saved_format(daemon, "scene") == 1


def test_a_patch_is_format_2_with_any_id_or_choice_that_release_1_lacked(client):
    first = {
        each: row[3:] for ids, row in json.loads((ROOT / "tests/system/released/parameters.json").read_text())
        for each in ids.split()}
    for row in json.loads(rumore("params", "--json").stdout):
        if row["type"] == "choice":
            value = [each for each in row["choices"] if each != row["default"]][-1]
            old = row["id"] in first and value in first[row["id"]]
            if row["id"].endswith("/target"):
                old = value in first
        elif row["type"] == "text":
            value, old = "textures/bell", False
        elif row["id"] in first:
            continue
        else:
            value, old = row["max"] if row["default"] != row["max"] else row["min"], False
        client.do("/patch/json", json.dumps({"format": 1, row["id"]: value}))
        assert json.loads(client.get("/patch/json"))["format"] == (1 if old else 2), row["id"]
