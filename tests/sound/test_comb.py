"""The comb and the tube, struck by impulses and noise through Delia's input."""
import numpy as np
import pytest

from delia_support import LEVEL, delia, play, sine, wire
from measure import RATE, amplitude, cents, click, db, frequency_track, hertz, pitch, rms, span
from program import note, slots

NOISE = {"atomic/level": 0.3, "atomic/mode": "dice", "env/1/attack": 0}


def string(kind="comb", decay=2, number=1, **values):
    """A filter that plays the key, and falls 60 dB in `decay` seconds."""
    values = {"type": kind, "cutoff": 440, "keytrack": 1, "resonance": np.log(decay / 0.02) / np.log(1000), **values}
    return {f"filter/{number}/{name}": value for name, value in values.items()}


def impulse(seconds, rate=RATE):
    return np.eye(1, round(seconds * rate), 100)[0]


def struck(render, patch, key, seconds, rate=RATE, score=""):
    return play(render, delia(wire()) | patch, impulse(seconds, rate), key, score, rate)


def decay_time(audio, frequency, rate=RATE):
    """From the fall between the first half and the second."""
    half = len(audio) // 2
    fall = db(amplitude(audio[:half], frequency, rate) / amplitude(audio[half:2 * half], frequency, rate))
    return 60 * half / rate / fall


def partial(audio, frequency, fundamental, rate=RATE):
    return pitch(audio, rate, frequency - fundamental / 2, frequency + fundamental / 2)


@pytest.mark.parametrize("kind", ["comb", "tube"])
@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("damping, decay", [(0, 20), (0.3, 3), (1, 1)])
def test_pitch_and_decay_hold_across_the_keyboard(render, kind, rate, damping, decay):
    for key in (22, 48, 77, 96, 107):
        audio = span(struck(render, string(kind, decay, damping=damping), key, 0.9, rate), 0.1, rate=rate)
        assert cents(partial(audio, hertz(key), hertz(key), rate), hertz(key)) == pytest.approx(0, abs=1), key
        assert decay_time(audio, hertz(key), rate) == pytest.approx(decay, rel=0.02), key


def test_the_shortest_decay(render):
    audio = span(struck(render, string(decay=0.02), 100, 0.03), 0.008, 0.02)
    assert decay_time(audio, hertz(100)) == pytest.approx(0.02, rel=0.02)


@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("damping", [0, 0.3, 0.7])
def test_damping_shortens_the_harmonics_and_leaves_them_in_tune(render, rate, damping):
    audio = span(struck(render, string(decay=8, damping=damping), 57, 0.6, rate), 0.05, rate=rate)
    loss = np.log(1000) / (8 * 220)
    share = damping**3 / 2 / (1 + 20 * loss)
    for harmonic in (2, 5, 9):
        frequency = partial(audio, 220 * harmonic, 220, rate)
        assert cents(frequency, 220 * harmonic) == pytest.approx(0, abs=3)
        assert decay_time(audio, frequency, rate) == pytest.approx(8 / (1 + share * (harmonic**2 - 1)), rel=0.06)


def test_a_tube_has_odd_harmonics_only(render):
    audio = span(struck(render, string("tube", damping=0), 57, 0.5), 0.1)
    levels = db([amplitude(audio, 220 * harmonic) for harmonic in range(1, 7)])
    assert np.ptp(levels[::2]) < 1 and levels[1::2].max() < levels[0] - 60


@pytest.mark.parametrize("kind", ["comb", "tube"])
@pytest.mark.parametrize("rate", [44100, 96000])
@pytest.mark.parametrize("key", [33, 69, 100])
def test_a_ringing_note_follows_the_bend_and_keeps_its_decay(render, kind, rate, key):
    patch = string(kind, 4) | {"voice/bend_range": 2}
    score = "".join(f"{0.4 + step / 200} /bend {step / 20}\n" for step in range(1, 21))
    audio = struck(render, patch, key, 1.4, rate, score)
    before, after = span(audio, 0.05, 0.4, rate), span(audio, 0.7, rate=rate)
    assert cents(partial(after, hertz(key + 2), hertz(key), rate), hertz(key + 2)) == pytest.approx(0, abs=0.5)
    assert decay_time(after, hertz(key + 2), rate) == pytest.approx(4, rel=0.02)
    fall = db(amplitude(before, hertz(key), rate) / amplitude(span(audio, 0.7, 1.05, rate), hertz(key + 2), rate))
    assert fall == pytest.approx(60 * 0.65 / 4, abs=1)


