"""Modulators are read off the level of a high sine."""
import numpy as np
import pytest

from measure import RATE, analytic, cents, frequency_track, hertz, pitch, rms, span
from program import SINE, note, slots

KEY = 108
PLAY = note(KEY)


def at(track, *times):
    return [float(span(track, time - 0.0005, time + 0.0005).mean()) for time in times]


@pytest.fixture
def level(render):
    unit = np.sqrt(2) * rms(span(render(SINE, PLAY, 0.3), 0.1))
    return lambda patch, score=PLAY, seconds=1.2: np.abs(analytic(render(SINE | patch, score, seconds))) / unit


@pytest.fixture
def signal(level):
    """A source's value over time. The level is 0.5 of 2, so an amount of 0.125 moves it by half."""
    def read(source, patch=None, score=PLAY, via="none"):
        return 2 * (level(slots((source, "voice/level", 0.125, via)) | (patch or {}), score) - 1)

    return read


def envelope(number, **values):
    return {f"env/{number}/{name}": value for name, value in values.items()}


SHAPE = dict(start=0.2, attack=0.1, peak=0.9, decay=0.2, sustain=0.5, hold=0.2, hold_level=0.7, release=0.2, end=0.1)
CORNERS = {0.05: 0.55, 0.1: 0.9, 0.2: 0.7, 0.3: 0.5, 0.4: 0.6, 0.5: 0.7}


def test_a_gated_envelope_passes_its_five_points_and_waits_for_the_key(level, signal):
    score = PLAY + f"0.8 /note/off {KEY}\n"
    expected = CORNERS | {0.75: 0.7, 0.9: 0.4, 0.99: 0.13}
    first = level(envelope(1, **SHAPE), score)
    assert at(first, *expected) == pytest.approx(list(expected.values()), abs=0.01)
    assert at(first, 1.02) == pytest.approx([0], abs=0.002)
    eighth = signal("env/8", envelope(8, **SHAPE) | envelope(1, release=30), score)
    assert at(eighth, *expected, 1.1) == pytest.approx([*expected.values(), 0.1], abs=0.03)


@pytest.mark.parametrize("lifted", [0.02, 1.1])
def test_a_timed_envelope_ignores_the_key(level, lifted):
    track = level(envelope(1, mode="timed", **SHAPE), PLAY + f"{lifted} /note/off {KEY}\n")
    assert at(track, *CORNERS, 0.6, 0.75) == pytest.approx([*CORNERS.values(), 0.4, 0], abs=0.01)


def test_a_looping_envelope_starts_again_until_released(level):
    track = level(envelope(1, mode="loop", attack=0.1, decay=0.1, sustain=0.2, release=0.05),
                  PLAY + f"0.9 /note/off {KEY}\n")
    assert at(track, 0.1, 0.2, 0.3, 0.4, 0.7, 1) == pytest.approx([1, 0.2, 1, 0.2, 1, 0], abs=0.01)


@pytest.mark.parametrize("curve", [-1, 0.5])
def test_envelope_curve(level, curve):
    bend = 2**(6 * curve)
    expected = [x * bend / (1 + (bend - 1) * x) for x in (0.25, 0.5, 0.75)]
    assert at(level(envelope(1, attack=1, curve=curve)), 0.25, 0.5, 0.75) == pytest.approx(expected, abs=0.005)


def test_attack_curve_bends_the_attack_alone(level):
    track = level(envelope(1, attack=0.5, decay=0.5, sustain=0, curve=0.25, attack_curve=-0.75))
    assert at(track, 0.25, 0.75) == pytest.approx([1 / (1 + 2**3), 1 / (1 + 2**1.5)], abs=0.005)


def test_an_exponential_fall_is_straight_in_decibels_and_then_lands(level, render):
    patch = envelope(1, attack=0.1, decay=0.4, sustain=0.5, release=0.4, fall="exponential")
    score = PLAY + f"0.6 /note/off {KEY}\n"
    track = level(patch, score)
    assert at(track, 0.05, 0.14, 0.3, 0.55) == pytest.approx(
        [0.5, 0.5 + 0.5 * 10**-0.3, 0.5 + 0.5 * 10**-1.5, 0.5], abs=0.003)
    assert 20 * np.log10(2 * np.array(at(track, 0.7, 0.8, 0.9, 0.99))) == pytest.approx([-15, -30, -45, -58.5], abs=0.3)
    landing = np.abs(np.diff(render(SINE | patch, score, 1.1)))
    assert span(landing, 1.018, 1.02).max() < 0.1 * span(landing, 0.998, 1).max() and span(landing, 1.021).max() < 1e-7


def lfo(**values):
    return {f"lfo/1/{name}": value for name, value in values.items()}


