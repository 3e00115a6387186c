"""Files as people type them, and what is said about the wrong ones."""
import json
import os
import resource

import jsonschema
import numpy as np
import pytest

from program import ROOT, SINE, note, rumore

PATCH = """{
"name": "Zoë // no comment, }",
"cloud": {"level": 0.5, "wave": "sine", "filter": true},
"env": [{"attack": 0.25}]
}
"""
SCORE = '0.1 /note/on 60 100\n0 /cloud/wave saw\n0.2 /patch/load "cloud/first-light"\n0.2 /note/play 67 90 0.1\n'
ENCODINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "latin-1": lambda text: text.encode("latin-1"),
    "no-break spaces": lambda text: text.replace("\n", "\n\xa0 ").encode()}
JSON_HABITS = {
    "comments": lambda text: ("// mine\n" + text.replace(",\n", ', /* a "b" */ // c\n')).encode(),
    "trailing commas": lambda text: text.replace("}]", ",},]").replace("\n}", ", // last\n}").encode(),
    "case": lambda text: text.replace("sine", "Sine").replace("0.5", '"0.5"').replace("true", '"TRUE"').encode()}


@pytest.mark.parametrize("habit", ENCODINGS | JSON_HABITS)
def test_patches_scenes_and_configs_read_like_the_clean_file(render, tmp_path, habit):
    save = (ENCODINGS | JSON_HABITS)[habit]
    (tmp_path / "data/scenes").mkdir(parents=True)
    (tmp_path / "data/scenes/a.json").write_bytes(save('{\n"parts": [{"patch": ' + PATCH + '}]\n}'))
    (tmp_path / "typed.json").write_bytes(save(PATCH))
    render(tmp_path / "typed.json", "0 /patch/json\n0 /patch/json {}\n0 /scene/load a\n0 /patch/json\n", 0.01)
    expected = "/patch/json " + json.dumps(
        json.dumps({"format": 1} | json.loads(PATCH), separators=(",", ":"), ensure_ascii=False), ensure_ascii=False)
    assert render.result.stdout.splitlines() == [expected] * 2
    assert ("Windows-1252" in render.result.stderr) == (habit == "latin-1")
    (tmp_path / "é/patches").mkdir(parents=True)
    (tmp_path / "é/patches/found.json").write_text("{}")
    (tmp_path / "config.json").write_bytes(save('{\n"lan": true,\n"audio": "NULL",\n"data_dir": "%s/é"\n}' % tmp_path))
    assert "found" in rumore("patches", "--config", tmp_path / "config.json").stdout


@pytest.mark.parametrize("save", [
    *ENCODINGS.values(),
    lambda text: ("# mine\n\n" + text.replace("\n", " # c\n").replace(" /", "\t/").replace("saw", "SAW")).encode()])
def test_a_score_reads_like_the_clean_one(render, tmp_path, save):
    clean = render(SINE, SCORE, 0.4)
    (tmp_path / "typed.txt").write_bytes(save(SCORE))
    before = (tmp_path / "out.wav").read_bytes()
    rumore("render", tmp_path / "typed.txt", "-o", tmp_path / "out.wav", "--patch", tmp_path / "patch.json",
           "--duration", 0.4)
    assert np.abs(clean).max() > 0.05 and (tmp_path / "out.wav").read_bytes() == before


@pytest.mark.parametrize("name, text, words", [
    ("a.json", '{"cloud": {"sprad": 1}}', ["cloud/sprad", "did you mean 'cloud/spread'"]),
    ("a.json", '{"clod": {}}', ["did you mean 'cloud'"]),
    ("a.json", '{"cloud": {\n"level": 1,\n"level": 0}}', ["line 3", "duplicate key 'level'"]),
    ("a.json", '{"cloud": {"level": 1}, "cloud/level": 0}', ["cloud/level", "twice"]),
    ("a.json", '{"cloud": {"drive": 11}}', ["cloud/drive", "0.01 to 10"]),
    ("a.json", '{"cloud": {"octave": 1.5}}', ["cloud/octave", "whole number"]),
    ("a.json", '{"cloud": {"wave": "sign"}}', ["saw, sine", "did you mean 'sine'"]),
    ("a.json", '{"cloud": {"level": [1]}}', ["cloud/level", "expected a number"]),
    ("a.json", '{"filter": [{}, {}, {}]}', ["filter/3", "1 to 2"]),
    ("a.json", '{"env": {"attack": 1}}', ["env is a list"]),
    ("a.json", '{"format": 3, "novelty": 1}', ["format 3", "newer"]),
    ("a.json", '{\n"cloud": {"level" 1}}', ["line 2"]), ("a.json", "", ["empty"]),
    ("a.json", '{"parts": [{}, {"setup": {"channel": 17}}]}', ["parts/2", "setup/channel", "0 to 16"]),
    ("a.json", '{"audio": "jack", "osc_prot": 1}', ["did you mean 'osc_port'"]),
    ("a.json", '{"allow": ["10.0.0.0/33"]}', ["allow", "0 to 32"]),
    ("a.txt", "0 /note/on 60 100\n\nsoon /panic\n", ["line 3", "time"]),
    ("a.txt", "1 /cloud/sprad 1\n", ["line 1", "did you mean '/cloud/spread'"]),
    ("a.txt", '0 /patch/load "open\n', ["line 1", "quote"]), ("a.txt", "0 /\x1b[2J 1\n", ["\\x1b"]),
    ("a.scl", "x\n3\n3/2\n2/1\n", ["line 4", "ends"]), ("a.scl", "x\n1\n3/0\n", ["line 3", "3/0"]),
    ("a.kbm", "2\n0\n127\n60\n61\n440\n2\n0\nx\n", ["61", "not mapped"]), ])
