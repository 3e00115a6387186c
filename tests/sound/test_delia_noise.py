"""Delia with its own noise: loudness, the start of a note, the paper's sounds, and every sample rate."""
import numpy as np
import pytest

from delia_support import LEVEL, delia, wire, with_dc
from measure import RATE, amplitude, analytic, cents, db, density, hertz, pitch, rms, span
from program import note, slots

VOICES = 16


def crowd(render, patch, key=69, seconds=0.5, rate=RATE, voices=VOICES):
    """Many voices on one key, scaled to the RMS of one. They average out what a single narrow band cannot."""
    score = "".join(f"0 /note/on {key} 127 {number}\n" for number in range(1, voices + 1))
    return render({**patch, "voice/level": 0.02}, score, seconds, rate=rate) / 0.02 / np.sqrt(voices)


def held_values(render, patch, rate=RATE):
    patch = {**patch, "delia/osc/1/resample": "time", "delia/osc/1/resample_time": 0.001}
    audio = with_dc(render(patch, note(), 1, rate=rate), rate) / LEVEL
    first = np.flatnonzero(audio)[0]
    return audio[np.round(first + (np.arange(990) + 0.5) * rate / 1000).astype(int)]


@pytest.mark.parametrize("kind, resonance", [("none", 0.7)] + [
    (kind, resonance) for kind in ("lowpass", "bandpass", "highpass") for resonance in (0, 0.1, 0.3, 0.7, 1)])
def test_make_up_gain_gives_an_rms_of_0_3(render, kind, resonance):
    for key in (36, 66, 96):
        # The band must be heard for some times its own slowness, or its level is a matter of luck.
        seconds = np.clip(40 * 2 ** (9 * resonance) / hertz(key), 0.2, 1.5)
        audio = render(delia({"filter": kind, "resonance": resonance}), note(key), seconds) / LEVEL
        assert db(rms(audio) / 0.3) == pytest.approx(0, abs=4.5), key


@pytest.mark.parametrize("kind", ["lowpass", "bandpass", "highpass"])
def test_make_up_gain_holds_long_after_the_charge_has_gone(render, kind):
    audio = span(render(delia({"filter": kind, "resonance": 1}), note(96), 12), 0.5) / LEVEL
    assert db(rms(audio) / 0.3) == pytest.approx(0, abs=1.5)


@pytest.mark.parametrize("kind", ["lowpass", "bandpass", "highpass"])
@pytest.mark.parametrize("key", [36, 60])
def test_narrow_filter_starts_charged(render, kind, key):
    audio = render(delia({"filter": kind, "resonance": 1}), note(key), 0.2) / LEVEL
    for start in (0.002, 0.1):
        assert db(rms(span(audio, start, start + 2 / hertz(key))) / 0.3) == pytest.approx(0, abs=2)


@pytest.mark.parametrize("first, second", [("bandpass", "bandpass"), ("lowpass", "highpass"), ("highpass", "lowpass")])
def test_narrow_filter_in_series_starts_charged_and_in_phase(render, first, second):
    patch = delia({"filter": first, "resonance": 1, "level": 0}, wire(filter=second, resonance=0.8, level=1))
    audio = render(patch, note(48), 0.3) / LEVEL
    for start in (0.002, 0.1, 0.25):
        assert db(rms(span(audio, start, start + 4 / hertz(48))) / 0.3) == pytest.approx(0, abs=2.5)


def test_level_survives_a_sweep_of_resonance(render):
    patch = delia({"resonance": 0.5}, **slots(("lfo/1", "delia/osc/1/resonance", 0.5)), lfo__1__rate=5)
    audio = crowd(render, patch, key=84, seconds=4)
    by_phase = np.sqrt(np.mean(audio.reshape(20, 8, -1) ** 2, axis=(0, 2)))
    assert db(by_phase / 0.3) == pytest.approx(np.zeros(8), abs=3)


def test_noise_is_white(render):
    audio = render(delia({"filter": "none"}), note(), 3)
    assert np.ptp([density(audio, low, 2 * low) for low in 100 * 2 ** np.arange(7)]) < 1.2


def test_every_voice_and_oscillator_has_its_own_noise(render):
    raw = {"filter": "none", "level": 1}
    one = rms(render(delia(raw), note(), 0.5))
    assert rms(render(delia(raw, raw), note(), 0.5)) / one == pytest.approx(np.sqrt(2), rel=0.03)
    assert rms(crowd(render, delia(raw))) * LEVEL / one == pytest.approx(1, rel=0.03)


def test_seed_alone_decides_the_samples(render):
    patch = delia({"resample": "note", "saturation": 0.4}, {"level": 1, "bits": 3}, delia__ring=1)
    score = "0.0113 /note/on 60 100\n0.05 /note/on 67 100\n0.1 /delia/osc/2/resonance 0.2\n"
    small, large, other = (render(patch, score, 0.2, buffer=size, seed=seed)
                           for size, seed in ((17, 1), (1024, 1), (17, 2)))
    assert np.array_equal(small, large) and rms(small - other) > 0.5 * rms(small)


