"""Atoms and geiger pulses: their shape, their statistics and their sum."""
import re

import numpy as np
import pytest
from scipy import signal, special, stats

from atomic_support import LEVEL, atomic, bands, patch
from measure import RATE, analytic, db, density, hertz, rms, span
from program import note, slots

COHERENCE = {1: 0.405, 2: 0.608, 8: 0.916}


def pulse_times(audio):
    """In frames, to a tenth of one."""
    fine = signal.resample_poly(audio, 8, 1)
    return signal.find_peaks(fine, height=0.5, distance=8)[0] / 8


def lone_atoms(audio, reach):
    """The stretches of ±reach frames around those peaks of the envelope that have no other near them."""
    audio = audio - np.median(audio)
    envelope = np.abs(analytic(audio))
    peaks = signal.find_peaks(envelope, height=0.05, prominence=0.04)[0]
    gaps = np.diff(np.concatenate([[0], peaks, [len(audio)]]))
    return [audio[peak - reach:peak + reach + 1] for peak in peaks[(gaps[:-1] > 2 * reach) & (gaps[1:] > 2 * reach)]]


def describe(stretch, rate=RATE):
    """Amplitude, sigma, frequency, phase at the centre, and the centre within the stretch."""
    wave = analytic(stretch)
    power = np.abs(wave) ** 2
    time = np.arange(len(stretch)) / rate
    centre = np.average(time, weights=power)
    sigma = 2 * np.sqrt(np.average((time - centre) ** 2, weights=power))
    frequency = np.angle(np.vdot(wave[:-1], wave[1:])) * rate / (2 * np.pi)
    phasor = np.sum(wave * np.exp(-2j * np.pi * frequency * (time - centre)))
    return abs(phasor) / (sigma * rate * np.sqrt(np.pi)), sigma, frequency, np.angle(phasor), centre


def survey(render, reach=100, seconds=12, **values):
    """`describe` for a few hundred atoms, a column for each measure."""
    values = {"density": 30, "sigma": 0.0004, "low": 4000, "high": 12000, **values}
    return np.array([describe(stretch) for stretch in lone_atoms(atomic(render, seconds, **values), reach)]).T


@pytest.mark.parametrize("sigma, rate", [(0.00012, 48000), (0.0002, 48000), (0.002, 48000), (0.0041, 48000),
                                         (0.02, 48000), (0.002, 44100), (0.002, 192000)])
def test_an_atom_is_equation_3(render, sigma, rate):
    audio = atomic(render, 5, rate=rate, density=1.5, sigma=sigma, low=11000, high=11000)
    stretches = lone_atoms(audio, round(4 * sigma * rate))
    errors = []
    for stretch in stretches:
        time = np.arange(len(stretch)) / rate - describe(stretch, rate)[4]
        errors.append(np.abs(stretch - np.cos(2 * np.pi * 11000 * time) * np.exp(-(time / sigma) ** 2)).max())
    assert len(errors) >= 3
    assert np.median(errors) < 2e-3


@pytest.mark.parametrize("sigma", [0.0002, 0.002])
def test_an_atoms_spectrum_has_a_deviation_of_one_over_two_pi_sigma(render, sigma):
    audio = atomic(render, 6, density=2000, sigma=sigma, low=8000, high=8000)
    frequencies, power = signal.welch(audio, RATE, nperseg=8192)
    near = np.abs(frequencies - 8000) < 1 / sigma
    deviation = np.sqrt(np.average((frequencies[near] - 8000) ** 2, weights=power[near]))
    assert deviation == pytest.approx(1 / (2 * np.pi * sigma), rel=0.05)


@pytest.mark.parametrize("rate", [24000, 48000])
@pytest.mark.parametrize("values", [{}, {"sigma_spread": 0.5, "width": 1}])
def test_dense_low_atoms_are_the_same_when_rendered_at_a_lower_rate(render, rate, values):
    """At 12 kHz these are too high for that. At 24 and 48 kHz a half and a quarter of the rate are enough."""
    values = patch(density=200, sigma=0.035, low=300, high=4600, **values)
    plain, slow = (render.stereo(values, note(), 0.25, rate=each) for each in (12000, rate))
    # A note's first onset is counted from eight frames before it, at every rate.
    step = rate // 12000
    plain, taken = plain[600 - 8:][:1800], slow[600 * step - 8::step][:1800]
    assert db(rms(taken - plain) / rms(plain)) < -50
    steady = span(slow[:, 0], 0.05, 0.25, rate)
    assert density(steady, 5500, 11000, rate) - density(steady, 500, 4000, rate) < -75


def test_frequencies_are_uniform_between_low_and_high(render):
    frequencies = survey(render)[2]
    assert len(frequencies) > 200
    assert stats.kstest(frequencies, stats.uniform(4000, 8000).cdf).pvalue > 0.001


