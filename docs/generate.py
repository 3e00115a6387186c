"""Writes the parameter reference and each source's example. With --check it only compares the reference."""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent
PROGRAM = shlex.split(os.environ.get("RUMORE", "")) or [str(DOCS.parent / "build/release/rumore")]
SECONDS = 17
INTRODUCTION = """# Parameters

These are all the settings of a patch. A parameter's id is both its place in a [patch's file](patches.md) and its
[OSC](osc.md) address. `N` stands for a number, counted from 1. A dot marks the parameters that can be modulated.
`./dev docs` makes this page from the program, and `rumore params` prints the same list.

Knobs, `/norm` addresses, learned MIDI controls and modulation all work with a position x from 0 to 1. For a parameter
marked `log` the value is min · (max/min)^x, and for `cubic` it is max · x³ (mirrored about the centre for a slot's
`amount`). The others are linear. A `sync` is `off` or a note value from `8/1` to `1/64`, which may be followed by `t`
for a triplet or `d` for a dotted note.
"""


def values(row: dict[str, Any]) -> str:
    if row["id"].endswith("/target"):
        return "`none`, or an id"
    if row["id"].endswith("/sync"):
        return "a note value"
    if row["type"] == "choice":
        return ", ".join(dict.fromkeys("`" + re.sub(r"/\d$", "/N", choice) + "`" for choice in row["choices"]))
    if row["type"] == "text":
        return "the name of a [sound](sounds.md)"
    if row["type"] == "bool":
        return "true, false"
    kind = " (whole)" if row["type"] == "int" else ""
    curve = "" if row["curve"] == "linear" else ", " + row["curve"]
    return f"{row['min']:g} to {row['max']:g} {row['unit']}".strip() + f"{kind}{curve}"


def reference() -> str:
    folded: dict[str, list[dict[str, Any]]] = {}
    for row in json.loads(subprocess.run([*PROGRAM, "params", "--json"], capture_output=True, check=True).stdout):
        folded.setdefault(re.sub(r"/\d+", "/N", row["id"]), []).append(row)
    text, section = INTRODUCTION, ""
    for name, rows in folded.items():
        first, last = rows[0], rows[-1]
        if name.split("/")[0] != section:
            section = name.split("/")[0]
            text += f"\n## {section}\n\n| id | values | default | | meaning |\n|---|---|---|---|---|\n"
        default = json.dumps(
            first["default"]).strip('"') + ("" if first["default"] == last["default"] else f", then {last['default']}")
        if len({row["default"] for row in rows}) > 2:
            default = ", ".join(f"{row['default']:g}" for row in rows)
        count = f" (N to {len(rows)})" if len(rows) > 1 and name.count("/N") == 1 else ""
        mark = "·" * first["modulatable"]
        text += f"| `{name}`{count} | {values(first)} | {default} | {mark} | {first['description']} |\n"
    return text


def example(score: Path) -> None:
    """Renders a source's score to an Ogg, and draws its spectrogram."""
    import numpy
    import soundfile
    from matplotlib.figure import Figure
    kept = score.with_suffix(".ogg")
    with tempfile.TemporaryDirectory() as folder:
        fresh = Path(folder) / kept.name
        subprocess.run(
            [*PROGRAM, "render", str(score), "-o", str(fresh), "--duration", str(SECONDS), "--data-dir", folder],
            check=True)
        audio, rate = soundfile.read(fresh)
        # Each Ogg gets a random serial number, so the same sound would otherwise count as a change.
        if not kept.exists() or not numpy.array_equal(soundfile.read(kept)[0], audio):
            kept.write_bytes(fresh.read_bytes())
    figure = Figure(figsize=(9, 2.6), layout="tight")
    axes = figure.subplots()
    floor = numpy.random.default_rng(0).normal(0, 1e-8, len(audio))  # Silence has no logarithm.
    axes.specgram(audio[:, 0] + floor, NFFT=2048, Fs=rate, noverlap=1536, cmap="magma", vmin=-105, vmax=-35)
    axes.set(ylim=(0, 6000), xlabel="seconds", ylabel="Hz")
    figure.savefig(score.with_suffix(".png"), dpi=90)


def main() -> int:
    page = DOCS / "parameters.md"
    if "--check" in sys.argv:
        return int(page.read_text() != reference())
    page.write_text(reference())
    for score in sorted(DOCS.glob("figures/*.txt")):
        example(score)
    return 0


if __name__ == "__main__":
    sys.exit(main())
