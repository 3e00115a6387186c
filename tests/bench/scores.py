"""Scores for sixteen parts, which the benchmarks share."""
from collections.abc import Sequence


def chords(patches: Sequence[str], notes: int, starts: Sequence[float], length: float) -> str:
    """Each part loads its patch, and plays a chord of fifths at each start, a little after the part before."""
    lines = []
    for part, patch in enumerate(patches, 1):
        lines += [f"0 /part/{part}/{each}" for each in ("setup/enabled 1", "setup/volume -18", f"patch/load {patch}")]
        lines += [f"{start + part / 50} /part/{part}/note/play {44 + part + 7 * note} 100 {length}"
                  for start in starts for note in range(notes)]
    return "\n".join(lines)