def test_low_and_high_may_cross(render):
    assert np.array_equal(atomic(render, 0.2, low=3000, high=500), atomic(render, 0.2, low=500, high=3000))


def test_sigma_spreads_evenly_over_two_octaves_either_way(render):
    octaves = np.log2(survey(render, 400, 20, density=12, sigma=0.0006, sigma_spread=1)[1] / 0.0006)
    assert stats.kstest(octaves, stats.uniform(-2, 4).cdf).pvalue > 0.001


@pytest.mark.parametrize("spread", [0.25, 1])
def test_phase_is_uniform_within_its_spread(render, spread):
    phases = survey(render, phase_spread=spread)[3] / (np.pi * spread)
    assert stats.kstest(phases, stats.uniform(-1, 2).cdf).pvalue > 0.001


@pytest.mark.parametrize("name, expected", [("gaussian", stats.norm()), ("uniform", stats.uniform(-3 ** .5, 12 ** .5))])
def test_amplitudes_have_their_mean_spread_and_distribution(render, name, expected):
    amplitudes = survey(render, amp_mean=0.6, amp_spread=0.15, distribution=name, seconds=30)[0]
    assert stats.kstest((amplitudes - 0.6) / 0.15, expected.cdf).pvalue > 0.001


def test_binary_amplitudes_take_two_values(render):
    amplitudes = survey(render, amp_mean=0.6, amp_spread=0.15, distribution="binary")[0]
    assert np.mean(np.abs(amplitudes - 0.45) < 0.005) == pytest.approx(0.5, abs=0.1)
    assert np.mean(np.abs(amplitudes - 0.75) < 0.005) == pytest.approx(0.5, abs=0.1)


def test_geiger_pulses_are_poisson(render):
    gaps = np.diff(pulse_times(atomic(render, 10, mode="geiger", density=200))) / RATE
    assert len(gaps) == pytest.approx(2000, rel=0.07)
    assert stats.kstest(gaps, stats.expon(scale=1 / 200).cdf).pvalue > 0.001
    assert abs(np.corrcoef(gaps[1:], gaps[:-1])[0, 1]) < 0.07


@pytest.mark.parametrize("rate", [44100, 48000, 192000])
def test_a_geiger_pulse_is_one_frame_of_48_khz_at_every_rate(render, rate):
    audio = atomic(render, 4, rate=rate, mode="geiger", density=500)
    assert density(audio, 200, 16000, rate) == pytest.approx(10 * np.log10(2 * 500 / 48000 ** 2), abs=0.35)


@pytest.mark.parametrize("sigma", [0.000002, 0.00001, 0.00003, 0.00006])
@pytest.mark.parametrize("rate", [48000, 96000])
def test_the_shortest_atoms_have_the_spectrum_of_the_continuous_ones(render, sigma, rate):
    audio = atomic(render, 2, rate=rate, density=1000, sigma=sigma, low=15000, high=15000)
    for centre in (9000, 17000):
        nearby = np.linspace(centre - 1000, centre + 1000)
        lobes = sum(np.exp(-(np.pi * sigma * (nearby + side)) ** 2) for side in (-15000, 15000))
        expected = 2 * 1000 * np.mean((sigma * np.sqrt(np.pi) / 2 * lobes) ** 2)
        assert density(audio, nearby[0], nearby[-1], rate) == pytest.approx(10 * np.log10(expected), abs=0.6)


def test_dense_geiger_is_white(render):
    assert np.ptp(bands(atomic(render, 6, mode="geiger", density=48000))) < 2


@pytest.mark.parametrize("w", COHERENCE)
def test_onsets_gather_at_multiples_of_the_period(render, w):
    audio = atomic(render, 12, key=21, mode="geiger", density=150, time_harmonicity=w)
    times = pulse_times(audio) / RATE
    coherence = np.mean(np.exp(2j * np.pi * hertz(21) * times))
    assert abs(coherence) == pytest.approx(COHERENCE[w], abs=0.04)
    assert abs(np.angle(coherence)) < 0.25
    assert len(times) == pytest.approx(150 * 12, rel=0.1)


@pytest.mark.parametrize("w", COHERENCE)
def test_frequencies_gather_at_the_harmonics(render, w):
    frequencies = survey(render, 60, 30, density=50, sigma=0.0003, low=4400, high=13200, freq_harmonicity=w)[2]
    assert np.mean(np.cos(2 * np.pi * frequencies / 440)) == pytest.approx(COHERENCE[w], abs=0.05)


def test_onsets_gather_down_at_the_rate_of_rhythm(render):
    fine = 100 * (12 * np.log2(0.24 / 440) + 132 - 2)
    audio = atomic(render, 13, mode="geiger", density=30, time_harmonicity=64, octave=-11, tune=2, fine=fine)
    periods = pulse_times(audio) / RATE * 0.24
    assert set(np.round(periods)) == {0, 1, 2, 3}
    assert np.abs(periods - np.round(periods)).mean() == pytest.approx(0.5 / 66, rel=0.25)


