import numpy as np
import pytest

from delia_support import f_even, f_odd
from measure import RATE, amplitude, between_harmonics, click, db, density, hertz, rms, span, undo_dc_block
from program import SINE, note, slots

NOISE = {"atomic/level": 0.5, "atomic/mode": "dice", "env/1/attack": 0, "env/1/release": 0}
BURST = "0 /note/play 60 127 0.01\n"


def cubic(x, amount):
    drive = 0.01 * 1000**amount
    clipped = np.clip(drive * x, -1, 1)
    return (clipped - clipped**3 / 3) / min(drive, 1)


@pytest.mark.parametrize("shape, curve", [("odd", f_odd), ("even", f_even), ("cubic", cubic)])
@pytest.mark.parametrize("amount, mix", [(0, 1), (0.5, 1), (0.9, 0.4)])
def test_distortion_curves(render, shape, curve, amount, mix):
    """The oversampling filters delay 110 Hz and its low harmonics by 4.24 frames; a steep odd curve adds ⅛."""
    delay = 4.24 + (shape == "odd" and amount > 0.75) / 8
    dry = undo_dc_block(render(SINE, note(45), 0.1))
    late = np.interp(np.arange(len(dry)) - delay, np.arange(len(dry)), dry)
    patch = SINE | {"distortion/shape": shape, "distortion/amount": amount, "distortion/mix": mix}
    expected = (1 - mix) * late + mix * curve(late, amount)
    assert undo_dc_block(render(patch, note(45), 0.1))[480:] == pytest.approx(expected[480:], abs=4e-3)


@pytest.mark.parametrize("shape", ["odd", "even", "cubic"])
@pytest.mark.parametrize("wave, key, allowed", [("saw", 60, -50), ("saw", 84, -45), ("sine", 84, -80)])
@pytest.mark.parametrize("amount", [0.6, 0.75, 1])
def test_distortion_does_not_alias(render, shape, amount, wave, key, allowed):
    if (shape, amount, wave, key) == ("odd", 1, "saw", 84):
        allowed = -35  # with a gain of 100 the curve is all but a step
    patch = SINE | {"cloud/level": 0.6, "cloud/wave": wave, "distortion/shape": shape, "distortion/amount": amount,
                    "distortion/mix": 1}
    assert between_harmonics(span(render(patch, note(key), 1.3), 0.3), hertz(key)) < allowed


@pytest.mark.parametrize("key", [60, 105, 117, 127])
def test_distortion_s_dry_signal_stays_in_phase_with_its_wet_one(render, key):
    patch = SINE | {"cloud/tune": 7}
    dry, mixed = (amplitude(render(patch | {"distortion/mix": mix}, note(key), 0.1), hertz(key + 7))
                  for mix in (0, 0.5))
    assert mixed == pytest.approx(dry, rel=0.002)


def test_distortion_comes_and_goes_without_a_click_or_a_hole(render):
    moves = ((0.1, 0.3), (0.2, 0), (0.23, 1), (0.3, 0))
    score = note(57) + "".join(f"{time} /distortion/mix {mix}\n" for time, mix in moves)
    audio, dry = render(SINE, score, 0.4), render(SINE, note(57), 0.4)
    assert click(span(audio, 0.05)) < 0.001 and audio == pytest.approx(dry, abs=0.06)
    assert span(audio, 0.38) == pytest.approx(span(dry, 0.38), abs=1e-3)


