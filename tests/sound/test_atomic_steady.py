"""Dice, cymbal and frozen noise."""
import numpy as np
import pytest
from scipy import signal, stats

from atomic_support import LEVEL, atomic, bands, patch
from measure import RATE, amplitude, between_harmonics, cents, click, db, density, hertz, pitch, rms, span, spectrum
from program import note, slots


def lines(audio, floor):
    frequencies, sizes = spectrum(audio, beta=8)
    peaks = signal.find_peaks(sizes, height=floor)[0]
    return frequencies[peaks], sizes[peaks]


@pytest.mark.parametrize("name, expected", [("gaussian", stats.norm()), ("uniform", stats.uniform(-3 ** .5, 12 ** .5))])
def test_dice_values_follow_the_distribution(render, name, expected):
    values = atomic(render, 0.5, mode="dice", distribution=name)[200:] / 0.3
    assert stats.kstest(values, expected.cdf).pvalue > 0.001


def test_binary_dice_take_two_values(render):
    values = atomic(render, 0.2, mode="dice", distribution="binary")[200:]
    assert np.abs(values) == pytest.approx(0.3, abs=1e-3)
    assert abs(values.mean()) < 0.01


def test_dice_are_white(render):
    assert np.ptp(bands(atomic(render, 6, mode="dice"))) < 2


@pytest.mark.parametrize("rate", [44100, 192000])
def test_dice_keep_their_spectral_density_at_every_rate(render, rate):
    audio = atomic(render, 1, rate=rate, mode="dice")
    assert density(audio, 100, 20000, rate) == pytest.approx(10 * np.log10(0.09 / 24000), abs=0.2)


@pytest.mark.parametrize("mode", ["atoms", "dice", "geiger", "cymbal"])
def test_each_voice_has_its_own_noise(render, mode):
    audio = render(patch(mode=mode, density=20000), "".join(note(key) for key in range(50, 70)), 0.3) / LEVEL
    assert rms(audio) == pytest.approx(0.3 * np.sqrt(20), rel=0.1)


def test_a_cymbal_is_its_number_of_steady_equal_sines(render):
    audio = atomic(render, 2, mode="cymbal", sines=21, low=1000, high=9000)
    frequencies, _ = lines(audio, 1e-4)
    assert len(frequencies) == 21 and 1000 <= frequencies.min() and frequencies.max() <= 9000
    for rough in frequencies:
        exact = pitch(audio, low=rough - 1, high=rough + 1)
        for half in np.split(audio, 2):
            assert amplitude(half, exact) == pytest.approx(0.3 * np.sqrt(2 / 21), rel=0.01)


@pytest.mark.parametrize("frequency, rate", [(20, 192000), (1000, 48000), (20000, 44100)])
def test_one_sine_is_in_tune_and_pure(render, frequency, rate):
    audio = span(atomic(render, 2.5, rate=rate, mode="cymbal", sines=1, low=frequency, high=frequency), 0.5, rate=rate)
    assert abs(cents(pitch(audio, rate), frequency)) < 0.1
    frequencies, sizes = spectrum(audio, rate)
    assert db(sizes[np.abs(frequencies - frequency) > 25].max() / sizes.max()) < -90


def test_four_thousand_sines_are_white(render):
    assert np.ptp(bands(atomic(render, 4, mode="cymbal", sines=4000))) < 2


@pytest.mark.parametrize("sines", [1, 5, 300, 4096])
def test_a_cymbal_is_level_whatever_its_size(render, sines):
    assert rms(atomic(render, 0.5, mode="cymbal", sines=sines)) == pytest.approx(0.3, rel=0.03)


def test_cymbal_amplitudes_have_their_mean_and_spread(render):
    audio = atomic(render, 2, mode="cymbal", sines=32, amp_mean=0.6, amp_spread=0.3, distribution="binary")
    sizes = lines(audio, 0.005)[1] / (0.3 * np.sqrt(2 / 32))
    assert len(sizes) == 32
    assert set(np.round(sizes / 0.3)) == {1, 3}


@pytest.mark.parametrize("w, expected", [(1, 0.405), (2, 0.608), (8, 0.916)])
def test_sines_gather_at_the_harmonics(render, w, expected):
    frequencies, sizes = spectrum(atomic(render, 3, mode="cymbal", sines=2000, freq_harmonicity=w))
    assert np.average(np.cos(2 * np.pi * frequencies / 440), weights=sizes ** 2) == pytest.approx(expected, abs=0.025)


@pytest.mark.parametrize("w, ratio", [(0, 1), (8, 2 ** (3 / 12))])
def test_only_harmonic_sines_bend_with_the_note(render, w, ratio):
    audio = render(patch(mode="cymbal", sines=1, freq_harmonicity=w, high=9000), note() + "0.5 /atomic/tune 3\n", 1.1)
    assert pitch(span(audio, 0.6)) / pitch(span(audio, 0, 0.5)) == pytest.approx(ratio, rel=1e-4)


def test_a_sine_bent_past_nyquist_falls_silent(render):
    values = patch(mode="cymbal", sines=8, freq_harmonicity=8, low=13000)
    assert rms(span(render(values, note() + "0.1 /atomic/tune 12\n", 0.6), 0.5)) < 1e-5


@pytest.mark.parametrize("target, amount",
                         [("sines", 0.3), ("high", 0.1), ("amp_mean", 0.4), ("freq_harmonicity", 0.3)])
