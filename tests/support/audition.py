"""Prints the figures by which the bank's tests judge a patch file, and draws its spectrogram. A ! marks a fault."""
import argparse
from pathlib import Path

import numpy as np

import bank
from bank import Patch, Take
from measure import RATE, db


def figure(name: str, value: float, good: bool) -> str:
    return f"{name} {value:.1f}{'' if good else ' !'}"


def level_figures(patch: Patch, every_key: bool) -> list[str]:
    peak = bank.chord_peak(patch)
    lines = [figure("six keys, dBFS", peak, peak < bank.CEILING or patch.kind == "drum")]
    if patch.kind == "kit":
        return lines + [" ".join(f"{key}:{value:.0f}" for key, value in bank.key_levels(patch, bank.DRUM_KEYS).items())]
    level, start = bank.level(patch), bank.start_range(patch)
    lowest = -bank.DRUM_SHORTFALL if patch.kind == "drum" else -bank.LEVEL_TOLERANCE
    lines += [figure("key 60, LUFS", level, lowest <= level - bank.TARGET <= bank.LEVEL_TOLERANCE),
              figure("starts differ by", start, start < bank.START_RANGE)]
    if patch.kind != "drum":
        levels = bank.key_levels(patch, list(bank.KEYS) if every_key else bank.some_keys(patch))
        spread, rumble = np.ptp(list(levels.values())), bank.rumble(patch)
        lines += [figure("rumble", rumble, rumble < bank.RUMBLE or patch.kind not in bank.MELODIC),
                  figure("keys differ by", spread, spread <= bank.KEY_RANGE),
                  " ".join(f"{key}:{value:.0f}" for key, value in levels.items())]
    return lines


def control_figures(patch: Patch) -> list[str]:
    colour, _ = bank.velocity(patch, bank.SIX_DRUMS if patch.kind == "kit" else (60,))
    lines = [figure("velocity's colour", colour, colour >= bank.NOTICEABLE)]
    if patch.kind not in ("drum", "kit"):
        for name, (change, gain) in bank.hands(patch).items():
            good = change >= (bank.NOTICEABLE if "timbre" in name else bank.AUDIBLE)
            good &= name == "wheel" or bank.HAND_LEVEL[0] <= gain <= bank.HAND_LEVEL[1]
            lines.append(figure(name, change, good) + f" ({gain:+.1f} LU)")
    for name, (change, gain) in bank.macros(patch).items():
        good = change >= bank.NOTICEABLE and (name != "Space to 1" or gain >= -bank.SPACE_LOSS)
        lines.append(figure(name, change, good) + f" ({gain:+.1f} LU)")
    return lines


def draw(patches: list[Patch], file: Path) -> None:
    """A row for each patch: keys 36, 60 and 96, then key 60 with the wheel, pressure and timbre at their tops."""
    from matplotlib.figure import Figure
    from scipy.signal import stft
    takes = [Take((key,), held=2, tail=0.5) for key in (36, 60, 96)]
    takes += [Take(held=2, tail=0.5, messages=(each,)) for each in ("/cc 1 127", "/midi 208 127", "/cc 74 127")]
    drums = [Take((key,), held=0.1, tail=0.3) for key in bank.DRUM_KEYS]
    rows = np.geomspace(25, 20000, 240)
    picture = Figure(figsize=(14, 1.7 * len(patches) + 0.3), layout="constrained")
    for patch, axes in zip(patches, picture.subplots(len(patches), squeeze=False)[:, 0]):
        audio = np.concatenate(patch.play(drums if patch.kind == "kit" else takes))
        sizes = np.abs(stft(audio.T, nperseg=2048)[2]).mean(axis=0)
        axes.imshow(db(sizes[np.round(rows * 2048 / RATE).astype(int)]), origin="lower", aspect="auto", cmap="magma",
                    vmin=-95, vmax=-20)
        axes.set(xticks=[], yticks=np.searchsorted(rows, (100, 1000, 10000)), yticklabels=("100", "1k", "10k"))
        axes.set_ylabel(patch.name, fontsize=7)
    picture.savefig(file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--every-key", action="store_true", help="measure all of keys 36 to 96, not a sample")
    parser.add_argument("--picture", type=Path, help="a PNG to draw, in place of the figures. " + draw.__doc__)
    arguments = parser.parse_args()
    patches = [Patch(file.resolve()) for file in arguments.files]
    if arguments.picture:
        return draw(patches, arguments.picture)
    for patch in patches:
        print(f"{patch.name}\n  {'; '.join(level_figures(patch, arguments.every_key))}")
        print(f"  {'; '.join(control_figures(patch))}")


if __name__ == "__main__":
    main()
