"""A single pulsaret: its wave, envelope, length and band limit."""
import numpy as np
import pytest
import pywt

from measure import RATE, amplitude, between_harmonics, db, hertz, rms, span, undo_dc_block
from program import note

LEVEL = 0.25

WAVES = {
    "sine": lambda x: np.sin(2 * np.pi * x),
    "saw": lambda x: 2 * ((x + 0.5) % 1) - 1,
    "square": lambda x: np.where(x % 1 < 0.5, 1.0, -1.0),
    "triangle": lambda x: 2 / np.pi * np.arcsin(np.sin(2 * np.pi * x)),
    "pulse": lambda x, harmonics=6: np.mean([np.cos(2 * np.pi * n * (x - 0.5)) for n in range(1, harmonics + 1)], 0),
}
WAVELETS = ("db2", "db5", "bior3.5")
ENVELOPES = {
    "rect": np.ones_like,
    "hann": lambda x: np.sin(np.pi * x) ** 2,
    "hann2": lambda x: np.sin(2 * np.pi * np.minimum(np.minimum(x, 1 - x), 0.25)) ** 2,
    "gauss": lambda x: np.exp(-18 * (x - 0.5) ** 2),
    "sine": lambda x: np.sin(np.pi * x),
    "linear_attack": lambda x: x,
    "linear_decay": lambda x: 1 - x,
    "exp_attack": lambda x: np.exp(5 * (x - 1)),
    "exp_decay": lambda x: np.exp(-5 * x),
}


def play(render, key=69, seconds=0.3, rate=RATE, **values):
    """One train at level 1, from its note-on."""
    patch = {"pulsar/1/level": LEVEL, "env/1/attack": 0} | {f"pulsar/1/{name}": value for name, value in values.items()}
    return undo_dc_block(render(patch, note(key), seconds, rate=rate), rate) / LEVEL


def lone(render, length=1600, **values):
    """The second pulsaret of a train at 13.75 Hz, with the silence after it, and each frame's position in it."""
    audio = play(render, octave=-5, formant=RATE / length, seconds=0.14, **values)
    onset = RATE / 13.75
    frames = np.arange(int(onset) - 50, len(audio))
    return audio[frames], (frames - onset) / length


def error(audio, x, shape):
    expected = np.where((x > 0) & (x < 1), shape(np.clip(x, 0, 1)), 0)
    return rms(audio - expected) / rms(expected)


@pytest.mark.parametrize("cycles", (1, 3))
@pytest.mark.parametrize("wave, allowed", [("sine", 0.001), ("triangle", 0.001), ("pulse", 0.001), ("saw", 0.06),
                                           ("square", 0.06)])
def test_plain_waves(render, wave, allowed, cycles):
    audio, x = lone(render, wave=wave, envelope="rect", cycles=cycles)
    assert error(audio, x, lambda x: WAVES[wave](cycles * x)) < allowed


@pytest.mark.parametrize("harmonics", (1, 32))
def test_the_pulse_has_equal_harmonics(render, harmonics):
    audio, x = lone(render, wave="pulse", harmonics=harmonics)
    assert error(audio, x, lambda x: WAVES["pulse"](x, harmonics) * ENVELOPES["hann"](x)) < 0.001


@pytest.mark.parametrize("envelope", ENVELOPES)
def test_envelopes(render, envelope):
    audio, x = lone(render, envelope=envelope, cycles=5)
    assert error(audio, x, lambda x: WAVES["sine"](5 * x) * ENVELOPES[envelope](x)) < 0.002


@pytest.mark.parametrize("wave", WAVELETS)
def test_wavelets_match_pywavelets_in_shape_sign_and_direction(render, wave):
    functions = pywt.Wavelet(wave).wavefun(level=10)
    psi, time = functions[1], functions[-1]
    support = pywt.Wavelet(wave).dec_len - 1
    audio, x = lone(render, wave=wave, envelope="rect")
    assert error(audio, x, lambda x: np.interp(x * support, time, psi) / np.abs(psi).max()) < 0.1