def test_a_mistake_is_named_with_its_file(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    said = rumore("check", tmp_path / name, status=1).stderr
    assert all(word in said for word in [name, *words]), said


@pytest.mark.parametrize("name, size, text, words", [("a.json", 2**20 + 1, "", "1 MiB"), ("a.scl", 2**33, "", "1 MiB"),
                                                     ("a.mid", 2**26 + 1, "", "64 MiB"),
                                                     ("a.json", None, "[" * 500000, "32 levels"),
                                                     ("a.scl", None, "x\n2000000000\n", "4096"),
                                                     ("a.txt", None, "1e300 /panic", "a week"),
                                                     ("a.txt", None, "0 /midi 240" + " 0" * 65536, "64 KiB")],
                         ids=lambda value: str(value)[:9])
def test_a_limit_is_a_quick_refusal(tmp_path, name, size, text, words):
    with open(tmp_path / name, "w") as file:
        file.write(text)
        file.truncate(size)

    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
        if "RUMORE" not in os.environ:  # a sanitizer or an emulator reserves far more
            resource.setrlimit(resource.RLIMIT_DATA, (2 ** 26, 2 ** 26))

    assert words in rumore("check", tmp_path / name, status=1, preexec_fn=cap).stderr


def test_the_sharp_of_a_note_s_name_starts_no_comment(render):
    named, numbered = (render("wind/flute", f"0 /note/play {key} 100 0.1#F#4\n", 0.2) for key in ("F#4", 66))
    assert named.any() and (named == numbered).all()


def test_a_bad_score_leaves_the_output_and_the_data_folder_alone(tmp_path):
    (tmp_path / "out.wav").write_text("old")
    (tmp_path / "score.txt").write_text(note() + "1 /patch/save new\n2 /patch/load new\n3 /nonsense\n")
    assert "line 4" in rumore("render", tmp_path / "score.txt", "-o", tmp_path / "out.wav", "--data-dir",
                              tmp_path / "data", status=1).stderr
    assert (tmp_path / "out.wav").read_text() == "old" and len(list(tmp_path.iterdir())) == 2


def test_what_ships_passes_check_and_the_schemas():
    files = [*ROOT.glob("patches/*/*.json"), ROOT / "config/rumore.json", ROOT / "config/demo.txt"]
    assert rumore("check", *files).stdout.count(": ok") == len(files)
    patch, config = (jsonschema.Draft202012Validator(json.loads(rumore("schema", kind).stdout))
                     for kind in ("patch", "config"))
    for file in files[:-2]:
        patch.validate(json.loads(file.read_text()))
    config.validate(json.loads((ROOT / "tests/system/released/config-1.json").read_text()))
    assert not any(map(patch.is_valid, [{"cloud": {"level": 2}}, {"env": [{"atack": 1}]}, {"mod": [{"target": "x"}]}]))
    assert not config.is_valid({"audio": "oss"})


def test_the_example_config_shows_every_setting(tmp_path):
    lines = (ROOT / "config/rumore.json").read_text().replace('// "', '"')
    (tmp_path / "rumore.json").write_text(lines)
    assert "ok (config)" in rumore("check", tmp_path / "rumore.json").stdout
    assert all(f'"{key}":' in lines for key in json.loads(rumore("schema", "config").stdout)["properties"]
               if key != "$schema")


@pytest.mark.parametrize("contents, ids", [
    ({"name": None, "cloud": {"level": None, "wave": None}, "env": [None], "wind": None},
     ["name", "cloud/level", "cloud/wave", "env/1", "wind"]),
    ({"parts": [None, {"setup": {"pan": None}, "patch": {"macro/2": None}}, {"patch": None}], "master/tempo": None},
     ["parts/1", "parts/2: patch: macro/2", "parts/2: setup/pan", "parts/3: patch", "master/tempo"])])
def test_null_gets_a_warning_that_names_the_file_and_the_id(tmp_path, contents, ids):
    file = tmp_path / "nulls.json"
    file.write_text(json.dumps(contents))
    assert [line.partition("warning: ")[2] for line in rumore("check", file).stderr.splitlines()] == [
        f"{file}: {each}: null is read as if it were left out" for each in ids]
