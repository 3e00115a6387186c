"""Computes the factory sounds into the folders beside this script. They are built into the program as they are."""
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

Samples = NDArray[np.float64]

CYCLE = 2048
HARMONICS = np.arange(1, 257)
PHASE = np.arange(CYCLE) / CYCLE
RATE = 32000
TIME = np.arange(2 * RATE) / RATE
MIDDLE_C = 440 * 2**(-9 / 12)
# The first three formants of a, e, i, o and u, in hertz.
VOWELS = np.array([[730, 1090, 2440], [530, 1840, 2480], [270, 2290, 3010], [570, 840, 2410], [300, 870, 2240]])


def cycle_of(amplitudes: Samples) -> Samples:
    return np.sin(2 * np.pi * np.outer(PHASE, HARMONICS[:len(amplitudes)])) @ amplitudes


def wavetable(cycle_at: Callable[[float], Samples], count: int = 16) -> Samples:
    cycles = [cycle_at(position) for position in np.linspace(0, 1, count)]
    return np.concatenate([cycle / np.abs(cycle).max() for cycle in cycles])


def vowel_gain(frequency: Samples, position: float | Samples) -> Samples:
    """The response of a vocal tract that moves through the five vowels as `position` goes from 0 to 1."""
    formants = [np.interp(position, np.linspace(0, 1, len(VOWELS)), column) for column in VOWELS.T]
    return sum(gain / np.hypot(1, (frequency - formant) / width)
               for formant, gain, width in zip(formants, (1, 0.5, 0.25), (60, 70, 90)))


def cycles() -> dict[str, Samples]:
    odd = HARMONICS % 2
    return {
        "organ": cycle_of(np.array([1, 0.8, 0.6, 0.5, 0, 0.3, 0, 0.4])),
        "reed": cycle_of((0.15 + 0.85 * odd) / HARMONICS**0.7 * np.exp(-HARMONICS / 20)),
        "chirp": np.sin(2 * np.pi * (PHASE + 7 * PHASE**2)),
    }


def wavetables() -> dict[str, Samples]:
    def folded(position: float) -> Samples:
        return np.sin((0.5 + 10 * position) * np.sin(2 * np.pi * PHASE))

    return {
        "sine-to-saw": wavetable(lambda position: cycle_of((position**0.25)**(HARMONICS - 1) / HARMONICS)),
        "vowels": wavetable(lambda position: cycle_of(vowel_gain(110.0 * HARMONICS[:48], position)), 17),
        "fold": wavetable(folded),
    }


def envelopes() -> dict[str, Samples]:
    ends = np.minimum(1, 40 * np.minimum(PHASE, 1 - PHASE))
    return {
        "pluck": ends * np.exp(-6 * PHASE),
        "bounce": np.abs(np.sin(np.pi * (2 * PHASE + 4 * PHASE**3))) * (1 - PHASE)**2,
        "ripple": np.sin(np.pi * PHASE)**2 * (0.6 - 0.4 * np.cos(2 * np.pi * 7 * PHASE)),
    }


def struck(frequencies: Samples, gains: Samples, decays: Samples, start: float = 0) -> Samples:
    age = np.maximum(TIME - start, 0)
    partials = np.sin(2 * np.pi * np.outer(age, frequencies)) * np.exp(-np.outer(age, 1 / decays))
    return partials @ gains * np.minimum(1, age / 0.001)


def bell() -> Samples:
    ratios = np.array([0.5, 1, 1.004, 1.19, 1.5, 2, 2.01, 2.51, 2.66, 3.01, 4.17, 5.43, 6.8, 8.21])
    return struck(2 * MIDDLE_C * ratios, 1 / (1 + ratios), 0.9 / ratios**0.7)


def choir(random: np.random.Generator) -> Samples:
    """Three voices on middle C, singing through the vowels."""
    sound = np.zeros_like(TIME)
    for detune, vibrato in ((0.996, 5.1), (1, 5.7), (1.004, 4.6)):
        pitch = MIDDLE_C * detune * (1 + 0.005 * np.sin(2 * np.pi * (vibrato * TIME + random.random())))
        phase = np.cumsum(pitch) / RATE
        for harmonic in range(1, 40):
            wave = np.sin(2 * np.pi * (harmonic * phase + random.random()))
            sound += wave * vowel_gain(harmonic * pitch, TIME / TIME[-1])**1.5 / harmonic**0.3
    return sound


def drops(random: np.random.Generator) -> Samples:
    """Bubbles in water. The smaller ones are higher and shorter, and each rises as it dies."""
    sound = np.zeros_like(TIME)
    for start in random.uniform(0, 1.95, 140):
        frequency = 400 * 2**random.uniform(0, 3.5)
        age = np.maximum(TIME - start, 0) * frequency
        sound += random.random()**2 * np.sin(2 * np.pi * age * (1 + age / 300)) * np.exp(-age / 14)
    return sound


def kalimba() -> Samples:
    """A pentatonic phrase, so that `position` chooses a note."""
    notes = [MIDDLE_C * 2**(step / 12) for step in (0, 7, 4, 9, 12, 2, 16, 7)]
    modes, gains, decays = np.array([1, 2, 5.93, 12.2]), np.array([1, 0.1, 0.4, 0.15]), np.array([0.2, 0.1, 0.05, 0.02])
    return sum(struck(note * modes, gains, decays, index * 0.225) for index, note in enumerate(notes))


def textures() -> dict[str, Samples]:
    random = np.random.default_rng(1)
    ends = np.minimum(1, np.minimum(TIME / 0.002, (TIME[-1] - TIME) / 0.03))
    sounds = {"bell": bell(), "choir": choir(random), "drops": drops(random), "kalimba": kalimba()}
    return {name: ends * sound for name, sound in sounds.items()}


def main() -> None:
    # At the first rate, grains of a cycle sound the C three octaves below middle C.
    shape_rate = round(CYCLE * MIDDLE_C / 8)
    folders = (("cycles", cycles(), shape_rate), ("wavetables", wavetables(), shape_rate),
               ("envelopes", envelopes(), shape_rate), ("textures", textures(), RATE))
    for folder, sounds, rate in folders:
        for name, samples in sounds.items():
            path = Path(__file__).parent / folder / f"{name}.flac"
            path.parent.mkdir(exist_ok=True)
            soundfile.write(path, 0.99 * samples / np.abs(samples).max(), rate // 10 * 10, subtype="PCM_16")


if __name__ == "__main__":
    main()
