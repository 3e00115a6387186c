"""The factory's bank is large enough, and every patch says what it is."""
import pytest

from bank import BANK, CHARACTERS, FIRST, KINDS, names


def test_has_128_patches_with_titles_of_their_own():
    assert len(BANK) >= 128
    assert len({patch.values["name"] for patch in BANK.values()}) == len(BANK)


@pytest.mark.parametrize("kind", KINDS)
def test_has_a_choice_of_every_kind(kind):
    assert len(names(kind)) >= 2


@pytest.mark.parametrize("name", BANK)
def test_is_described_and_tagged_with_a_kind_and_its_character(name):
    patch = BANK[name]
    assert patch.values["name"] and len(patch.values["description"]) > 20
    assert patch.kind
    characters = [tag for tag in patch.tags if tag != patch.kind]
    assert set(characters) <= set(CHARACTERS)
    assert 1 <= len(set(characters)) == len(patch.tags) - 1 <= 3
    assert name.startswith("drums/") == (patch.kind in ("drum", "kit"))


@pytest.mark.parametrize("name", BANK)
def test_names_its_macros(name):
    patch = BANK[name]
    assert all(patch.macro_names)
    assert len(set(patch.macro_names)) == len(patch.macro_names) >= (2 if patch.kind in ("drum", "kit") else 4)
    if name not in FIRST:  # their macros were released resting at 0
        assert all(0.1 <= rest <= 0.9 for rest in patch.macro_rests)
