"""Runs the code in docs/recipes.md as it is printed there, but on the test's own port."""
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
import zipfile

import pytest
import soundfile

from daemon import liblo, until
from jack_takes import wait_for, wired
from measure import cents, hertz, pitch, rms, span
from program import COMMAND, RATE, ROOT, rumore
from sound_files import tone


def blocks(title, language="sh"):
    section = (ROOT / "docs/recipes.md").read_text().split(f"\n## {title}\n")[1].split("\n## ")[0]
    return [textwrap.dedent(block) for block in re.findall(rf"```{language}\n(.*?) *```", section, re.S)]


def shell(daemon, script, folder):
    """Every command must work, and print no error or hint."""
    own_port = f'rumore() {{ [ $1 != send ] || set -- "$@" --port {daemon.port}; {shlex.join(COMMAND)} "$@"; }}\n'
    home = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")} | {"HOME": str(folder)}
    result = subprocess.run(["sh", "-ec", own_port + script], cwd=folder, env=home, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "") and "/hint" not in result.stdout


def test_a_pi_with_no_screen(daemon, client, tmp_path):
    """tests/package installs the package, and tests/vm starts its service."""
    (config, ) = blocks("A Pi with no screen", "json")
    (tmp_path / "rumore.json").write_text(config)
    rumore("check", tmp_path / "rumore.json")
    client.do("/env/1/release", 30)
    shell(daemon, blocks("A Pi with no screen")[-1].split("\n", 1)[1], tmp_path)
    client.voices(1)


def test_a_split_with_a_set_list(daemon, client, render, tmp_path):
    shell(daemon, "".join(blocks("A split with a set list")), tmp_path)
    for position, scene, patch in [(2, "chorus", "wind/brass"), (1, "verse", "wind/flute")]:
        for value in (127, 0):
            client.do("/midi", 0xB0, 80, value)
        until(lambda: client.get("/setlist/position") == position and client.get("/patch/name") == patch, scene)
        assert client.get("/scene/name") == scene

    def sounds(key, muted):
        score = f"0 /scene/load verse\n0 /part/{muted}/setup/enabled 0\n0.1 /midi 0x90 {key} 100\n"
        return rms(render(None, score, 0.4, data_dir=daemon.data)) > 1e-3
    assert [sounds(key, muted) for key in (59, 60) for muted in (1, 2)] == [True, False, False, True]


def test_with_a_daw_over_jack(jack, start, tmp_path):
    command, settings = blocks("With a DAW over JACK")
    jack.start()
    daemon = start(*command.split()[1:], "--midi", "jack", env=jack.env)
    wait_for(daemon, audio="jack")
    shell(daemon, settings, tmp_path)
    host = wired(jack, ("rumore:out_1", "rumore:out_3"))
    first, second = host.take(RATE, [(0, "914564"), (RATE // 2, "904564")])
    assert not span(first, 0, 0.5).any() and rms(span(first, 0.6)) > 1e-3
    assert rms(span(second, 0, 0.5)) > 1e-3


@pytest.mark.parametrize("language, patch", [("python", "cloud/slow-glass"), ("js", "wind/flute")])
def test_from_python_and_javascript(daemon, client, tmp_path, language, patch):
    (code, ) = blocks("From Python and JavaScript", language)
    code = code.replace("9030", str(daemon.port)).replace("import liblo", f"import {liblo.__name__} as liblo")
    if language == "js" and not shutil.which("node"):
        pytest.skip("needs Node")
    client.do("/subscribe")
    command = [sys.executable, "-"] if language == "python" else ["node", "--input-type=module"]
    subprocess.run(command, input=code, text=True, check=True)
    until(lambda: any(each[0] == "/meter" and each[1] > 1e-3 for each in client.listen()), "a sound")
    assert client.get("/patch/name") == patch
    if language == "python":
        until(lambda: client.get("/cloud/spread") == 1)
    assert "warning" not in daemon.log


def test_your_own_sounds(start, render, tmp_path):
    data = tmp_path / ".local/share/rumore"
    soundfile.write(tmp_path / "rain.wav", tone(1000, 2), RATE)
    shell(start("--data-dir", data), "".join(blocks("Your own sounds")), tmp_path)
    grains = render("mine/slow-rain", "0 /note/on 60 100\n", data_dir=data)
    assert rms(grains) > 0.01 and abs(cents(pitch(grains), 1000)) < 30
    train = span(render("mine/rain-reed", "0 /note/on 48 100\n", data_dir=data), 0.2)
    harmonic = pitch(train) / hertz(48)
    assert rms(train) > 1e-3 and harmonic == pytest.approx(round(harmonic), abs=0.01)
    assert set(zipfile.ZipFile(tmp_path / "slow-rain.zip").namelist()) == {
        "patches/mine/slow-rain.json", "sounds/mine/rain.wav"}
    assert json.loads((data / "patches/mine/slow-rain.json").read_text())["atomic"]["sound"] == "mine/rain"
