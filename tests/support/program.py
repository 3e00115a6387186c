"""Runs the program under test. RUMORE gives its command, so that sanitizer and emulated builds take the same tests."""
import json
import os
import shlex
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMAND = shlex.split(os.environ.get("RUMORE", "")) or [str(ROOT / "build/release/rumore")]
RATE = 48000

# Nine sines in unison: a pure tone with an amplitude of about 0.2.
SINE = {
    "cloud/level": 0.5, "cloud/wave": "sine", "cloud/spread": 0, "cloud/phase": "reset", "cloud/drive": 0.01,
    "voice/level": 0.5}


def rumore(*arguments, status=0, env=None, **options):
    result = subprocess.run(COMMAND + [str(argument) for argument in arguments], capture_output=True, text=True,
                            timeout=240, env={**os.environ, **(env or {})}, **options)
    assert status is None or result.returncode == status, result.stderr
    return result


def numeric_parameters():
    """The rows of `rumore params` that have a position on a control: all but the names of sounds."""
    return [row for row in json.loads(rumore("params", "--json").stdout) if row["type"] != "text"]


def note(key=69, velocity=127):
    return f"0 /note/on {key} {velocity}\n"


def slots(*routes):
    """Patch values for routes of (source, target, amount) or (source, target, amount, via)."""
    return {
        f"mod/{number}/{name}": value for number, route in enumerate(routes, 1)
        for name, value in zip(("source", "target", "amount", "via"), route)}


class Renderer:
    def __init__(self, folder):
        self.folder = folder
        self.result = None

    def __call__(self, patch, score=note(), seconds=1, **options):
        """The left channel."""
        return self.stereo(patch, score, seconds, **options)[:, 0]

    def stereo(self, patch, score=note(), seconds=1, simd=None, source=None, **flags):
        """`patch` is a name or values by id. `score` is text or MIDI. `source` is audio for Delia's input."""
        import soundfile  # here, because the virtual machine needs none of it and is slow to load it
        score_file = self.folder / ("score.mid" if isinstance(score, bytes) else "score.txt")
        score_file.write_bytes(score if isinstance(score, bytes) else score.encode())
        if isinstance(patch, dict):
            (self.folder / "patch.json").write_text(json.dumps(patch))
            patch = self.folder / "patch.json"
        if source is not None:
            flags["input"] = self.folder / "input.wav"
            soundfile.write(flags["input"], source, flags.get("rate", RATE), subtype="FLOAT")
        flags.update(patch=patch, duration=seconds)
        flags.setdefault("data_dir", self.folder / "data")
        words = [
            word for name, value in flags.items() if value is not None
            for word in ("--" + name.replace("_", "-"), value)]
        output = self.folder / "out.wav"
        self.result = rumore("render", score_file, "-o", output, *words, env={"RUMORE_SIMD": simd} if simd else None)
        assert "non-finite" not in self.result.stderr
        return soundfile.read(output)[0]
