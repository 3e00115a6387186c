"""The wind's three banks of harmonics."""
import numpy as np
import pytest

from measure import (RATE, amplitude, between_harmonics, cents, click, db, frequency_track, hertz, pitch, rms, span,
                     spectrum)
from program import note, slots
from wind_model import BANKS, UNIT, band_pass, harmonic, partial, wind


@pytest.mark.parametrize("bank", BANKS)
@pytest.mark.parametrize("taper, key", [(0, 60), (0.5, 45), (1, 70)])
def test_a_bank_is_five_tapered_waves(render, bank, taper, key):
    audio = span(render(wind(bank, taper=taper), note(key), 0.4), 0.1)
    for number in range(1, 25):
        frequency = number * hertz(key)
        expected = harmonic(bank, taper, number) * band_pass(frequency)
        assert amplitude(audio, frequency) / UNIT == pytest.approx(expected, rel=0.005, abs=3e-4), number


def test_the_banks_add_in_phase_each_at_its_own_level_and_taper(render):
    settings = {"sine": (0.9, 0.8), "saw": (0.6, 0.3), "square": (0.4, 0.6)}
    more = {f"{bank}/{name}": value for bank in BANKS for name, value in zip(("level", "taper"), settings[bank])}
    audio = span(render(wind(None, more), note(81), 0.4), 0.1)
    for number in range(1, 9):
        expected = sum(level * harmonic(bank, taper, number) for bank, (level, taper) in settings.items())
        assert amplitude(audio, 880 * number) / UNIT == pytest.approx(expected * band_pass(880 * number), rel=0.003)


@pytest.mark.parametrize("bank", BANKS)
def test_a_bank_that_comes_in_late_is_in_phase(render, bank):
    others = {f"{other}/level": 0.5 for other in BANKS if other != bank}
    late = render(wind(bank, others, level=0), note(60) + f"0.1 /wind/{bank}/level 1\n", 0.6)
    always = render(wind(bank, others), note(60), 0.6)
    assert db(rms(span(late - always, 0.4)) / rms(always)) < -60


@pytest.mark.parametrize("bank", BANKS)
@pytest.mark.parametrize("rate, key", [(44100, 100), (48000, 30), (96000, 69)])
def test_is_in_tune(render, bank, rate, key):
    audio = render(wind(bank, {"octave": 1, "tune": -12, "fine": 25}, taper=0), note(key), rate=rate)
    assert abs(cents(pitch(audio, rate), hertz(key + 0.25))) < 0.05


@pytest.mark.parametrize("bank", ["saw", "square"])
def test_the_slowest_wave_keeps_time(render, bank):
    audio = render(wind(bank, {"octave": -12}, taper=0), note(83), 4.5)
    edge = 3 * RATE + np.argmax(np.diff(audio)[3 * RATE:])
    assert edge / RATE == pytest.approx(4096 / hertz(83), abs=0.003)


@pytest.mark.parametrize("bank", BANKS)
@pytest.mark.parametrize("depth, rate", [(10, 3), (1, 12)])
def test_vibrato_is_a_sine_in_percent(render, bank, depth, rate):
    audio = render(wind(bank, taper=0, vibrato_depth=depth, vibrato_rate=rate), note(81))
    bins = np.fft.rfft(audio * np.kaiser(len(audio), 8))
    bins[1300:] = 0
    law = 880 * (1 + 0.01 * depth * np.sin(2 * np.pi * rate * np.arange(len(audio)) / RATE))
    error = frequency_track(np.fft.irfft(bins)) - law
    assert np.abs(span(error, 0.25, 0.75)).max() < 0.06 * 8.8 * depth * rate / 12 + 0.5


def test_each_bank_has_its_own_vibrato(render):
    audio = span(render(wind("sine", {"square/level": 1, "square/taper": 0}, vibrato_depth=5, taper=0), note(81)), 0.1)
    assert amplitude(audio, 2640) == pytest.approx(UNIT * partial("square", 3) * band_pass(2640), rel=0.01)
    assert amplitude(audio, 880 + 35) > 0.1 * UNIT


@pytest.mark.parametrize("bank", ["saw", "square"])
@pytest.mark.parametrize("taper, rate", [(0.5, 48000), (1, 44100)])
def test_saw_and_square_at_key_84_do_not_alias(render, bank, taper, rate):
    audio = render(wind(bank, {"filter/frequency": 4000}, taper=taper), note(84), 2.3, rate=rate)
    assert between_harmonics(span(audio, 0.3, rate=rate), hertz(84), rate) < -75


@pytest.mark.parametrize("bank", BANKS)
def test_waves_above_nyquist_are_left_out(render, bank):
    audio = span(render(wind(bank, {"filter/frequency": 4000}, taper=1), note(117), 0.6), 0.1)
    frequencies, sizes = spectrum(audio)
    strays = (np.abs(frequencies - np.round(frequencies / 7040) * 7040) > 20) & (frequencies < 16000)
    assert amplitude(audio, 7040) > 0.5 * UNIT
    assert db(sizes[strays].max() / UNIT) < -70


@pytest.mark.parametrize("name, value", [("sine/level", 0), ("sine/taper", 1), ("sine/vibrato_depth", 10),
                                         ("sine/vibrato_rate", 20), ("filter/frequency", 20), ("filter/bandwidth", 0.1),
                                         ("filter/gain", 4), ("filter/smooth", 10), ("filter/keytrack", 1),
                                         ("level", 0)])
def test_a_change_in_mid_note_does_not_click(render, name, value):
    patch = wind("sine", {"filter/frequency": 200, "filter/bandwidth": 2}, vibrato_depth=2)
    audio, steady = (span(render(patch, note(45) + events, 0.4), 0.1) for events in (f"0.2 /wind/{name} {value}\n", ""))
    assert rms(audio - steady) > 0.001
    assert click(audio) < 0.001


@pytest.mark.parametrize("bank", ["saw", "square"])
@pytest.mark.parametrize("name", ["level", "taper"])
def test_saws_and_squares_change_without_a_click(render, bank, name):
    # So low that no wave has an edge meanwhile, which leaves any step to be seen.
    patch = wind(bank, {"octave": -10, "filter/frequency": 200}, **{name: 0})
    audio = span(render(patch, note(57) + f"0.1 /wind/{bank}/{name} 1\n", 0.2), 0.05)
    assert np.ptp(audio) > 0.01
    assert np.abs(np.diff(audio)).max() < 0.001


@pytest.mark.parametrize("bank", BANKS)
def test_taper_follows_a_modulator_for_each_voice(render, bank):
    patch = {**wind(bank, taper=0), **slots(("velocity", f"wind/{bank}/taper", 1)), "voice/velocity": 0}
    audio = span(render(patch, note(69, 127) + note(75, 64), 0.6), 0.1)
    for key, taper in ((69, 1), (75, 64 / 127)):
        for number in range(1, 6):
            expected = harmonic(bank, taper, number) * band_pass(number * hertz(key))
            assert amplitude(audio, number * hertz(key)) / UNIT == pytest.approx(expected, rel=0.01)


def test_a_chord_is_the_sum_of_its_notes(render):
    patch = wind("sine", {"level": 0.02, "saw/level": 1, "square/level": 1, "saw/vibrato_depth": 3}, taper=0.9)
    notes = [f"{index * 0.0031} /note/on {30 + 5 * index} 127\n" for index in range(19)]
    parts = sum(render(patch, "".join(notes[first::3]), 0.2) for first in range(3))
    assert db(rms(render(patch, "".join(notes), 0.2) - parts) / rms(parts)) < -70