@pytest.mark.parametrize("rate", [48000, 192000])
def test_noise_is_uniform_within_1_at_the_quantiser(render, rate):
    values = held_values(render, delia({"filter": "none", "bits": 2}), rate)
    steps = values / np.abs(values).max() * 2
    assert steps == pytest.approx(np.round(steps), abs=0.02)
    shares = [np.mean(np.round(steps) == step) for step in range(-2, 3)]
    assert shares == pytest.approx([0.1, 0.27, 0.27, 0.27, 0.1], abs=0.04)


def test_narrow_band_is_almost_a_sine_at_the_pitch(render):
    audio = render(delia({"resonance": 0.9}), note(69), 3)
    assert abs(cents(pitch(audio), 440)) < 8
    assert density(audio, 435, 445) > max(density(audio, 380, 400), density(audio, 480, 500)) + 50
    envelope = span(np.abs(analytic(audio)), 0.1, 2.9)
    assert envelope.std() > 0.2 * envelope.mean()


def test_saturators_make_almost_a_square_and_almost_a_saw(render):
    def harmonics(shape):
        audio = render(delia({"resonance": 1, "shape": shape, "saturation": 1}), note(45), 0.25)
        sizes = np.array([amplitude(span(audio, 0.1), 110 * number) for number in (1, 2, 3)])
        return sizes[1:] / sizes[0]

    second, third = harmonics("odd")
    assert second < 0.005 and third == pytest.approx(1 / 3, abs=0.03)
    assert min(harmonics("even")) > 0.05


@pytest.mark.parametrize("key", [60, 67, 90.5])
def test_hold_clocked_by_the_note_is_a_comb(render, key):
    audio = render(delia({"filter": "none", "resample": "note"}), note(key), 2)

    def level(ratio):
        return density(audio, (ratio - 0.02) * hertz(key), (ratio + 0.02) * hertz(key))

    for harmonic in (1, 2, 3):
        assert level(harmonic) < level(harmonic + 0.5) - 22


def test_held_quantised_resonant_chord_is_separate_tuned_impulses(render):
    keys, period, steps = (72, 76, 79), 0.25, 32
    patch = delia({"resample": "time", "resample_time": period, "bits": 1, "resonance": 0.55})
    audio = render(patch, "".join(note(key) for key in keys), period * steps).reshape(steps, -1)
    struck = np.array([[amplitude(span(step, 0, 0.06), hertz(key)) for key in keys] for step in audio]) > 0.01
    assert np.all((struck.mean(axis=0) > 0.3) & (struck.mean(axis=0) < 0.9))
    assert len({tuple(row) for row in struck}) >= 6
    assert rms(audio[:, -1200:]) < 0.01 * rms(audio[:, :2400])
    for step, row in zip(audio, struck):
        if row.sum() == 1:
            assert abs(cents(pitch(span(step, 0, 0.1), low=200), hertz(keys[row.argmax()]))) < 10
        elif not row.any():
            assert rms(step) < 1e-3


@pytest.mark.parametrize("values", [
    {"filter": "none"}, {"filter": "none", "saturation": 1}, {"filter": "none", "bits": 1},
    {"filter": "none", "tuned": 0.95, "bits": 2}, {"filter": "none", "resample": "note"},
    {"filter": "highpass", "resonance": 0, "resample": "time", "resample_time": 0.0007},
    {"filter": "lowpass", "resonance": 0.1, "saturation": 0.6}, {"resonance": 0.3, "shape": "even", "saturation": 0.7}])
def test_sound_is_the_same_at_every_rate(render, values):
    def bands(rate):
        audio = render(delia(values), note(84), 1.5, rate=rate)
        return np.array([density(audio, low, 3 * low, rate) for low in (300, 900, 2700)])

    rates = (44100, 96000, 192000) if "bits" in values else (44100, 192000)
    reference = bands(48000)
    for rate in rates:
        assert bands(rate) == pytest.approx(reference, abs=1.3), rate


@pytest.mark.parametrize("seed", range(12))
def test_extreme_settings_stay_finite(render, seed):
    random = np.random.default_rng(seed)
    ends = {"level": [1], "source": ["noise", "noise", "external"], "tune": [-48, 0, 48], "tuned": [0, 1],
            "resample": ["off", "time", "note"], "resample_time": [0.00005, 2], "bits": [1, 23, 24],
            "filter": ["none", "lowpass", "bandpass", "highpass"], "resonance": [0, 1], "shape": ["odd", "even"],
            "saturation": [0, 1e-6, 1]}

    def pick(options):
        return options[random.integers(len(options))]

    first, second = ({name: pick(options) for name, options in ends.items()} for _ in range(2))
    targets = ["tune", "resonance", "resample_time", "tuned", "saturation"]
    routes = slots(*((f"lfo/{number}", f"delia/osc/{pick([1, 2])}/{pick(targets)}", 1) for number in (1, 1, 2, 2)))
    patch = delia(first, second, delia__ring=1, delia__octave=pick([-12, 0, 4]), delia__oversample=pick([1, 2, 4]),
                  lfo__1__rate=100, lfo__1__wave="square", lfo__2__rate=30, lfo__2__wave="random", **routes)
    rate = pick([44100, 192000])
    audio = render(patch, note(0) + note(60) + note(127), 0.4, rate=rate, source=random.uniform(-1, 1, rate // 2))
    assert np.abs(audio).max() <= 1
