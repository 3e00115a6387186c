"""A player can change patch, or play any key or chord, without reaching for the volume."""
import pytest

from bank import BANK
from bank_figures import faults, level_figures


@pytest.mark.parametrize("name", BANK)
def test_is_even_over_keys_and_notes_with_no_rumble_and_under_the_limiter(name):
    assert faults(level_figures(BANK[name])) == []