@pytest.mark.parametrize("key", [45, 78, 90, 100])  # at 90 the delay passes back and forth through one tick's length
def test_vibrato_is_followed_without_clicks_or_loss(render, key):
    patch = delia(wire()) | string(decay=10, gain=6) | {"lfo/1/rate": 5, "env/2/attack": 0.4, "env/2/curve": -1}
    burst = np.append(sine(hertz(key), 0.05, 0.1) * np.hanning(RATE // 20), np.zeros(RATE * 21 // 20))
    steady = play(render, patch, burst, key)
    moving = play(render, patch | slots(("lfo/1", "filter/1/cutoff", 1 / 120, "env/2")), burst, key)
    swing = cents(span(frequency_track(moving * np.hanning(len(moving))), 0.45, 0.85), hertz(key))
    assert np.percentile(swing, [1, 99]) == pytest.approx([-100, 100], abs=8)
    assert db(rms(span(moving, 0.9)) / rms(span(steady, 0.9))) == pytest.approx(0, abs=1)
    power = np.abs(np.fft.rfft(span(moving, 0.1) * np.blackman(RATE)))**2
    assert 10 * np.log10(power[round(2.5 * hertz(key)):].sum() / power.sum()) < -60


def test_a_legato_leap_lands_in_tune_without_a_click(render):
    patch = delia(wire()) | string(decay=5) | {"voice/mode": "legato"}
    burst = np.append(sine(110, 0.2, 0.1) * np.hanning(RATE // 5), np.zeros(RATE))
    audio = play(render, patch, burst, 45, "0.4 /note/on 52 127\n")
    assert cents(pitch(span(audio, 0.6)), hertz(52)) == pytest.approx(0, abs=0.5)
    assert click(span(audio, 0.3)) < 0.01 * np.abs(audio).max()


@pytest.mark.parametrize("kind", ["comb", "tube"])
@pytest.mark.parametrize("key, damping", [(45, 0), (45, 0.3), (69, 1), (93, 0.3)])
def test_steady_noise_is_about_as_loud_at_any_resonance(render, kind, key, damping):
    dry = rms(render(NOISE, note(key)))
    for decay in (0.02, 0.6, 6):
        audio = span(render(NOISE | string(kind, decay, damping=damping), note(key), 4), 1.5)
        assert db(rms(audio) / dry) == pytest.approx(0, abs=3), decay


@pytest.mark.parametrize("drive, most", [(0, 1.3), (1, 0.5)])
@pytest.mark.parametrize("key", [33, 69, 105])
def test_the_loop_limits_an_input_that_is_in_tune_and_stays_smooth(render, drive, most, key):
    audio = span(play(render, delia(wire()) | string(decay=20, drive=drive), sine(hertz(key), 1.5, 0.5), key), 1)
    assert most / 4 < np.abs(audio).max() < most
    assert drive or amplitude(audio, hertz(key)) == pytest.approx(np.abs(audio).max(), rel=0.03)


def test_it_rings_on_after_its_source_is_turned_off(render):
    audio = render(NOISE | string(decay=3, damping=0), note() + "0.3 /atomic/level 0\n")
    assert decay_time(span(audio, 0.4), 440) == pytest.approx(3, rel=0.02)


def test_it_joins_a_held_note_and_follows_it_into_stereo(render):
    edits = "".join(f"0.1 /{name} {value}\n" for name, value in string(decay=4).items())
    audio = render.stereo(
        NOISE, note() + edits + "0.5 /atomic/level 0\n0.7 /atomic/pan 1\n0.7 /atomic/level 1e-6\n", 1.2)
    assert decay_time(span(audio[:, 1], 0.55), 440) == pytest.approx(4, rel=0.02)
    assert audio[:, 0] == pytest.approx(audio[:, 1], abs=1e-5)


def test_every_voice_of_a_chord_has_its_own_string(render):
    keys = range(61, 101, 4)  # their delays are over and under a tick
    patch = delia(wire(), voice__level=0.05) | string(decay=5, damping=1)
    together = render(patch, "".join(map(note, keys)), 0.2, source=impulse(0.2))
    apart = sum(render(patch, note(key), 0.2, source=impulse(0.2)) for key in keys)
    assert together == pytest.approx(apart, abs=1e-4 * np.abs(apart).max())


def test_lines_come_back_to_the_pool_empty(render):
    """With two voices the pool has sixteen lines, and each of these notes takes four."""
    patch = delia(wire(), delia__pan=0.5, env__1__release=0) | string(decay=20) | string("tube", 20, 2)
    score = "".join(f"{step / 20} /note/play 69 127 0.04\n" for step in range(21))
    source = np.append(np.tile(np.eye(1, RATE // 20, 100)[0], 20), np.zeros(RATE // 20))
    notes = render(patch, score, 1.05, source=source, voices=2).reshape(21, -1) / LEVEL
    assert rms(notes[0, 1000:1800]) > 1e-4
    assert notes[18] == pytest.approx(notes[0], abs=0.02 * np.abs(notes[0]).max())
    assert np.ptp(notes[20, 1000:1800]) < 0.01 * np.ptp(notes[0, 1000:1800])


@pytest.mark.parametrize("kind", ["comb", "tube"])
@pytest.mark.parametrize("rate, key", [(8000, 127), (48000, 69), (192000, 0)])
def test_leaps_across_the_whole_range_are_stable(render, kind, rate, key):
    patch = NOISE | string(kind, 20) | {
        "lfo/1/rate": 37, "lfo/1/wave": "random", "lfo/2/rate": 100, "voice/level": 0.25}
    routes = slots(
        ("lfo/1", "filter/1/cutoff", 1), ("lfo/2", "filter/1/damping", 1), ("lfo/2", "filter/1/resonance", 1))
    assert 0.001 < np.abs(render(patch | routes, note(key), rate=rate)).max() < 0.6
