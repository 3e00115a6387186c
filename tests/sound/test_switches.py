"""No choice, switch or whole number clicks when it changes under a held note.

The rows come from the program's own tables, so a new one is flipped too. Each module plays a dark sound, in which a
click stands out. A module that is not in STAGES is heard on a sine, with its `mix` at a half if it has one.
"""
import json
import re
import socket
from http.client import HTTPConnection

import numpy as np
import pytest
from scipy import signal

from daemon import Daemon
from measure import RATE, db
from program import SINE, slots

ALLOWED = -35  # dB of the peak, above 2 kHz, beyond what the steady sounds on both sides have
GAP = 0.1513  # seconds between flips; it is out of step with the note and the ticks
SHARES = 4

SILENT = {"cloud/level": 0}
ROUTED = {"filter/1/type": "lowpass", "filter/1/cutoff": 300, "reverb/mix": 0.3, "reverb/decay": 0.1}


def routed(source):
    return ROUTED | slots((source, "voice/level", 0.3), (source, "reverb/mix", 0.6))


STAGES = {
    "atomic": SILENT | {"atomic/level": 0.3, "atomic/mode": "cymbal", "atomic/high": 300, "atomic/density": 400},
    "wind": SILENT | {"wind/level": 0.3, "wind/noise/level": 0.1, "wind/filter/frequency": 150},
    "pulsar/N": SILENT | {"pulsar/N/level": 0.3, "pulsar/N/formant": 60, "pulsar/N/overlap_limit": 2},
    "cloud": {"cloud/cutoff": 300},
    "delia": {"cloud/level": 0.1, "delia/level": 0.5, "delia/osc/1/tuned": 1, "delia/osc/1/saturation": 0.1,
              "delia/osc/2/level": 0.5, "delia/osc/2/tuned": 1},
    "voice": {"filter/1/type": "lowpass", "filter/2/type": "highpass", "filter/2/cutoff": 150},
    "filter/N": {"filter/N/type": "lowpass", "filter/N/cutoff": 150, "filter/N/resonance": 0.3},
    "env/N": routed("env/N") | {"env/N/sustain": 0.5, "env/N/decay": 1, "env/N/curve": 0.5},
    "lfo/N": routed("lfo/N") | {"lfo/N/rate": 0.01, "lfo/N/phase": 0.3},
    "steps/N": routed("steps/N") | {"steps/N/smooth": 1} | {f"steps/N/value/{n}": (-1)**n for n in range(1, 17)},
    "mod/N": ROUTED | {"mod/N/source": "velocity", "mod/N/target": "voice/level", "mod/N/amount": 0.4},
    "distortion": {"distortion/mix": 1, "distortion/amount": 0.3},
    "delay": {"delay/mix": 0.5, "delay/time": 0.03},
    "reverb": {"reverb/mix": 0.5, "reverb/decay": 0.2},
    "arp": {"arp/sync": "1/1", "arp/gate": 1},
    "setup": {"setup/enabled": 1},
    "master": {"setup/delay": 1, "setup/reverb": 0.5, "master/delay/time": 0.03, "master/reverb/decay": 0.2},
}


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    """The patch's, the set-up's and the master's parameters, as the web panel gets them."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    folder = tmp_path_factory.mktemp("tables")
    daemon = Daemon(folder, "--http-port", port, env={"HOME": str(folder), "XDG_CONFIG_HOME": str(folder)})
    connection = HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", "/panel/parameters.json")
        return {row["id"]: row for name, table in json.load(connection.getresponse()).items() for row in table
                if name in ("patch", "setup", "master")}
    finally:
        connection.close()
        daemon.stop()


def module_of(name):
    return re.match(r"[a-z]+(/\d+)?", name).group()


def stage_for(module, rows):
    general = re.sub(r"\d+", "N", module)
    mixed = {f"{module}/mix": 0.5} if f"{module}/mix" in rows else {}
    text = json.dumps(STAGES.get(general, mixed)).replace(general, module)
    return SINE | {"env/1/release": 0.02} | json.loads(text)


def other_values(row, start, rows):
    """Every other choice in the first of several like modules, and one in the rest. Whole numbers go to their ends."""
    if row["id"].endswith("/target"):
        values = [name for name, target in rows.items() if target["modulatable"] and not re.search(r"/(?!1\b)\d", name)]
    else:
        values = row["choices"] or row["allowed"] or [max(row["min"], -2), row["max"]]
    values = [value for value in values if value != start]
    return values[:1] if re.search(r"/(?!1\b)\d", row["id"]) else values


def flips_of(module, stage, rows):
    """A score in which each value gets a note of its own, and is set and taken back; and the time of each change."""
    lines = [f"0 /{name} {value}" for name, value in stage.items()]
    changes = []
    time = 0.01
    for name, row in rows.items():
        if module_of(name) != module or row["type"] == "float":
            continue
        start = stage.get(name, row["default"])
        for value in other_values(row, start, rows):
            lines.append(f"{time:.5f} /note/play 45 127 {3.5 * GAP}")
            for at, to in ((time + 1.5 * GAP, value), (time + 2.5 * GAP, start)):
                lines.append(f"{at:.5f} /{name} {int(to) if isinstance(to, bool) else to}")
                changes.append((at, f"{name} {value}" + (" and back" if to == start else "")))
            time += 4 * GAP
    return "\n".join(lines) + "\n", changes, time


def clicks_in(audio, changes):
    """The size in dB of the click at each change."""
    treble = np.abs(signal.sosfilt(signal.butter(8, 2000, "high", fs=RATE, output="sos"), audio, axis=0))
    for time, change in changes:
        at, gap = round(time * RATE), round(GAP * RATE / 2)
        steady = max(treble[at - gap:at - 32].max(), treble[at + gap:at + 2 * gap - 32].max())
        peak = np.abs(audio[at - gap:at + 2 * gap]).max()
        # A noise's peaks differ from one stretch to the next, so the steady sounds get 3 dB of room.
        yield change, float(db(max(treble[at - 32:at + gap].max() - 1.41 * steady, 0) / max(peak, 1e-3)))


@pytest.mark.parametrize("share", range(SHARES))
def test_nothing_clicks_when_it_is_switched(render, rows, share):
    modules = list(dict.fromkeys(module_of(name) for name, row in rows.items() if row["type"] != "float"))
    assert {"cloud", "filter/2", "setup", "master"} <= set(modules)
    clicks = {}
    for module in modules[share::SHARES]:
        score, changes, seconds = flips_of(module, stage_for(module, rows), rows)
        audio = render.stereo({}, score, seconds)
        assert not render.result.stderr.count("warning") and np.abs(audio).max() > 0.01, module
        clicks |= {change: round(size, 1) for change, size in clicks_in(audio, changes) if size > ALLOWED}
    assert not clicks, json.dumps(clicks, indent=0)


@pytest.mark.parametrize("kind", ("comb", "tube"))
def test_a_filter_that_rings_does_not_repeat_the_step_of_a_switch_ahead_of_it(render, rows, kind):
    stage = stage_for("filter/1", rows) | {"filter/2/type": kind, "filter/2/cutoff": 80, "filter/2/resonance": 0.3}
    score, changes, seconds = flips_of("filter/1", stage, rows)
    clicks = dict(clicks_in(render.stereo({}, score, seconds), changes))
    assert {change: size for change, size in clicks.items() if size > ALLOWED} == {}


def test_a_note_that_starts_with_a_switch_keeps_its_attack(render):
    patch = SINE | {"env/1/attack": 0, "filter/1/type": "lowpass"}
    held = "0 /note/on 45 127\n0.1 /filter/1/slope 12\n"
    added = render(patch, held + "0.1 /note/on 81 127\n", 0.2) - render(patch, held, 0.2)
    assert added == pytest.approx(render(patch | {"filter/1/slope": 12}, "0.1 /note/on 81 127\n", 0.2), abs=1e-4)


def test_a_switch_leaves_no_hole_in_a_steady_tone(render):
    """The cloud's `phase` only matters at note-on, so only the prediction's error differs. The peak is 0.45."""
    switched = render(SINE, "0 /note/on 57 127\n0.1 /cloud/phase random\n", 0.2)
    assert switched == pytest.approx(render(SINE, "0 /note/on 57 127\n", 0.2), abs=0.1)


def test_a_switch_in_a_source_that_is_off_changes_nothing(render):
    patch = {"atomic/level": 0.3, "atomic/mode": "dice"}
    score = "0 /note/on 57 127\n0.1 /cloud/wave sine\n0.12 /seq/length 3\n0.14 /distortion/shape even\n"
    assert np.array_equal(render(patch, score, 0.2), render(patch, "0 /note/on 57 127\n", 0.2))


def test_a_stream_of_switches_neither_mutes_the_sound_nor_swells_it(render):
    patch = {"cloud/level": 0.2}
    flips = "".join(f"{0.1 + n / 1000} /cloud/phase {n % 2}\n" for n in range(1, 400))
    steady, switched = (render(patch, "0 /note/on 45 127\n" + more, 0.5)[RATE // 5:] for more in ("", flips))
    assert switched.std() > 0.4 * steady.std() and np.abs(switched).max() < 1.5 * np.abs(steady).max()
