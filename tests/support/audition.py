"""Prints the figures by which the bank's tests judge a patch file, and draws its spectrogram. A ! marks a fault."""
import argparse
from pathlib import Path

import numpy as np

from bank import DRUM_KEYS, Patch, Take
from bank_figures import hand_figures, level_figures
from measure import RATE, db


def draw(patches: list[Patch], file: Path) -> None:
    """A row for each patch: keys 36, 60 and 96, then key 60 with the wheel, pressure and timbre at their tops."""
    from matplotlib.figure import Figure
    from scipy.signal import stft
    takes = [Take((key,), held=2, tail=0.5) for key in (36, 60, 96)]
    takes += [Take(held=2, tail=0.5, messages=(each,)) for each in ("/cc 1 127", "/midi 208 127", "/cc 74 127")]
    drums = [Take((key,), held=0.1, tail=0.3) for key in DRUM_KEYS]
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
        print(patch.name)
        for figures in (level_figures(patch, arguments.every_key), hand_figures(patch)):
            print("  " + "; ".join(map(str, figures)))


if __name__ == "__main__":
    main()
