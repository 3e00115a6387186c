"""Every factory patch is fit to play."""
import json

import numpy as np
import pytest

from measure import RATE, db, rms, span
from program import ROOT

FILES = sorted((ROOT / "patches").glob("*/*.json"))
NAMES = [f"{file.parent.name}/{file.stem}" for file in FILES]
HELD = 3


def chord(velocity=100, before=""):
    return before + "".join(f"0 /note/play {key} {velocity} {HELD}\n" for key in (57, 61, 64))


@pytest.mark.parametrize("name", NAMES)
def test_sounds_at_a_sensible_level_without_dc_and_ends(render, name):
    audio = render.stereo(name, chord(), None)
    power = np.cumsum(np.mean(audio ** 2, axis=1))
    window = round(0.4 * RATE)
    assert -30 < db(np.sqrt((power[window:] - power[:-window]).max() / window)) < -12
    assert abs(span(audio, 0, HELD).mean()) < 0.003
    assert len(audio) < (HELD + 25) * RATE
    assert np.abs(audio[-64:]).max() < 1e-4


@pytest.mark.parametrize("name", NAMES)
def test_is_described_and_answers_to_velocity_wheel_and_macros(render, name):
    patch = json.loads((ROOT / "patches" / f"{name}.json").read_text())
    assert patch["name"] and len(patch["description"]) > 20
    assert len(patch["macro_names"]) >= 4 and all(patch["macro_names"])

    def change(score):
        return rms(render.stereo(name, score, HELD + 1) - plain) / rms(plain)

    plain = render.stereo(name, chord(), HELD + 1)
    assert change(chord(velocity=50)) > 0.05
    assert change(chord(before="0 /cc 1 127\n")) > 0.05
    for index, value in enumerate((patch.get("macro", []) + [0] * 4)[:4]):
        assert change(chord(before=f"0 /macro/{index + 1} {int(value < 0.5)}\n")) > 0.05, patch["macro_names"][index]
