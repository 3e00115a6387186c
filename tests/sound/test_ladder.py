"""The ladder, and the drive and gain that every type of filter has."""
import numpy as np
import pytest

from delia_support import delia, play, sine, wire
from measure import RATE, amplitude, between_harmonics, cents, click, db, hertz, pitch, rms, span, undo_dc_block
from program import note, slots

TYPES = ["lowpass", "bandpass", "highpass", "notch", "ladder", "comb", "tube"]


def filter_of(kind, **values):
    return {f"filter/1/{name}": value for name, value in {"type": kind, **values}.items()}


def through(render, values, source, **others):
    return play(render, delia(wire(), **others) | values, source)


@pytest.mark.parametrize("slope", [12, 24])
@pytest.mark.parametrize("resonance", [0, 0.5, 0.9])
def test_a_quiet_signal_meets_the_linear_ladder(render, slope, resonance):
    frequencies = np.array([60, 300, 800, 1000, 1300, 4000])
    source = sum(sine(frequency, 0.4, 0.001) for frequency in frequencies)
    audio = span(through(render, filter_of("ladder", slope=slope, resonance=resonance, cutoff=1000), source), 0.1)
    pole = 1 / (1 + 1j * np.tan(np.pi * frequencies / RATE) / np.tan(np.pi * 1000 / RATE))
    feedback = 4.1 * resonance
    gains = db([amplitude(audio, frequency) / 0.001 for frequency in frequencies])
    assert gains == pytest.approx(db((1 + feedback) * pole**(slope // 6) / (1 + feedback * pole**4)), abs=0.1)
    assert gains[0] == pytest.approx(0, abs=0.15)


@pytest.mark.parametrize("slope, drive, rate", [(24, 0, 44100), (12, 0, 96000), (24, 1, 48000)])
@pytest.mark.parametrize("key", [24, 69, 107])
def test_it_oscillates_at_the_cutoff_with_no_source(render, slope, drive, rate, key):
    patch = filter_of("ladder", slope=slope, drive=drive, resonance=1, cutoff=440, keytrack=1)
    audio = span(render(patch, note(key), rate=rate), 0.1, rate=rate)
    assert cents(pitch(audio, rate), hertz(key)) == pytest.approx(0, abs=1)
    assert 0.1 < np.abs(audio).max() < 0.7
    assert db(rms(audio[:rate // 5]) / rms(audio[-rate // 5:])) == pytest.approx(0, abs=3)


@pytest.mark.parametrize("slope", [12, 24])
@pytest.mark.parametrize("drive", [0, 1])
def test_it_stays_within_full_scale(render, slope, drive):
    patch = filter_of("ladder", slope=slope, drive=drive, resonance=1, cutoff=600)
    noise = np.random.default_rng(1).uniform(-2, 2, RATE // 2)
    routes = slots(("lfo/1", "filter/1/cutoff", 1))
    audio = through(render, patch | routes, noise, lfo__1__rate=100, lfo__1__wave="square")
    assert 0.3 < np.abs(undo_dc_block(audio)).max() < 1.001


def test_a_fast_sweep_does_not_click(render):
    routes = slots(*(("lfo/1", f"filter/1/{name}", 0.2) for name in ("cutoff", "resonance", "drive")))
    patch = filter_of("ladder", cutoff=600, resonance=0.3) | routes
    audio = span(through(render, patch, sine(200, 0.5, 0.2), lfo__1__rate=20), 0.1)
    assert rms(audio) > 0.05 and click(audio) < 0.002


@pytest.mark.parametrize("drive", [0.3, 1])
def test_drive_follows_its_curve(render, drive):
    x = sine(100, 0.5, 0.5)
    audio = span(through(render, filter_of("lowpass", cutoff=20000, drive=drive), x), 0.1)
    expected = span(x * np.sqrt((1 + (2 * drive)**2) / (1 + (8 * drive * x)**2)), 0.1)
    for frequency in (100, 300, 500):
        assert amplitude(audio, frequency) == pytest.approx(amplitude(expected, frequency), rel=0.02)


@pytest.mark.parametrize("kind", TYPES)
def test_drive_starts_from_nothing_and_gain_is_in_decibels(render, kind):
    noise = np.random.default_rng(2).uniform(-0.1, 0.1, RATE // 10)
    plain = through(render, filter_of(kind, resonance=0.3), noise)
    assert through(render, filter_of(kind, resonance=0.3, drive=0.001), noise) == pytest.approx(plain, abs=1e-4)
    assert through(render, filter_of(kind, resonance=0.3, gain=12), noise) == pytest.approx(plain * 10**0.6, abs=1e-4)


@pytest.mark.parametrize("kind", ["lowpass", "highpass", "ladder"])
@pytest.mark.parametrize("slope", [12, 24])
def test_drive_holds_down_the_resonance(render, kind, slope):
    peaks = [np.abs(span(through(render, filter_of(kind, slope=slope, resonance=0.95, cutoff=1000, drive=drive),
                                 sine(1000, 0.3, 0.2)), 0.1)).max() for drive in (0, 1)]
    assert peaks[1] < min(0.9, 0.75 * peaks[0])
    assert kind == "ladder" or peaks[0] > 2


@pytest.mark.parametrize("kind, drive, most", [("ladder", 0, -60), ("ladder", 1, -40), ("lowpass", 1, -45)])
def test_aliasing_of_a_high_saw(render, kind, drive, most):
    saw = sum(sine(harmonic * hertz(84), 2.2, 0.25 / harmonic) for harmonic in range(1, 20))
    audio = span(through(render, filter_of(kind, cutoff=6000, resonance=0.7, drive=drive), saw), 0.2)
    assert between_harmonics(audio, hertz(84)) < most


@pytest.mark.parametrize("kind", ["lowpass", "ladder"])
def test_full_drive_on_a_high_sine_hardly_aliases(render, kind):
    audio = span(through(render, filter_of(kind, cutoff=8000, drive=1), sine(hertz(84), 2.2, 0.3)), 0.2)
    assert between_harmonics(audio, hertz(84)) < -80