def test_smooth_rounds_each_step_over_its_share_of_half_a_cycle(signal):
    square = signal("lfo/1", lfo(wave="square", smooth=0.4))
    assert at(square, 0.05, 0.1, 0.2, 0.45, 0.6, 0.7) == pytest.approx([-0.6875, 0, 1, 1, 0, -1], abs=0.02)
    saw = signal("lfo/1", lfo(wave="saw", smooth=0.4))
    assert at(saw, 0.2, 0.6, 0.99, 1.01, 1.1) == pytest.approx([-0.6, 0.2, 0.98, 0.99, 0.1], abs=0.02)
    steps, rounded = (signal("lfo/1", lfo(wave="random", rate=2.5, smooth=smooth)) for smooth in (0, 1))
    first, second = at(steps, 0.3, 0.7)
    assert abs(first - second) > 0.1
    assert at(rounded, 0.3, 0.5, 0.7) == pytest.approx([first, (first + second) / 2, second], abs=0.02)


def test_a_unipolar_lfo_runs_from_0_to_1(signal):
    assert at(signal("lfo/1", lfo(unipolar=True)), 0.25, 0.5, 0.75) == pytest.approx([1, 0.5, 0], abs=0.02)


@pytest.mark.parametrize("values, expected", [
    ({"wave": "saw"}, [0, 1, 1]), ({"wave": "saw", "retrigger": False, "sync": "1/8"}, [0, 1, 1]),
    ({"wave": "sine", "phase": 0.75}, [1, -1, -1]), ({"wave": "square", "phase": 0.5, "smooth": 0.1}, [-1, 1, 1])])
def test_an_lfo_that_runs_once_starts_with_the_note_and_holds_its_end(signal, values, expected):
    track = signal("lfo/1", lfo(once=True, rate=4, **values), f"0.3 /note/on {KEY} 127\n")
    assert at(track, 0.424, 0.6, 1.05) == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("wave, expected", [("sine", [0.707, 0.707, -0.707, -0.707]),
                                            ("triangle", [0.5, 0.5, -0.5, -0.5]), ("saw", [-0.75, -0.25, 0.25, 0.75]),
                                            ("square", [1, 1, -1, -1])])
def test_lfo_waves_rate_and_phase(signal, wave, expected):
    times = [0.5 + eighth / 16 for eighth in (1, 3, 5, 7)]
    patch = {"lfo/3/wave": wave, "lfo/3/rate": 2}
    assert at(signal("lfo/3", patch), *times) == pytest.approx(expected, abs=0.02)
    assert at(signal("lfo/3", patch | {"lfo/3/phase": 0.25}),
              *times) == pytest.approx(expected[1:] + expected[:1], abs=0.02)


def test_random_holds_for_a_cycle_and_drift_moves_smoothly_between_the_same_values(signal):
    held, drift = (signal("lfo/1", {"lfo/1/wave": wave, "lfo/1/rate": 10}) for wave in ("random", "drift"))
    starts = np.arange(1, 11) / 10
    assert at(held, *starts + 0.02) == pytest.approx(at(held, *starts + 0.08), abs=0.01)
    assert np.std(at(held, *starts + 0.05)) > 0.25
    assert at(drift, *starts) == pytest.approx(at(held, *starts + 0.05), abs=0.01)
    halfway = np.convolve(at(drift, *starts), [0.5, 0.5], "valid")
    assert at(drift, *starts[:-1] + 0.05) == pytest.approx(halfway, abs=0.02)


@pytest.mark.parametrize("sync, beats", [("1/4", 1), ("1/4t", 2 / 3), ("1/8d", 0.75), ("1/16", 0.25)])
@pytest.mark.parametrize("retrigger", [True, False])
def test_sync_follows_the_tempo(signal, sync, beats, retrigger):
    track = span(signal("lfo/1", {"lfo/1/sync": sync, "lfo/1/retrigger": retrigger}, "0 /master/tempo 300\n" + PLAY),
                 0.05, 1.15)
    assert pitch(track, low=2) == pytest.approx(5 / beats, rel=0.005)


def test_a_free_lfo_runs_on_between_notes_and_fade_is_by_the_note(signal):
    late = f"0.25 /note/on {KEY} 127\n"
    assert at(signal("lfo/1", score=late), 0.5, 0.75) == pytest.approx([1, 0], abs=0.02)
    assert at(signal("lfo/1", {"lfo/1/retrigger": False}, late), 0.5, 0.75) == pytest.approx([0, -1], abs=0.02)
    fading_in = signal("lfo/1", {"lfo/1/retrigger": False, "lfo/1/fade": 1}, late)
    assert at(fading_in, 0.75) == pytest.approx([-0.5], abs=0.02)


def test_steps_repeat_and_smooth(signal):
    patch = {"steps/2/rate": 5, "steps/2/length": 3, "steps/2/value": [0.5, -1, 1, 0.3]}
    assert at(signal("steps/2", patch), 0.1, 0.3, 0.5, 0.7) == pytest.approx([0.5, -1, 1, 0.5], abs=0.01)
    smoothed = signal("steps/2", patch | {"steps/2/smooth": 0.5})
    assert at(smoothed, 0.25, 0.35, 0.45) == pytest.approx([-0.25, -1, 0], abs=0.02)


