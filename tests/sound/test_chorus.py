"""Chorus, ensemble, flanger and phaser."""
import numpy as np
import pytest

from delia_support import delia, play, response, sine, wire
from measure import RATE, click, db, rms, span
from program import SINE, note, slots

MODES = ["chorus", "ensemble", "flanger", "phaser"]
NOISE = {"atomic/level": 0.2, "atomic/mode": "dice"}


def chorus(mode, **values):
    return {f"chorus/{name}": value for name, value in {"mode": mode, "mix": 1, **values}.items()}


def delays(mode, turns, depth, side):
    """In seconds, for each tap."""
    def wave(speed, tap):
        return depth * np.sin(2 * np.pi * (speed * turns + side / 4 + tap / 3))

    if mode == "ensemble":
        return [0.01 + 0.004 * wave(1, tap) + 0.0003 * wave(12, tap) for tap in range(3)]
    return [0.012 + 0.005 * wave(1, 0) if mode == "chorus" else 0.002 * 4**wave(1, 0)]


@pytest.mark.parametrize("mode", MODES[:3])
@pytest.mark.parametrize("rate, depth", [(44100, 1), (96000, 0.4)])
def test_the_delays_follow_their_formulas(render, mode, rate, depth):
    dry = render(SINE, seconds=0.8, rate=rate)
    wet = render.stereo(SINE | chorus(mode, rate=1.5, depth=depth), seconds=0.8, rate=rate)
    time = np.arange(len(dry)) / rate
    for side in (0, 1):
        taps = [np.interp(time - delay, time, dry) for delay in delays(mode, 1.5 * (time + 1 / rate), depth, side)]
        error = span(wet[:, side] - sum(taps) / np.sqrt(len(taps)), 0.1, rate=rate)
        assert rms(error) < 0.02 * rms(dry)


@pytest.mark.parametrize("mode", ["flanger", "phaser"])
@pytest.mark.parametrize("feedback", [0, 0.8, -0.8])
def test_at_rest_the_response_is_that_of_the_loop(render, mode, feedback):
    frequencies = np.geomspace(60, 12000, 60)
    s = 1j * np.tan(np.pi * frequencies / RATE) / np.tan(np.pi * 800 / RATE)
    loop = ((1 - s) / (1 + s))**6 if mode == "phaser" else np.exp(-2j * np.pi * frequencies * 0.002)
    gains = response(render, delia(wire()) | chorus(mode, depth=0, feedback=feedback, mix=0.5), frequencies)
    assert gains == pytest.approx(0.5 + 0.5 * np.sqrt(1 - feedback**2) * loop / (1 - feedback * loop), abs=0.01)


def test_the_phasers_notch_sweeps_by_its_depth(render):
    """The middle notch lies at the corner, which is an octave up when the sine is at 0.4."""
    patch = delia(wire()) | chorus("phaser", depth=1, rate=0.1, mix=0.5)
    audio = span(play(render, patch, sine(1600, 1, 0.5)), 0.2)
    levels = np.sqrt(np.mean(audio.reshape(-1, 120)**2, axis=1))
    assert 0.2 + (levels.argmin() + 0.5) * 120 / RATE == pytest.approx(np.arcsin(0.4) / (2 * np.pi * 0.1), abs=0.005)
    assert levels.min() < 0.01


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("feedback", [0, -0.95])
def test_noise_keeps_its_level_and_gains_width(render, mode, feedback):
    audio = span(render.stereo(NOISE | chorus(mode, feedback=feedback), seconds=2), 0.5)
    lowest = -10 if feedback else -1.5  # interpolation takes a little treble on each trip
    assert lowest < db(rms(audio) / rms(render(NOISE))) < 1
    assert np.corrcoef(audio.T)[0, 1] < 0.9


@pytest.mark.parametrize("mode", MODES)
def test_no_leap_of_a_control_or_change_of_mode_clicks(render, mode):
    patch = SINE | chorus(mode, feedback=0.7, mix=0.5) | {"env/1/attack": 0.1}
    leaps = ["depth 1", "rate 5", "feedback -0.7", "mix 0", "mix 1", *(f"mode {other}" for other in [*MODES, mode])]
    score = note(45) + "".join(f"{0.3 + 0.1 * step} /chorus/{leap}\n" for step, leap in enumerate(leaps))
    audio = span(render(patch, score, 1.5), 0.25)
    assert click(audio) < 0.01 * np.abs(audio).max()


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("rate", [8000, 192000])
def test_the_wildest_settings_are_stable_and_the_tail_ends(render, mode, rate):
    patch = NOISE | chorus(mode, feedback=0.95, rate=10) | {
        "lfo/1/wave": "square", "lfo/1/rate": 100, "voice/level": 0.2}
    audio = render(patch | slots(("lfo/1", "chorus/depth", 1)), "0 /note/play 69 127 0.4\n", None, rate=rate)
    assert 0.002 < np.abs(audio).max() < 0.9 and len(audio) < 6 * rate
