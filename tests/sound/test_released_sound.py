"""Patches saved by release 1 sound as they did then.

released/patches-1.json holds frozen copies of its factory patches, and three with distortion. released/figures-1.json
holds what `figures` measured from release 1's own program (commit 79fa7d1). Neither is ever regenerated.
"""
import json
from pathlib import Path

import numpy as np
import pytest

from measure import RATE, db, rms, span

RELEASED = Path(__file__).parent / "released"
PATCHES = json.loads((RELEASED / "patches-1.json").read_text())
SCORE = "0 /note/play 48 80 1.5\n0.25 /note/play 64 110 1.25\n0.5 /note/play 79 60 1\n1 /cc 1 80\n"
SECONDS = 3
EDGES = (20, 120, 250, 500, 1000, 2000, 4000, 8000, 16000)
# These two figures held part of a lopsided pulsaret's thump. They are lower by so many decibels without it.
THUMPS = {"pulsar/burst-mask": ("time", 7, 0.27), "pulsar/stochastic-mask": ("bands", 0, 0.58)}


def figures(audio):
    """In decibels: the level of each quarter second, of each band, and of the two sides and their difference."""
    power = (np.abs(np.fft.rfft(audio, axis=0)) ** 2).mean(axis=1) * 2 / len(audio) ** 2
    frequencies = np.fft.rfftfreq(len(audio), 1 / RATE)
    levels = {
        "time": [rms(span(audio, start, start + 0.25)) for start in np.arange(0, SECONDS, 0.25)],
        "bands": [np.sqrt(power[(frequencies >= low) & (frequencies < high)].sum())
                  for low, high in zip(EDGES, EDGES[1:])],
        "sides": [rms(audio[:, 0]), rms(audio[:, 1]), rms(audio[:, 0] - audio[:, 1])]}
    return {kind: [round(max(float(db(level)), -90), 2) for level in row] for kind, row in levels.items()}


@pytest.mark.parametrize("name", PATCHES)
def test_keeps_its_level_colour_and_width(render, name):
    then = json.loads((RELEASED / "figures-1.json").read_text())[name]
    now = figures(render.stereo(PATCHES[name], SCORE, SECONDS))
    assert max(then["time"]) > -50
    if name in THUMPS:
        kind, index, drop = THUMPS[name]
        then[kind][index] -= drop
    for kind in then:
        assert now[kind] == pytest.approx(then[kind], abs=0.25), kind
