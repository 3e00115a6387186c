"""The figures by which a patch is judged, each with its limits. docs/bank.md gives the method in words."""
import random
from dataclasses import dataclass, replace
from math import inf

import numpy as np

from bank import FIRST, MELODIC, TARGET, Patch, Take
from hearing import colour_difference, difference, loudness, share_below
from measure import RATE, db, span

CEILING = float(db(0.98))  # where the limiter starts
AUDIBLE = 1.5  # dB of `difference`, for a control's whole travel
NOTICEABLE = 1  # the same for half of its travel, and for colour

KEYS = range(36, 97)
HIGH_KEYS = (84, 96)
SIX_KEYS = (48, 55, 60, 64, 67, 72)
SIX_DRUMS = (36, 38, 42, 45, 49, 51)
TRIAD = (57, 61, 64)
# These filter noise so narrowly, or strike so seldom, that notes on one key differ by several LU. A key's level is then
# the mean of four notes.
WANDERING = ("delia/almost-sine", "delia/series-aliased-pad", "delia/series-quantised-pad", "delia/mumble",
             "delia/random-arpeggio", "wind/gale")


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    low: float = -inf
    high: float = inf
    note: str = ""

    @property
    def good(self) -> bool:
        return self.low <= self.value <= self.high

    def __str__(self) -> str:
        limits = "" if self.good else f" ! (allowed: {self.low:.3g} to {self.high:.3g})"
        return f"{self.name} {self.value:.1f}{limits}{self.note}"


def faults(figures: list[Figure]) -> list[str]:
    return [str(figure) for figure in figures if not figure.good]


def peak(audio: np.ndarray) -> float:
    return float(db(np.abs(audio).max()))


def some_keys(patch: Patch) -> list[int]:
    """Both ends, key 93, which once was a hole, and a key on each side of middle C that the patch's name chooses."""
    choice = random.Random(patch.name)
    return [KEYS[0], choice.randrange(37, 60), choice.randrange(61, 84), 93, *HIGH_KEYS]


def chord_figures(audio: np.ndarray) -> list[Figure]:
    return [Figure("six keys' peak", peak(audio), high=CEILING),
            Figure("DC", db(span(audio, 0, 3).mean()), high=db(0.003)),
            Figure("tail in seconds", len(audio) / RATE - 3, high=25),
            # A render stops at -100 dB, which `Patch.play` raises to -76.
            Figure("last samples", peak(audio[-64:]), high=-70)]


def key_figures(patch: Patch, notes: dict[int, list[np.ndarray]]) -> list[Figure]:
    levels = {key: np.mean([loudness(audio) for audio in notes[key]]) for key in sorted(notes)}
    if patch.kind == "drum":
        # A short hit fills little of the meter's window, so a drum may read lower.
        return [Figure("level", levels[60], TARGET - 12, TARGET + 3)]
    table = " [" + " ".join(f"{key}:{level:.0f}" for key, level in levels.items()) + "]"
    rumble = max(share_below(span(notes[key][0], 0, 1.5), 100) for key in HIGH_KEYS)
    # A hole may close as a note goes on, and leave only its beginning silent.
    beginnings = [np.mean([loudness(span(audio, 0, 0.5)) for audio in played]) for played in notes.values()]
    return [Figure("level", levels[60], TARGET - 3, TARGET + 3),
            Figure("range of beginnings over keys", np.ptp(beginnings), high=20),
            # The bass of a texture's noise and clicks is part of its sound.
            Figure("rumble", rumble, high=-30 if patch.kind in MELODIC else inf),
            Figure("range over keys", np.ptp(list(levels.values())), high=9, note=table)]


def level_figures(patch: Patch, every_key: bool = False, seed: int = 1) -> list[Figure]:
    """From one render: long notes across the keys, 24 starts of one note, then six keys that are left to ring out."""
    if patch.kind == "kit":
        return chord_figures(patch.play([Take(SIX_DRUMS, 110)], seed, ring_out=True)[0])
    others = [] if patch.kind == "drum" else KEYS if every_key else some_keys(patch)
    keys = [60] * 3 + [key for key in others for _ in range(4 if patch.name in WANDERING else 1)]
    # The first start follows the highest key, which shows a patch that keeps something of the note before.
    takes = [Take((key,)) for key in keys] + [Take(held=0.15)] * 24 + [Take(SIX_KEYS, 110)]
    *played, chord = patch.play(takes, seed, ring_out=True)
    notes = {key: [audio for each, audio in zip(keys, played) if each == key] for key in keys}
    starts = np.ptp([loudness(audio, 0.15) for audio in played[len(keys):]])
    return [*chord_figures(chord), Figure("range of starts", starts, high=20), *key_figures(patch, notes)]


def touch(*messages: str, velocity: int = 100, keys: tuple[int, ...] = (60,)) -> Take:
    return Take(keys, velocity, held=1.4, tail=0.5, messages=messages)


def moves(patch: Patch) -> dict[str, tuple[Take, Take]]:
    """A note before and after each control has moved."""
    keys = SIX_DRUMS if patch.kind == "kit" else (60,)
    pairs = {"velocity": (touch(velocity=40, keys=keys), touch(velocity=120, keys=keys))}
    if patch.kind not in ("drum", "kit"):
        # Timbre rests at 0 on a plain keyboard, and MPE controllers may start it at 64, so each half must be heard.
        pairs |= {"wheel": (touch(), touch("/cc 1 127")), "pressure": (touch(), replace(touch(), pressure=127)),
                  "timbre to 64": (touch(), touch("/cc 74 64")),
                  "timbre from 64": (touch("/cc 74 64"), touch("/cc 74 127"))}
    for number, (name, rest) in enumerate(zip(patch.macro_names, patch.macro_rests), 1):
        # A reverb may cancel a single steady tone, so Space is given a chord.
        played = TRIAD if name == "Space" and patch.kind != "kit" else keys
        for end in {0, 1} - {rest}:
            pairs[f"{name} to {end}"] = touch(keys=played), touch(f"/macro/{number} {end}", keys=played)
    return pairs


def hand_figures(patch: Patch) -> list[Figure]:
    figures = []
    for move, (before, after) in patch.compare(moves(patch)).items():
        if move == "velocity":
            # The first patches keep the colour that they were released with.
            figures += [Figure("velocity's colour", colour_difference(before, after),
                               0 if patch.name in FIRST else NOTICEABLE),
                        Figure("velocity's gain", loudness(after) - loudness(before), NOTICEABLE)]
            continue
        least = AUDIBLE if move in ("wheel", "pressure") else NOTICEABLE
        figures.append(Figure(move, difference(before, after), least))
        if move.startswith(("pressure", "timbre")):  # MPE sends these all the time, so they must not throw the level
            figures.append(Figure(f"gain of {move}", loudness(after) - loudness(before), -4, 6))
        if move == "Space to 1":
            figures.append(Figure("gain of Space", loudness(after) - loudness(before), -0.5))
    return figures
