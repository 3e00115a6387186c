"""The meters that judge the bank read true, and find the faults that its first patches had."""
import numpy as np
import pytest

from bank import Take, first_version
from bank_figures import AUDIBLE, NOTICEABLE, faults, hand_figures, level_figures
from hearing import colour_difference, difference, loudness
from measure import RATE

TIME = np.arange(RATE) / RATE


def saw(cents=0.0, tilt=1.0):
    """Middle C, with a vibrato of so many cents."""
    phase = 2 * np.pi * np.cumsum(262 * 2 ** (cents / 1200 * np.sin(2 * np.pi * 5 * TIME))) / RATE
    return np.column_stack([0.1 * sum(np.sin(n * phase) / n ** tilt for n in range(1, 20))] * 2)


def test_a_full_scale_sine_on_one_side_reads_as_bs_1770_says():
    assert loudness(np.column_stack([np.sin(2 * np.pi * 997 * TIME), 0 * TIME])) == pytest.approx(-3.01, abs=0.02)


def test_difference_hears_gain_and_vibrato_but_not_polarity():
    assert difference(saw(), saw() * 10 ** (1 / 20)) == pytest.approx(1, abs=0.05)
    assert difference(saw(), -saw()) < 0.01
    assert difference(saw(), saw(cents=2)) < NOTICEABLE < AUDIBLE < difference(saw(), saw(cents=20))


def test_colour_hears_a_tilt_but_not_a_gain():
    assert colour_difference(saw(), 0.1 * saw()) < 0.01
    assert colour_difference(saw(), saw(tilt=1.5)) > NOTICEABLE


def test_a_take_hears_nothing_of_the_one_before(tmp_path):
    note, nothing = first_version("wind/pipe-organ", tmp_path).play([Take(held=0.5), Take(keys=(), held=0.5)])
    assert loudness(nothing) < loudness(note) - 50


@pytest.mark.parametrize("name, measure, fault", [
    ("pulsar/vowels", level_figures, "range over keys"), ("pulsar/burst-mask", level_figures, "six keys' peak"),
    ("cloud/driven-lead", level_figures, "rumble"), ("cloud/driven-lead", level_figures, "level"),
    ("delia/random-arpeggio", level_figures, "range of starts"), ("pulsar/bior-reed", hand_figures, "gain of Space"),
    ("delia/mumble", hand_figures, "pressure 0.0")])  # a patch full of chance, which must not pass for an answer
def test_finds_the_faults_of_the_first_patches(tmp_path, name, measure, fault):
    patch = first_version(name, tmp_path)
    patch.kind = "lead"
    assert any(found.startswith(fault) for found in faults(measure(patch)))