def test_cosmic_is_an_inspiral(render):
    audio, x = lone(render, wave="cosmic", envelope="rect")
    inside = np.flatnonzero((x > 0.01) & (x < 0.99))
    crossings = [n + audio[n] / (audio[n] - audio[n + 1]) for n in inside if audio[n] * audio[n + 1] < 0]
    times = np.interp(crossings, np.arange(len(x)), x)
    frequencies = 0.5 / np.diff(times)
    crests = [np.abs(audio[int(start):int(end)]).max() for start, end in zip(crossings, crossings[1:])]
    before_merger = 1.005 - (times[1:] + times[:-1]) / 2
    assert len(crossings) == 15
    assert np.polyfit(np.log(before_merger), np.log(frequencies), 1)[0] == pytest.approx(-3 / 8, abs=0.01)
    assert np.polyfit(np.log(frequencies), np.log(crests), 1)[0] == pytest.approx(2 / 3, abs=0.02)


@pytest.mark.parametrize("hybrid", (0, 0.02, 0.5, 1))
def test_length_follows_the_hybrid_equation(render, hybrid):
    audio = play(render, octave=-4, formant=300, hybrid=hybrid)[:int(RATE / 27.5)]
    x = np.arange(len(audio)) / RATE * (hybrid * 300 + (1 - hybrid) * 27.5)
    assert error(audio, x, lambda x: WAVES["sine"](x) * ENVELOPES["hann"](x)) < 0.001


@pytest.mark.parametrize("key", (21, 69, 108))
def test_hybrid_0_is_a_plain_oscillator(render, key):
    audio = play(render, key, hybrid=0, envelope="rect")[100:]
    assert db(rms(audio - np.sin(2 * np.pi * hertz(key) * (100 + np.arange(len(audio))) / RATE))) < -40


@pytest.mark.parametrize("wave, envelope, cycles, formant", [
    ("sine", "hann", 1, 3000), ("sine", "hann", 1, 9000), ("sine", "hann", 4, 2000), ("sine", "hann", 2, 6000),
    ("sine", "gauss", 1, 7000), ("saw", "rect", 1, 900), ("square", "exp_decay", 2, 1300), ("saw", "hann", 1, 5000),
    ("pulse", "hann2", 1, 700), ("triangle", "linear_decay", 1, 4000)])
@pytest.mark.parametrize("rate", (44100, 192000))
def test_harmonics_are_those_of_the_ideal_pulsaret_at_any_rate(render, wave, envelope, cycles, formant, rate):
    audio = play(render, 72, 0.1, rate, wave=wave, envelope=envelope, cycles=cycles, formant=formant)[rate // 50:]
    x = (np.arange(4000) + 0.5) / 4000
    shape = WAVES[wave](cycles * x) * ENVELOPES[envelope](x)
    lines = np.arange(hertz(72), 12000, hertz(72))
    ideal = np.array([2 * hertz(72) / formant * abs(np.mean(shape * np.exp(-2j * np.pi * line / formant * x)))
                      for line in lines])
    measured = np.array([amplitude(audio, line, rate) for line in lines])
    assert np.abs(measured - ideal).max() < 0.03 * ideal.max()


def aliasing(render, key, **values):
    return between_harmonics(span(play(render, key, 1.1, **values), 0.1), hertz(key))


@pytest.mark.parametrize("formant", (3000, 3400, 3500, 8000, 20000))
def test_the_default_pulsaret_is_band_limited(render, formant):
    assert aliasing(render, 90, formant=formant) < -55


@pytest.mark.parametrize("formant", (700, 7000))
@pytest.mark.parametrize("wave", [*WAVES, *WAVELETS, "cosmic"])
def test_every_wave_is_band_limited(render, wave, formant):
    assert aliasing(render, 90, wave=wave, envelope="rect", formant=formant) < -45


@pytest.mark.parametrize("envelope", ENVELOPES)
def test_every_envelope_is_band_limited(render, envelope):
    assert aliasing(render, 90, wave="saw", envelope=envelope, formant=12000) < -45


def test_a_pulsaret_a_second_long_keeps_its_shape_and_has_no_stray_edges(render):
    audio = play(render, octave=-10, formant=1, wave="square", envelope="rect", seconds=1.2)
    x = np.arange(len(audio)) / RATE - 0.0036  # the wait for its own ringing
    assert error(audio, x, WAVES["square"]) < 0.04
    assert np.abs(np.diff(audio)).max() < 0.12  # a step of 2, band-limited to 1,380 Hz