DENSE = [
    dict(density=2000, sigma=0.005),
    dict(density=48000, sigma=0.00002),
    dict(density=48000, sigma=0.0001, phase_spread=0.5),
    dict(density=3000, sigma=0.05),
    dict(density=8000, sigma=0.001, sigma_spread=1),
    dict(density=8000, sigma=0.001, low=100, high=400, sigma_spread=0.5),
    dict(density=8000, sigma=0.002, freq_harmonicity=8),
    dict(density=20000, sigma=0.0005, time_harmonicity=8),
    dict(density=8000, sigma=0.01, low=440, high=440, time_harmonicity=2),
    dict(density=20000, sigma=0.003, high=4000, time_harmonicity=16, freq_harmonicity=16),
    dict(mode="geiger", density=48000),
    dict(mode="geiger", density=48000, time_harmonicity=1),
    dict(mode="geiger", density=20000, time_harmonicity=64),
]


@pytest.mark.parametrize("values", DENSE, ids=str)
def test_overlapping_events_are_level_and_have_no_mean(render, values):
    audio = atomic(render, 1, **values)
    assert abs(db(rms(audio) / 0.3)) < 2
    assert abs(audio.mean()) < 0.03


def test_amplitude_still_counts_when_dense(render):
    assert rms(atomic(render, 0.5, density=20000, amp_mean=0.25)) == pytest.approx(0.075, rel=0.05)


@pytest.mark.parametrize("values", [dict(sigma=0.2, density=300), dict(sigma=0.05, density=48000, sigma_spread=1)])
def test_a_note_starts_in_the_steady_state(render, values):
    assert abs(db(rms(span(atomic(render, 0.03, **values), 0.003)) / 0.3)) < 1.5


def test_a_full_pool_skips_and_counts_and_every_voice_still_sounds(render):
    atomic(render, 0.1, density=48000, sigma=0.056)
    assert "skipped" not in render.result.stderr
    score = "".join(note(key) for key in range(60, 68))
    audio = render(patch(density=48000, sigma=0.05), score, 0.4) / LEVEL
    assert int(re.search(r"(\d+) atoms", render.result.stderr)[1]) > 48000
    assert rms(span(audio, 0.3)) == pytest.approx(0.3 * np.sqrt(8), rel=0.1)


@pytest.mark.parametrize("values", [dict(density=20000, sigma=0.03), dict(mode="geiger", density=20000),
                                    dict(mode="cymbal", sines=4096), dict(mode="dice", freeze="time")], ids=str)
def test_ended_notes_give_their_memory_back(render, values):
    score = "".join(f"{step / 400} /note/play {40 + step % 50} 127 0.001\n" for step in range(40))
    score += "0.3 /note/on 69 127\n"
    audio = render({**patch(**values), "env/1/release": 0}, score, 0.5, voices=2) / LEVEL
    assert rms(span(audio, 0.31)) == pytest.approx(0.3, rel=0.15)
    assert "skipped" not in render.result.stderr


def test_a_jump_in_sigma_neither_clicks_nor_leaves_a_hole(render):
    score = note() + "0.3 /atomic/sigma 0.2\n1.0 /atomic/sigma 0.004\n"
    audio = render(patch(density=1000, sigma=0.004, low=500, high=1500), score, 2.2) / LEVEL
    assert db(np.abs(signal.sosfilt(signal.butter(8, 5000, "high", fs=RATE, output="sos"), audio)[500:]).max()) < -60
    levels = np.sqrt(np.mean(audio.reshape(-1, 4800) ** 2, axis=1))
    assert np.abs(db(levels / 0.3)).max() < 5


def test_density_follows_modulation(render):
    rise = {**slots(("macro/1", "atomic/density", np.log(8) / np.log(480000))), **patch(mode="geiger", density=100)}
    times = pulse_times(render(rise, note() + "3 /macro/1 1\n", 4) / LEVEL) / RATE
    assert np.sum(times < 3) == pytest.approx(300, rel=0.2)
    assert np.sum(times > 3) == pytest.approx(800, rel=0.15)


@pytest.mark.parametrize("mode", ["atoms", "geiger", "dice", "cymbal"])
@pytest.mark.parametrize("width", [0, 0.5, 1])
def test_width_pans_each_event_at_constant_power(render, mode, width):
    left, right = render.stereo(patch(mode=mode, width=width, density=20000, sines=2000), note(), 0.5).T / LEVEL
    assert np.corrcoef(left, right)[0, 1] == pytest.approx(special.sinc(width / 2), abs=0.025)
    assert [rms(left), rms(right)] == pytest.approx([0.3, 0.3], rel=0.1)
