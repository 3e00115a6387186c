import json
import os
import re
import subprocess
import sys

import pytest
import soundfile

from daemon import until
from measure import rms
from program import COMMAND, ROOT, rumore
from sound_files import tone

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]


def test_the_parameter_reference_is_current():
    assert subprocess.run([sys.executable, ROOT / "docs/generate.py", "--check"]).returncode == 0, "run ./dev docs"


def anchors(page):
    titles = re.findall(r"^#+ (.+)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def test_links_lead_somewhere_and_reach_every_page():
    reached, broken = set(), []
    for page in PAGES:
        for path, anchor in re.findall(r'(?:\]\(|src=")([^)#:"]*)(?:#([^)]+))?[)"]', page.read_text()):
            target = (page.parent / path).resolve() if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
            if page.name == "README.md":
                reached.add(target)
    assert broken == []
    assert set(PAGES[1:]) - reached == set()


def test_the_patches_and_parameters_that_are_named_exist():
    patches = {row["name"] for row in json.loads(rumore("patches", "--json").stdout)}
    ids = {row["id"] for row in json.loads(rumore("params", "--json").stdout)}
    folders = "|".join({name.split("/")[0] for name in patches})
    for page in PAGES:
        text = page.read_text()
        named = set(re.findall(r"(?:/patch/load|--patch) (\w+/[\w-]+)(?![\w./])", text))
        named |= set(re.findall(rf"`((?:{folders})/[\w-]+)`", text)) - ids
        for folder, rows in re.findall(r"^\| patches in `(\w+/)`(.*?)\n\n", text, re.M | re.S):
            for cell in re.findall(r"^\| (.+?) \|", rows, re.M):
                named |= {folder + name for name in re.findall(r"`(.+?)`", cell)}
        assert named - patches == set(), page.name


@pytest.mark.parametrize("page", ["delia", "pulsar", "voice", "patches"])
def test_the_patches_that_are_printed_make_a_sound(render, page):
    printed = re.findall(r"```json(.*?)```", (ROOT / f"docs/{page}.md").read_text(), re.S)
    assert printed
    for patch in printed:
        assert rms(render(json.loads(patch), seconds=0.3, source=tone(440))) > 1e-3, patch


def test_each_source_has_a_sound_example_and_together_they_are_small():
    scores = sorted(ROOT.glob("docs/figures/*.txt"))
    assert [score.stem for score in scores] == ["atomic", "cloud", "delia", "pulsar", "wind"]
    rumore("check", *scores)
    assert sum(score.with_suffix(".ogg").stat().st_size for score in scores) < 2e6
    for score in scores:
        audio, rate = soundfile.read(score.with_suffix(".ogg"))
        assert rms(audio) > 0.02 and abs(audio).max() < 1 and abs(audio[-rate // 100:]).max() < 0.003, score.name


def test_the_program_table_covers_the_bank_once():
    table = [
        line.split() for line in (ROOT / "config/programs.txt").read_text().splitlines() if not line.startswith("#")]
    assert [int(number) for number, _ in table] == list(range(len(table)))
    assert sorted(name for _, name in table) == [row["name"] for row in json.loads(rumore("patches", "--json").stdout)]


def test_the_examples_run(daemon, client, tmp_path):
    (tmp_path / "rumore").write_text(f'#!/bin/sh\nexec {" ".join(COMMAND)} "$@"\n')
    (tmp_path / "rumore").chmod(0o755)
    shell = subprocess.run(
        ["sh", ROOT / "docs/examples/arpeggio.sh", str(daemon.port)], capture_output=True, text=True,
        env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert shell.stdout == "/patch/name wind/flute\n"
    subprocess.run([sys.executable, ROOT / "docs/examples/sweep.py", str(daemon.port)], check=True)
    until(lambda: client.get("/cloud/spread") == 1)
    assert "warning" not in daemon.log
