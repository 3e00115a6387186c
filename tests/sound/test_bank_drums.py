"""The factory's drums and kits play as a drummer expects, and its input patches treat the input."""
import pytest

from bank import BANK, DRUM_KEYS, TARGET, Take, names, speech
from bank_figures import AUDIBLE, NOTICEABLE, peak
from hearing import colour_difference, difference, loudness
from measure import RATE, db, rms, span

CLOSED_HAT, PEDAL_HAT, OPEN_HAT = 42, 44, 46


def speaks_at_once(audio):
    """Its first 30 ms come within 20 dB of its peak."""
    return peak(span(audio, 0, 0.03)) > peak(audio) - 20


@pytest.mark.parametrize("name", names("drum"))
def test_a_drum_speaks_at_once_and_ends_with_its_key_down(name):
    audio, = BANK[name].play([Take(held=8)])
    assert speaks_at_once(audio)
    assert peak(span(audio, 7.5)) < peak(audio) - 60


@pytest.mark.parametrize("name", names("kit"))
def test_a_kit_has_a_sound_of_its_own_on_every_general_midi_key(name):
    hits = BANK[name].play([Take((key,), held=0.01, tail=0.5) for key in DRUM_KEYS])
    for key, audio in zip(DRUM_KEYS, hits):
        assert TARGET - 20 <= loudness(audio) <= TARGET + 6, key
        assert speaks_at_once(audio), key
    for key, audio, above in zip(DRUM_KEYS, hits, hits[1:]):
        assert colour_difference(audio, above) >= NOTICEABLE, key


@pytest.mark.parametrize("name", names("kit"))
def test_a_kit_sounds_the_same_from_pads_as_from_held_keys(name):
    keys = tuple(DRUM_KEYS)
    groups = [keys[first::8] for first in range(8)]
    pairs = {group: (Take(group, held=0.01, tail=0.99), Take(group, held=1)) for group in groups}
    for group, pair in BANK[name].compare(pairs).items():
        assert difference(*pair) < 0.1, group


@pytest.mark.parametrize("name", names("kit"))
@pytest.mark.parametrize("key", (CLOSED_HAT, PEDAL_HAT))
def test_a_kit_chokes_its_open_hi_hat(render, name, key):
    opened = f"0 /reverb/mix 0\n0.1 /note/play {OPEN_HAT} 127 0.01\n"
    ringing, choked = (span(render(BANK[name].file, score, 0.6), 0.35)
                       for score in (opened, opened + f"0.15 /note/play {key} 1 0.01\n"))
    assert db(rms(choked) / rms(ringing)) < -20


@pytest.mark.parametrize("name", names("input"))
def test_an_input_patch_is_silent_without_the_input_and_changes_it(name):
    fed, = BANK[name].play([Take((67,))])
    unfed, = BANK[name].play([Take((67,))], fed=False)
    assert loudness(unfed) < loudness(fed) - 40
    assert colour_difference(fed, speech(len(fed) / RATE)) >= AUDIBLE
