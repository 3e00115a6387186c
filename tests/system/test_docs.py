import json
import os
import re
import subprocess
import sys

from daemon import until
from program import COMMAND, ROOT, rumore

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]


def test_the_parameter_reference_is_current():
    assert subprocess.run([sys.executable, ROOT / "docs/generate.py", "--check"]).returncode == 0, "run ./dev docs"


def test_links_and_named_patches_exist():
    patches = {row["name"] for row in json.loads(rumore("patches", "--json").stdout)}
    for page in PAGES:
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
        assert set(re.findall(r"(?:/patch/load|--patch) (\w+/[\w-]+)(?![\w./])",
                              page.read_text())) <= patches, page.name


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
