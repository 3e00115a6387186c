import numpy as np
import pytest

from delia_support import delia, response, wire
from measure import click, db, rms, span
from program import SINE, note, slots

FREQUENCIES = np.geomspace(40, 18000, 40)
QUIET = SINE | {"voice/level": 0.1}


def cookbook(band, gain, frequency, q, rate):
    """The analogue prototypes of Bristow-Johnson's "Audio EQ Cookbook", through the bilinear transform."""
    a = 10**(gain / 40)
    s = 1j * np.tan(np.pi * FREQUENCIES / rate) / np.tan(np.pi * frequency / rate)
    if band == "mid":
        return (s * s + s * a / q + 1) / (s * s + s / (a * q) + 1)
    shelf = (s * s + np.sqrt(2 * a) * s + a) / (a * s * s + np.sqrt(2 * a) * s + 1)
    return a * shelf if band == "low" else a / shelf


@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("bands, q", [
    ({"low": (12, 120)}, 1), ({"mid": (-18, 1000)}, 0.2), ({"mid": (18, 3000)}, 10), ({"high": (-18, 6000)}, 1),
    ({"low": (-18, 400), "mid": (6, 700), "high": (9, 15000)}, 2)])
def test_the_bands_have_their_responses(render, rate, bands, q):
    patch = delia(wire(), eq__mid_q=q)
    for band, (gain, frequency) in bands.items():
        patch |= {f"eq/{band}": gain, f"eq/{band}_frequency": frequency}
    expected = np.prod([cookbook(band, *values, q, rate) for band, values in bands.items()], axis=0)
    assert response(render, patch, FREQUENCIES, rate=rate) == pytest.approx(expected, rel=0.01)


def test_it_keeps_the_sides_apart_and_does_nothing_at_0_db(render):
    plain = render.stereo(QUIET | {"voice/pan": -1})
    assert np.array_equal(render.stereo(QUIET | {"voice/pan": -1, "eq/mid_q": 9, "eq/low_frequency": 900}), plain)
    raised = render.stereo(QUIET | {"voice/pan": -1, "eq/mid": 6, "eq/mid_frequency": 440})
    assert db(rms(raised[:, 0]) / rms(plain[:, 0])) == pytest.approx(6, abs=0.05) and rms(raised[:, 1]) < 1e-6


@pytest.mark.parametrize("band", ["low", "mid", "high"])
def test_a_band_comes_and_goes_under_a_held_note_without_a_click(render, band):
    patch = QUIET | {f"eq/{band}_frequency": 110}
    audio = render(patch, note(45) + f"0.2 /eq/{band} 12\n0.6 /eq/{band} 0\n")
    gain = db(rms(span(audio, 0.4, 0.6)) / rms(span(audio, 0.8, 1)))
    assert gain == pytest.approx(12 if band == "mid" else 6, abs=0.1)
    assert click(span(audio, 0.1)) < 0.002 * np.abs(audio).max()


@pytest.mark.parametrize("rate", [8000, 96000])
def test_leaps_across_the_whole_range_are_stable(render, rate):
    routes = slots(
        *(("lfo/1", f"eq/{name}", 1) for name in ("low_frequency", "mid_frequency", "high_frequency", "mid")))
    patch = QUIET | {
        "eq/low": 18, "eq/high": -18, "eq/mid_q": 10, "lfo/1/wave": "random", "lfo/1/rate": 100, "voice/level": 0.01}
    assert 0.001 < np.abs(render(patch | routes, rate=rate)).max() < 0.9