def test_a_modulated_cymbal_does_not_click(render, target, amount):
    values = patch(mode="cymbal", sines=8, low=100, high=400, amp_mean=0.6, freq_harmonicity=2)
    moving = render({**values, **slots(("lfo/1", f"atomic/{target}", amount)), "lfo/1/rate": 3}) / LEVEL
    assert rms(moving - render(values) / LEVEL) > 0.05
    assert click(span(moving, 0.01)) < 0.004


@pytest.mark.parametrize("low, high", [(20, 200), (20, 20000), (18000, 20000)])
def test_a_steady_cymbal_by_fft_is_the_one_that_oscillators_give(render, low, high):
    """An LFO too shallow to hear keeps the second from being rendered ahead. The changes come in mid-block."""
    values = patch(mode="cymbal", sines=300, low=low, high=high, width=0.5, amp_spread=0.3, freq_harmonicity=1)
    score = note() + "0.101 /atomic/tune 3\n0.203 /atomic/amp_mean 0.8\n0.305 /atomic/high 19000\n"
    steady = render.stereo(values, score, 0.4)
    stirred = render.stereo(values | slots(("lfo/1", "atomic/width", 1e-5)), score, 0.4)
    assert -130 < db(rms(steady - stirred) / rms(steady)) < -80


FROZEN = [dict(mode="dice"), dict(mode="geiger", density=20000), dict(density=20000), dict(mode="cymbal", sines=500)]


@pytest.mark.parametrize("values", FROZEN, ids=str)
@pytest.mark.parametrize("key", [40, 69, 103])
def test_frozen_noise_is_in_tune_and_harmonic(render, values, key):
    audio = span(atomic(render, 2.1, key=key, freeze="note", **values), 0.1)
    line = pitch(audio)
    assert abs(cents(line / round(line / hertz(key)), hertz(key))) < 0.05
    assert between_harmonics(audio, hertz(key)) < -55
    assert abs(audio.mean()) < 0.002


@pytest.mark.parametrize("seconds, rate", [(0.001, 48000), (0.05, 44100), (1, 48000), (1, 192000)])
def test_frozen_noise_repeats_every_freeze_time(render, seconds, rate):
    audio = atomic(render, 3 * seconds + 0.02, rate=rate, mode="dice", freeze="time", freeze_time=seconds)
    audio, period = span(audio, seconds + 0.01, rate=rate), round(seconds * rate)
    assert rms(audio[period:] - audio[:-period]) < 0.02 * rms(audio)
    assert rms(audio[period // 2:] - audio[:-(period // 2)]) > rms(audio)


def test_a_note_can_freeze_seconds_of_noise(render):
    audio = atomic(render, 4.9, mode="dice", freeze="note", octave=-10)
    period = RATE * 1024 / 440
    echo = signal.correlate(audio[round(period) - 50:round(period) + 100050], audio[:100000], "valid")
    assert np.argmax(echo) == 50
    assert echo.max() > 0.6 * np.sum(audio[:100000] ** 2)


def test_changing_the_period_keeps_the_same_noise(render):
    values = patch(density=5000, freeze="time", freeze_time=0.05)
    audio = render(values, note() + "0.3 /atomic/freeze_time 0.02\n0.6 /atomic/freeze_time 0.1\n", 1) / LEVEL

    def likeness(part, opening):
        part, opening = signal.resample_poly(part, 8, 1), signal.resample_poly(opening, 8, 1)
        return signal.correlate(part, opening, "valid").max() / np.sum(opening ** 2)

    assert likeness(span(audio, 0.4, 0.45), span(audio, 0.002, 0.018)) > 0.95
    assert likeness(span(audio, 0.4, 0.45), span(audio, 0.03, 0.046)) < 0.5
    longer = render(patch(density=5000, freeze="time", freeze_time=0.1), note(), 0.1) / LEVEL
    assert likeness(span(audio, 0.75), span(longer, 0.002, 0.098)) > 0.95


def test_frozen_noise_keeps_its_width(render):
    audio = render.stereo(patch(mode="dice", freeze="time", width=1), note(), 0.2)[4800:]
    assert np.corrcoef(audio.T)[0, 1] == pytest.approx(2 / np.pi, abs=0.05)
    assert rms(audio[2400:] - audio[:2400]) < 0.01 * rms(audio)


def test_with_no_tape_left_every_voice_loops_what_it_has(render):
    score = "".join(note(key) for key in range(40, 100))
    audio = render({**patch(mode="dice", freeze="time", freeze_time=1), "voice/level": 0.02}, score, 1.2) / 0.02
    assert rms(span(audio, 0.7)) == pytest.approx(0.3 * np.sqrt(60), rel=0.1)


@pytest.mark.parametrize("change", ["mode cymbal", "mode geiger", "mode dice", "freeze time"])
def test_mode_and_freeze_can_change_under_a_note(render, change):
    audio = render(patch(density=20000), note() + f"0.1 /atomic/{change}\n", 0.3) / LEVEL
    assert rms(span(audio, 0.11)) == pytest.approx(0.3, rel=0.15)
    assert rms(span(audio - render(patch(density=20000), note(), 0.3) / LEVEL, 0.11)) > 0.2


def test_the_seam_of_a_dark_frozen_noise_does_not_click(render):
    audio = atomic(render, 0.5, density=2000, sigma=0.005, high=300, freeze="time", freeze_time=0.1)
    assert click(span(audio, 0.01)) < 0.002
