"""The factory's patches, their tags, and a way to play many notes on one in a single render."""
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from hearing import loudness
from measure import RATE, span
from program import ROOT, rumore

MELODIC = ("bass", "lead", "keys", "pluck", "strings", "wind", "bell", "pad", "arpeggio")
KINDS = MELODIC + ("texture", "effect", "drum", "kit", "input")
CHARACTERS = ("warm", "bright", "dark", "soft", "harsh", "noisy", "metallic", "glassy", "vocal", "evolving", "rhythmic",
              "grains")

TARGET = -25  # LUFS, on key 60 at velocity 100
DRUM_KEYS = range(35, 82)
# Renders are made this much softer and raised again, so that they show the peaks that the limiter would have met.
HEADROOM = 24  # dB


@dataclass(frozen=True)
class Take:
    """Keys that are struck together, after some messages, with nothing else sounding."""
    keys: tuple[int, ...] = (60,)
    velocity: int = 100
    held: float = 3
    tail: float = 0
    messages: tuple[str, ...] = ()
    pressure: int = 0  # it comes 50 ms into the note, as a finger cannot press before it has struck


def speech(seconds: float) -> np.ndarray:
    """What input patches are fed: a gliding buzz with breath in it, in three syllables a second, at the target."""
    time = np.arange(2 * RATE) / RATE
    phase = 2 * np.pi * 150 * time + 25 * np.sin(np.pi * time)
    sound = sum(np.sin(n * phase) / n for n in range(1, 30)) + 0.1 * np.random.default_rng(1).standard_normal(len(time))
    sound = np.column_stack([sound * (0.6 + 0.4 * np.cos(6 * np.pi * time))] * 2)
    return np.resize(sound * 10 ** ((TARGET - loudness(sound)) / 20), (round(seconds * RATE), 2))


class Patch:
    def __init__(self, file: Path):
        self.file = file
        self.name = f"{file.parent.name}/{file.stem}"
        self.values = json.loads(file.read_text())
        self.tags = self.values.get("tags", [])
        self.kind = next((tag for tag in self.tags if tag in KINDS), None)
        self.macro_names = self.values.get("macro_names", [])
        self.macro_rests = (self.values.get("macro", []) + [0] * 8)[:len(self.macro_names)]

    def play(self, takes: list[Take], seed: int = 1, fed: bool = True, ring_out: bool = False) -> list[np.ndarray]:
        """Each take's audio, from one render. Takes at the same place in two lists draw the same random numbers.

        With `ring_out` the last take lasts until the program finds that it has ended.
        """
        rest = ["/cc 1 0", "/cc 74 0", "/midi 208 0"]
        rest += [f"/macro/{number} {value}" for number, value in enumerate(self.macro_rests, 1)]
        lines, spans, time = [f"0 /master/volume {-HEADROOM}"], [], 0.0
        for take in takes:
            lines += [f"{time:.3f} {message}" for message in (*rest, *take.messages)]
            start = time + 0.05
            lines += [f"{start:.3f} /midi 144 {key} {take.velocity}" for key in take.keys]
            lines += [f"{start + 0.05:.3f} /midi 208 {take.pressure}"] * bool(take.pressure)
            lines += [f"{start + take.held:.3f} /midi 128 {key} 64" for key in take.keys]
            end = start + take.held + take.tail
            lines.append(f"{end:.3f} /panic")
            spans.append((start, end))
            time = end + 0.05
        if ring_out:
            lines.pop()
            spans[-1] = start, None
        with tempfile.TemporaryDirectory() as folder:
            flags = ["--patch", self.file, "--seed", seed, "--data-dir", folder]
            flags += [] if ring_out else ["--duration", time]
            if self.kind == "input" and fed:
                soundfile.write(f"{folder}/in.wav", speech(time), RATE, subtype="FLOAT")
                flags += ["--input", f"{folder}/in.wav"]
            result = rumore("render", "-", "-o", f"{folder}/out.wav", *flags, input="\n".join(lines) + "\n")
            assert "non-finite" not in result.stderr
            audio = soundfile.read(f"{folder}/out.wav", dtype="float32")[0]
        audio *= 10 ** (HEADROOM / 20)
        return [span(audio, start, end) for start, end in spans]

    def compare(self, pairs: dict[object, tuple[Take, Take]]) -> dict[object, tuple[np.ndarray, np.ndarray]]:
        """Both takes of each pair, which differ in nothing that is left to chance."""
        return dict(zip(pairs, zip(*(self.play(list(side)) for side in zip(*pairs.values())))))


BANK = {patch.name: patch for patch in map(Patch, sorted((ROOT / "patches").glob("*/*.json")))}
# Frozen copies of the patches that were released before they had tags, or answered pressure and timbre.
FIRST = {name: values for file in sorted((ROOT / "tests/sound/released").glob("patches-*.json"))
         for name, values in json.loads(file.read_text()).items() if "name" in values}


def names(*kinds: str, but: tuple[str, ...] = ()) -> list[str]:
    return [name for name, patch in BANK.items() if (not kinds or patch.kind in kinds) and patch.kind not in but]


def first_version(name: str, folder: Path) -> Patch:
    (folder / "first.json").write_text(json.dumps(FIRST[name]))
    return Patch(folder / "first.json")
