"""The factory's instruments behave as their models do: in pitch, in their partials and in how these die."""
import numpy as np
import pytest

from bank import BANK, Take, speech
from hearing import loudness
from measure import RATE, amplitude, cents, db, density, hertz, pitch, rms, span

STRUCK_STRINGS = [
    "keys/piano", "keys/harpsichord", "keys/clav", "pluck/nylon-guitar", "pluck/steel-guitar", "pluck/clean-guitar",
    "pluck/banjo", "pluck/harp", "pluck/pizzicato", "bass/upright", "bass/finger", "bass/picked", "bass/slap"]
OTHER_PITCHED = [
    "keys/tine-piano", "keys/reed-piano", "keys/drawbar-organ", "pluck/driven-guitar", "pluck/muted-guitar",
    "bass/ladder", "bass/acid", "bass/sub", "strings/violin", "strings/cello", "wind/trumpet", "wind/french-horn",
    "wind/sax", "wind/oboe", "lead/square", "lead/saw", "lead/talking", "bell/vibraphone", "bell/marimba",
    "bell/glockenspiel", "bell/steel-pan", "drums/timpani"]


def notes(name, *keys, held=1.0):
    """Each key alone, in mono, and without the reverb, which would blur pitches and decays."""
    patch = BANK[name]
    messages = ("/macro/4 0",) if "Space" in patch.macro_names else ()
    return [audio.mean(axis=1) for audio in patch.play([Take((key,), held=held, messages=messages) for key in keys])]


def fall(audio, frequency, later):
    """The decibels that a partial has lost after so many seconds."""
    return db(amplitude(span(audio, 0.02, 0.12), frequency) / amplitude(span(audio, later, later + 0.1), frequency))


@pytest.mark.parametrize("name", STRUCK_STRINGS + OTHER_PITCHED)
def test_an_instrument_is_in_tune(name):
    keys = (40, 60, 81)
    for key, audio in zip(keys, notes(name, *keys, held=0.7)):
        found = pitch(span(audio, 0.2), low=hertz(key - 2), high=hertz(key + 2))
        assert abs(cents(found, hertz(key))) < 6, key


@pytest.mark.parametrize("name", STRUCK_STRINGS)
def test_a_string_s_treble_dies_first_and_high_strings_die_sooner(name):
    low, high = notes(name, 48, 84, held=0.6)
    fundamental = fall(low, hertz(48), 0.4)
    assert fundamental > 1
    assert fall(low, 23 * hertz(48), 0.4) > fundamental + 3
    assert fall(high, hertz(84), 0.4) > fundamental + 3


@pytest.mark.parametrize("name", STRUCK_STRINGS)
def test_a_string_is_struck_alike_whatever_key_came_before(name):
    played = BANK[name].play([Take((key,), held=0.2) for key in (28, 72, 103, 72)])
    assert loudness(played[1], 0.2) == pytest.approx(loudness(played[3], 0.2), abs=1.5)


@pytest.mark.parametrize("rate", (44100, 48000, 96000))
def test_a_string_is_struck_once_and_at_once_at_any_rate(render, rate):
    audio = render(BANK["bass/finger"].file, "0.0103 /note/on 28 100\n", 12, rate=rate)
    assert np.argmax(np.abs(audio) > 0.1 * np.abs(audio).max()) / rate < 0.0103 + 0.002
    levels = [rms(span(audio, start, start + 1, rate)) for start in range(11)]
    assert levels[0] > 0.01
    assert np.all(np.diff(levels) < 0)


def test_the_piano_dies_quickly_at_first_and_then_sings_on():
    audio, = notes("keys/piano", 60, held=3.2)
    first, second, third = (fall(audio, hertz(60), later) for later in (1, 2, 3))
    assert first > 1.5 * (third - second) > 0


@pytest.mark.parametrize("name, overtone", [
    ("bell/vibraphone", 4), ("bell/marimba", 3.98), ("bell/glockenspiel", 2.756), ("bell/music-box", 6.267)])
def test_a_bar_has_its_first_overtone_which_dies_before_the_note(name, overtone):
    audio, = notes(name, 60, held=0.5)
    found = pitch(span(audio, 0, 0.15), low=2.2 * hertz(60))
    assert found / hertz(60) == pytest.approx(overtone, rel=0.005)
    assert fall(audio, found, 0.3) > fall(audio, hertz(60), 0.3) + 4


@pytest.mark.parametrize("name, key", [("drums/kick", 60), ("drums/plain-kit", 36)])
def test_a_kick_falls_to_55_hz(name, key):
    audio, = notes(name, key, held=0.4)
    assert pitch(span(audio, 0, 0.04)) > 75
    assert pitch(span(audio, 0.15)) == pytest.approx(55, rel=0.02)


@pytest.mark.parametrize("name", ("drums/plain-kit", "drums/russolo-kit"))
def test_a_kit_s_toms_rise_in_pitch_from_left_to_right(name):
    toms = BANK[name].play([Take((key,), held=0.6) for key in (41, 43, 45, 47, 48, 50)])
    assert np.all(np.diff([pitch(span(audio.mean(axis=1), 0.2)) for audio in toms]) > 5)
    assert np.all(np.diff([db(rms(audio[:, 1]) / rms(audio[:, 0])) for audio in toms]) > 1)


def test_a_crash_darkens_as_it_dies():
    audio, = notes("drums/crash", 60, held=1.5)
    early, late = (density(part, 8000, 14000) - density(part, 500, 2000)
                   for part in (span(audio, 0, 0.2), span(audio, 1.2)))
    assert early > late + 6


def tone(frequency):
    return 0.1 * np.sin(2 * np.pi * frequency / RATE * np.arange(2 * RATE))


@pytest.mark.parametrize("name", ("input/harmoniser", "input/grain-cloud"))
def test_grains_of_the_input_are_transposed_by_the_key(render, name):
    audio = render(BANK[name].file, "0 /note/on 67 100\n", 2, source=tone(1000))
    assert abs(cents(pitch(span(audio, 1)), 1000) - 700) < 30


def test_the_ring_modulator_gives_the_sum_and_the_difference(render):
    audio = span(render(BANK["input/ring-modulator"].file, "0 /note/on 57 100\n", 2, source=tone(1000)), 0.5)
    assert pitch(audio, low=500, high=900) == pytest.approx(1000 - hertz(57), abs=3)
    assert pitch(audio, low=1100) == pytest.approx(1000 + hertz(57), abs=3)


def test_a_sympathetic_string_rings_on_at_its_key_after_the_input_stops(render):
    source = np.concatenate([speech(0.5), np.zeros((RATE, 2))])
    audio = render(BANK["input/sympathetic-strings"].file, "0 /macro/4 0\n0 /note/on 64 100\n", 1.5, source=source)
    harmonic = pitch(span(audio, 0.6)) / hertz(64)
    assert harmonic == pytest.approx(max(1, round(harmonic)), rel=0.002)
    assert db(rms(span(audio, 0.7, 0.9)) / rms(span(audio, 0.3, 0.5))) > -20
