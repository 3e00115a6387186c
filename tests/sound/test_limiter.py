"""The master's limiter: no ticks, no overs between samples, and no shift in time."""
import numpy as np
import pytest
from scipy import signal

from measure import RATE, db
from program import ROOT, SINE

CHORD = "".join(f"0 /note/on {key} 127\n" for key in (36, 43, 48, 55, 60, 64, 67, 72))
FACTORY = sorted(str(file.relative_to(ROOT / "patches").with_suffix("")) for file in ROOT.glob("patches/*/*.json"))


def true_peak(audio):
    return np.abs(signal.resample_poly(audio, 4, 1, axis=0, window=("kaiser", 8))[:-200]).max()


@pytest.mark.parametrize("rate, volume", [(48000, 6), (48000, -3), (44100, 12)])
def test_it_does_not_tick_on_a_dark_chord(render, rate, volume):
    patch = {"cloud/level": 0.5, "cloud/wave": "sine", "cloud/spread": 0.02, "cloud/drive": 0.01, "env/1/attack": 0.3}
    audio = render(patch, f"0 /setup/volume {volume}\n" + CHORD, 3, rate=rate)
    treble = signal.sosfilt(signal.butter(8, 2500, "high", fs=rate, output="sos"), audio)
    assert 0.95 < np.abs(audio).max() < 0.981
    assert db(np.abs(treble[rate // 2:]).max()) < -65


@pytest.mark.parametrize("name", FACTORY)
def test_the_factory_s_chords_have_no_true_peak_over_half_a_decibel(render, name):
    assert db(true_peak(render.stereo(name, "0 /master/volume 12\n" + CHORD, 0.8))) < 0.5


def test_it_catches_a_peak_that_lies_between_the_samples(render):
    """A sine at a quarter of the rate, sampled 45 degrees from its crests, is 3 dB louder than its samples."""
    tone = 0.9 * np.sqrt(2) * np.sin(np.pi / 2 * np.arange(RATE // 4) + np.pi / 4) * np.hanning(RATE // 4)
    patch = {"delia/level": 1, "delia/osc/1/source": "external", "delia/osc/1/filter": "none"}
    quiet = render(patch, "0 /master/volume -20\n0 /note/on 69 127\n", 0.25, source=tone)
    assert true_peak(quiet) > 1.1 * np.abs(quiet).max()
    volume = db(0.97 / np.abs(quiet).max()) - 20
    loud = render(patch, f"0 /master/volume {volume}\n0 /note/on 69 127\n", 0.25, source=tone)
    assert abs(db(true_peak(loud))) < 0.5


@pytest.mark.parametrize("rate", (8000, 48000, 192000))
def test_a_sudden_peak_is_held_down_and_stays_on_its_frame(render, rate):
    patch = SINE | {"cloud/wave": "saw", "env/1/attack": 0, "env/1/release": 0, "voice/level": 2}
    notes = "".join(f"{0.1 + 0.037 * n} /note/play {50 + n} {127 - 5 * n} 0.005\n" for n in range(12))
    quiet, loud = (render(patch, f"0 /master/volume {volume}\n" + notes, 0.6, rate=rate) for volume in (-20, 12))
    assert np.abs(loud).max() < 0.981 and np.abs(quiet).max() * 10**1.6 > 3
    heard = np.abs(quiet) > 1e-3
    assert np.array_equal(np.sign(loud[heard]), np.sign(quiet[heard]))
