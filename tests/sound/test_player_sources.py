"""The modulation sources `input` and `release_velocity`, read off the pitch of a sine that they raise by an octave."""
import numpy as np
import pytest

from measure import RATE, frequency_track, hertz, pitch, span
from program import SINE, note, slots


def octaves(frequency, key=93):
    return np.log2(frequency / hertz(key))


@pytest.mark.parametrize("rate", [44100, 96000])
def test_input_follows_the_peak_level_up_quickly_and_down_slowly(render, rate):
    time = np.arange(rate) / rate
    burst = 0.6 * np.sin(2 * np.pi * 1000 * time) * ((time > 0.2) & (time < 0.5))
    audio = render(SINE | slots(("input", "voice/tune", 0.125)), note(93), source=burst, rate=rate)
    level = octaves(np.maximum(frequency_track(audio, rate), 1))
    read = [span(level, at - 0.002, at + 0.002, rate).mean() for at in (0.15, 0.215, 0.4, 0.602, 0.702)]
    assert read == pytest.approx([0, 0.6, 0.6, 0.6 / np.e, 0.6 / np.e**2], abs=0.015)


def test_a_note_starts_at_the_input_s_level_which_stops_at_1(render):
    audio = render(SINE | slots(("input", "voice/tune", 0.125)), "0.5 /note/on 93 127\n", source=np.full(RATE, 3.0))
    assert octaves(pitch(span(audio, 0.5, 0.53))) == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize("lift, value", [
    ("/note/off 93 127", 1), ("/note/off 93 32", 32 / 127), ("/note/off 93", 64 / 127), ("/note/on 93 0", 64 / 127),
    ("/midi 0x80 93 100", 100 / 127), ("/midi 0x90 93 0", 64 / 127)])
def test_release_velocity_is_how_fast_each_key_came_up(render, lift, value):
    patch = SINE | {"env/1/release": 5} | slots(("release_velocity", "voice/tune", 0.125))
    audio = render(patch, f"0 /midi 0x90 93 127\n0 /midi 0x90 57 127\n0.5 {lift}\n")
    assert octaves(pitch(span(audio, 0.1, 0.5), low=1000)) == pytest.approx(0, abs=0.001)
    assert octaves(pitch(span(audio, 0.6), low=1000)) == pytest.approx(value, abs=0.001)
    assert octaves(pitch(span(audio, 0.6), high=1000), 57) == pytest.approx(0, abs=0.001)