@pytest.mark.parametrize("rate", [44100, 96000])
def test_echoes_come_on_time_and_fall_by_the_feedback(render, rate):
    patch = NOISE | {"delay/mix": 0.25, "delay/time": 0.1, "delay/feedback": 0.5, "delay/damping": 0}
    dry = undo_dc_block(render(NOISE, BURST, 0.35, rate=rate), rate)
    expected = 0.75 * dry + sum(0.25 * 0.5**echo * np.roll(dry, (echo + 1) * rate // 10) for echo in range(3))
    assert undo_dc_block(render(patch, BURST, 0.35, rate=rate), rate) == pytest.approx(expected, abs=1e-3)


def test_delay_sync_pingpong_and_damping(render):
    patch = NOISE | {
        "delay/mix": 1, "delay/sync": "1/8d", "delay/pingpong": True, "delay/feedback": 0.9, "delay/damping": 0.8}
    left, right = render.stereo(patch, "0 /master/tempo 150\n" + BURST).T
    assert np.flatnonzero(left)[0] == pytest.approx(0.3 * RATE, abs=2) and np.flatnonzero(right)[0] == pytest.approx(
        0.6 * RATE, abs=4)
    first, second = span(left, 0.28, 0.33), span(right, 0.58, 0.63)
    assert density(second, 100, 300) - density(first, 100, 300) > -2.5
    assert density(second, 6000, 12000) - density(first, 6000, 12000) < -15


@pytest.mark.parametrize("decay, size, rate", [(0.5, 0.2, 48000), (2, 0.5, 44100), (2, 0.5, 192000), (6, 1, 48000)])
def test_reverb_falls_60_db_in_its_decay_time(render, decay, size, rate):
    patch = NOISE | {"reverb/mix": 1, "reverb/decay": decay, "reverb/size": size, "reverb/damping": 0}
    tail = render(patch, "0 /note/play 60 127 0.1\n", decay + 0.2, rate=rate)
    early, late = (density(span(tail, 0.1 + start * decay, 0.1 + (start + 0.25) * decay, rate), 200, 2000, rate)
                   for start in (0.15, 0.65))
    assert early - late == pytest.approx(30, abs=2)


def test_reverb_is_dense_wide_level_and_damped(render):
    patch = NOISE | {"reverb/mix": 1, "reverb/damping": 0}
    tail = span(render.stereo(patch, "0 /note/play 60 127 0.0002\n"), 0.15, 0.3)
    assert np.mean(tail[:, 0]**4) / np.mean(tail[:, 0]**2)**2 < 3.8  # Gaussian noise has 3; separate echoes far more
    assert abs(np.corrcoef(tail.T)[0, 1]) < 0.15
    steady = density(span(render(patch, note(), 3), 2), 200, 2000) - density(render(NOISE), 200, 2000)
    assert abs(steady) < 2.5
    damped = span(render(patch | {"reverb/damping": 0.7}, BURST), 0.4, 0.8)
    assert density(damped, 100, 300) - density(damped, 3500, 4500) > 20


@pytest.mark.parametrize("target", [
    "distortion/amount", "distortion/mix", "delay/time", "delay/feedback", "delay/mix", "reverb/size", "reverb/decay",
    "reverb/damping", "reverb/mix", "voice/level", "voice/pan", "setup/volume", "master/volume"])
def test_no_leap_of_a_control_clicks(render, target):
    patch = SINE | {
        "distortion/mix": 0.1, "delay/mix": 0.3, "delay/time": 0.02, "reverb/mix": 0.3, "env/1/attack": 0.1,
        "voice/level": 0.2}
    score = note(45) + "".join(f"{0.4 + 0.1 * step} /norm/{target} {0.6 * (step % 2)}\n" for step in range(6))
    audio = span(render(patch, score), 0.35)
    assert click(audio) < 0.01 * np.abs(audio).max()


def test_a_tail_ends_by_itself_and_an_effect_that_is_off_changes_nothing(render):
    audio = render(SINE | {"reverb/mix": 0.5, "reverb/decay": 1}, "0 /note/play 69 127 0.1\n", None)
    assert 1.2 < len(audio) / RATE < 3 and db(rms(audio[-RATE // 10:])) < -95
    off = {"distortion/amount": 1, "delay/feedback": 0.9, "reverb/decay": 30} | slots(("lfo/1", "reverb/size", 1))
    assert np.array_equal(render(SINE | off), render(SINE))
