"""Every factory patch answers the player, by enough to be heard."""
import pytest

from bank import BANK
from bank_figures import faults, hand_figures


@pytest.mark.parametrize("name", BANK)
def test_answers_velocity_wheel_pressure_timbre_and_macros(name):
    assert faults(hand_figures(BANK[name])) == []
