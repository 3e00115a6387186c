"""How many overlapping grains fit in one core. A grain counts while it is within three sigmas of its centre."""
import json
import resource
from pathlib import Path

import numpy as np

from program import rumore
from sound_files import put

GRAINS = 2400
SIGMA = 0.02
# The keys, and the width.
CASES = {
    "one voice on key 60": ([60], 0),
    "one voice two octaves up, in stereo": ([84], 1),
    "16 voices from key 39 to 84, in stereo": (range(39, 85, 3), 1)}


def cpu_seconds(*arguments) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert rumore(*arguments).stderr == "", "grains were skipped, or their sound is missing"
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def grains(folder: Path) -> None:
    """They are scattered over a minute of noise, which is too much for the nearer caches."""
    put(folder / "data", "noise.wav", np.random.default_rng(1).normal(0, 0.1, 60 * 48000))
    print("\n| grains | overlapping in one core |\n|---|--:|")
    for name, (keys, width) in CASES.items():
        atomic = {"level": 0.1, "mode": "grains", "sound": "noise", "scatter": 1, "sigma": SIGMA, "width": width,
                  "density": GRAINS / len(keys) / (6 * SIGMA)}
        (folder / "grains.json").write_text(json.dumps({"atomic": atomic}))
        (folder / "grains.txt").write_text("".join(f"0 /note/on {key} 127\n" for key in keys))
        command = ["render", folder / "grains.txt", "-o", folder / "out.wav", "--patch", folder / "grains.json",
                   "--data-dir", folder / "data", "--duration"]
        short, long = (min(cpu_seconds(*command, seconds) for _ in range(3)) for seconds in (1, 5))
        print(f"| {name} | {GRAINS * 4 / (long - short):,.0f} |", flush=True)
