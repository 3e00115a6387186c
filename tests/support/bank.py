"""The factory's patches, what is asked of them, and the renders that measure it. docs/bank.md gives the method."""
import json
import random
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from hearing import colour_difference, difference, loudness, share_below
from measure import RATE, db, span
from program import ROOT, rumore

MELODIC = ("bass", "lead", "keys", "pluck", "strings", "wind", "bell", "pad", "arpeggio")
KINDS = MELODIC + ("texture", "effect", "drum", "kit", "input")
CHARACTERS = ("warm", "bright", "dark", "soft", "harsh", "noisy", "metallic", "glassy", "vocal", "evolving", "rhythmic",
              "grains")

TARGET = -25  # LUFS, on key 60 at velocity 100
LEVEL_TOLERANCE = 3  # LU either way
DRUM_SHORTFALL = 12  # LU by which a drum may be softer, as a short hit fills little of the window
KEY_RANGE = 9  # LU
CEILING = float(db(0.98))  # where the limiter starts
AUDIBLE = 1.5  # dB of `difference`, for a control's whole travel
NOTICEABLE = 1  # the same for half of its travel, and for colour
HAND_LEVEL = (-4, 6)  # LU that pressure and timbre may add
SPACE_LOSS = 0.5  # LU
RUMBLE = -30  # dB
START_RANGE = 20  # dB

KEYS = range(36, 97)
SIX_KEYS = (48, 55, 60, 64, 67, 72)
SIX_DRUMS = (36, 38, 42, 45, 49, 51)
DRUM_KEYS = range(35, 82)
TRIAD = (57, 61, 64)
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

    def play(self, takes: list[Take], seed: int = 1, fed: bool = True) -> list[np.ndarray]:
        """Each take's audio, from one render. Takes at the same place in two lists draw the same random numbers."""
        rest = ["/cc 1 0", "/cc 74 0", "/midi 208 0"]
        rest += [f"/macro/{number} {value}" for number, value in enumerate(self.macro_rests, 1)]
        lines, spans, time = [f"0 /master/volume {-HEADROOM}"], [], 0.0
        for take in takes:
            lines += [f"{time:.3f} {message}" for message in (*rest, *take.messages)]
            start = time + 0.05
            lines += [f"{start:.3f} /midi 144 {key} {take.velocity}" for key in take.keys]
            lines += [f"{start + take.held:.3f} /midi 128 {key} 64" for key in take.keys]
            end = start + take.held + take.tail
            lines.append(f"{end:.3f} /panic")
            spans.append((start, end))
            time = end + 0.05
        with tempfile.TemporaryDirectory() as folder:
            flags = ["--patch", self.file, "--duration", time, "--seed", seed, "--data-dir", folder]
            if self.kind == "input" and fed:
                soundfile.write(f"{folder}/in.wav", speech(time), RATE, subtype="FLOAT")
                flags += ["--input", f"{folder}/in.wav"]
            result = rumore("render", "-", "-o", f"{folder}/out.wav", *flags, input="\n".join(lines) + "\n")
            assert "non-finite" not in result.stderr
            audio = soundfile.read(f"{folder}/out.wav", dtype="float32")[0]
        audio *= 10 ** (HEADROOM / 20)
        return [span(audio, start, end) for start, end in spans]

    def compare(self, pairs: dict[str, tuple[Take, Take]]) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Both takes of each pair, which differ in nothing that is left to chance."""
        return dict(zip(pairs, zip(*(self.play(list(side)) for side in zip(*pairs.values())))))


BANK = {patch.name: patch for patch in map(Patch, sorted((ROOT / "patches").glob("*/*.json")))}


def names(*kinds: str, but: tuple[str, ...] = ()) -> list[str]:
    return [name for name, patch in BANK.items() if (not kinds or patch.kind in kinds) and patch.kind not in but]


def level(patch: Patch, seed: int = 1) -> float:
    """The mean of three notes, as a noisy patch is never equally loud twice."""
    return float(np.mean([loudness(audio) for audio in patch.play([Take()] * 3, seed)]))


def key_levels(patch: Patch, keys: list[int], seed: int = 1) -> dict[int, float]:
    return dict(zip(keys, map(loudness, patch.play([Take((key,)) for key in keys], seed))))


def some_keys(patch: Patch) -> list[int]:
    """Both ends, key 93, which once was a hole, and a key from each octave that the patch's name chooses."""
    choice = random.Random(patch.name)
    return sorted({KEYS[0], 93, KEYS[-1], *(choice.randrange(low + 1, low + 13) for low in KEYS[:-1:12])})


def chord_peak(patch: Patch, seed: int = 1) -> float:
    """In dBFS, before the limiter, of six keys at velocity 110."""
    keys = SIX_DRUMS if patch.kind == "kit" else SIX_KEYS
    return float(db(np.abs(patch.play([Take(keys, 110, tail=0.3)], seed)[0]).max()))


def touch(*messages: str, velocity: int = 100, keys: tuple[int, ...] = (60,)) -> Take:
    return Take(keys, velocity, held=1.4, tail=0.5, messages=messages)


def hands(patch: Patch) -> dict[str, tuple[float, float]]:
    """How far each control changes the sound, and the loudness that it adds.

    Timbre rests at 0 on a plain keyboard, and most MPE controllers start it at 64, so each half is measured.
    """
    pairs = {"wheel": (touch(), touch("/cc 1 127")), "pressure": (touch(), touch("/midi 208 127")),
             "timbre to 64": (touch(), touch("/cc 74 64")), "timbre from 64": (touch("/cc 74 64"), touch("/cc 74 127"))}
    return {name: (difference(*pair), loudness(pair[1]) - loudness(pair[0]))
            for name, pair in patch.compare(pairs).items()}


def velocity(patch: Patch, keys: tuple[int, ...] = (60,)) -> tuple[float, float]:
    """From velocity 40 to 120: the change of colour, and the loudness that it adds."""
    soft, hard = (patch.play([touch(velocity=value, keys=keys)])[0] for value in (40, 120))
    return colour_difference(soft, hard), loudness(hard) - loudness(soft)


def macros(patch: Patch) -> dict[str, tuple[float, float]]:
    """The same as `hands`, for each macro's way from rest to each end at which it does not rest."""
    pairs = {}
    for number, (name, rest) in enumerate(zip(patch.macro_names, patch.macro_rests), 1):
        # A reverb may cancel a single steady tone, so Space is given a chord.
        keys = SIX_DRUMS if patch.kind == "kit" else TRIAD if name == "Space" else (60,)
        for end in {0, 1} - {rest}:
            pairs[f"{name} to {end}"] = touch(keys=keys), touch(f"/macro/{number} {end}", keys=keys)
    return {name: (difference(*pair), loudness(pair[1]) - loudness(pair[0]))
            for name, pair in patch.compare(pairs).items()}


def rumble(patch: Patch, seed: int = 1) -> float:
    """The greater share of power below 100 Hz under keys 84 and 96."""
    return max(share_below(audio, 100) for audio in patch.play([touch(keys=(84,)), touch(keys=(96,))], seed))


def start_range(patch: Patch, seed: int = 1, notes: int = 24) -> float:
    """In decibels, between the loudest and the softest first 0.15 s of the same note played many times."""
    return float(np.ptp([loudness(audio, 0.15) for audio in patch.play([Take(held=0.15)] * notes, seed)]))