@pytest.mark.parametrize("source, message, rest, moved", [("wheel", "/cc 1 64", 0, 0.5), ("breath", "/cc 2 127", 0, 1),
                                                          ("expression", "/cc 11 32", 1, 0.25),
                                                          ("timbre", "/cc 74 64", 0, 0.5),
                                                          ("timbre", "/note/timbre 7 0.3", 0, 0.3),
                                                          ("pressure", "/pressure 0.4", 0, 0.4),
                                                          ("pressure", "/note/pressure 7 0.8", 0, 0.8),
                                                          ("bend", "/bend -0.5", 0, -0.5),
                                                          ("macro/8", "/macro/8 0.6", 0, 0.6),
                                                          ("macro/2", "/cc 22 64", 0, 0.5),
                                                          ("key", "/sync", (KEY - 69) / 96, (KEY - 69) / 96),
                                                          ("velocity", "/sync", 0.5, 0.5)])
def test_played_sources(signal, source, message, rest, moved):
    track = signal(source, {"voice/velocity": 0, "voice/bend_range": 0}, f"0 /note/on {KEY} 63.5 7\n0.5 {message}\n")
    assert at(track, 0.4, 0.7) == pytest.approx([rest, moved], abs=0.005)


def test_random_is_one_value_for_each_note(signal):
    track = signal("random", {"env/1/release": 0.001},
                   "".join(f"{step / 10} /note/play {KEY} 127 0.09\n" for step in range(11)))
    starts = np.arange(11) / 10
    assert at(track, *starts + 0.03) == pytest.approx(at(track, *starts + 0.06), abs=0.01)
    assert np.std(at(track, *starts + 0.03)) > 0.25


def test_amounts_add_along_the_control_and_via_scales(render, signal):
    patch = SINE | {"macro/1": 1, "macro/2": 0.5}
    assert cents(pitch(render(patch | slots(("macro/1", "voice/tune", 0.125)))), 440) == pytest.approx(1200, abs=0.1)
    two = slots(("macro/1", "cloud/tune", 0.125), ("macro/1", "cloud/tune", -0.125, "macro/2"))
    assert cents(pitch(render(patch | two)), 440) == pytest.approx(600, abs=0.1)
    faster = {
        "macro/1": 1, "lfo/1/rate": 1, "mod/2/source": "macro/1", "mod/2/target": "lfo/1/rate", "mod/2/amount": 0.25}
    assert pitch(span(signal("lfo/1", faster), 0.05, 1.15), low=2) == pytest.approx(10, rel=0.005)


def test_a_chain_of_routes_has_no_lag_in_any_order_and_a_loop_settles(render):
    chain = [("velocity", "macro/1", 1), ("macro/1", "macro/2", 1), ("macro/2", "voice/tune", 0.125)]
    direct = render(SINE | {"voice/tune": 12})
    for routes in (chain, chain[::-1]):
        assert render(SINE | slots(*routes)) == pytest.approx(direct, abs=1e-3)
    loop = SINE | {"macro/1": 0.25} | slots(("macro/1", "macro/1", 0.5), ("macro/1", "voice/tune", 0.125))
    assert cents(pitch(span(render(loop), 0.1)), 440) == pytest.approx(600, abs=0.1)


def test_each_voice_has_its_own_modulation_and_a_route_wakes_a_silent_source(render):
    routes = slots(("velocity", "voice/tune", 0.125), ("expression", "cloud/level", 1))
    patch = SINE | {"cloud/level": 0, "voice/velocity": 0} | routes
    audio = render(patch, "0 /note/on 48 127\n0 /note/on 84 63.5\n")
    assert abs(cents(pitch(audio, high=600), hertz(60))) < 0.1 and abs(cents(pitch(audio, low=600), hertz(90))) < 0.1


def test_note_pitch_moves_one_note(render):
    audio = render(SINE, "0 /note/on 48 100 1\n0 /note/on 84 100 2\n0.1 /note/pitch 2 -2.5\n")
    assert abs(cents(pitch(span(audio, 0.3), high=600), hertz(48))) < 0.1
    assert abs(cents(pitch(span(audio, 0.3), low=600), hertz(81.5))) < 0.1
    assert span(frequency_track(render(SINE, "0 /note/on 69 100 2\n0.5 /note/pitch 2 12\n")), 0.54,
                0.9) == pytest.approx(880, abs=2)


def test_an_effect_follows_the_newest_voice_and_the_wheel_with_none(render):
    echo = SINE | {"env/1/release": 0.01, "delay/time": 0.5, "delay/feedback": 0, "voice/velocity": 0}
    by_velocity = echo | slots(("velocity", "delay/mix", 1))
    loud, soft = (rms(span(render(by_velocity, f"0 /note/play 69 {velocity} 0.2\n"), 0.55, 0.65))
                  for velocity in (127, 63.5))
    assert soft / loud == pytest.approx(0.5, abs=0.01)
    by_wheel = render(echo | slots(("wheel", "delay/mix", 1)), "0 /note/play 69 127 0.2\n0.4 /cc 1 127\n")
    assert rms(by_wheel[round(0.55 * RATE):round(0.65 * RATE)]) == pytest.approx(loud, rel=0.01)
