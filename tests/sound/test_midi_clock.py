"""Following a MIDI clock as cables and computers really deliver it, and tapping a tempo."""
import numpy as np
import pytest

from measure import RATE, analytic, cents, rms, span
from midi import QUICK, heard, midi, on

FOLLOW = "0 /master/clock midi\n"
START, CONTINUE, STOP = 0xFA, 0xFB, 0xFC
KEYS = (72, 74, 76, 77, 79, 81, 83, 84)
MELODY = QUICK | {"seq": {"sync": "1/8", "length": 8, "gate": 0.9, "step": [{"key": key} for key in KEYS]}}
CLICKS = {
    "atomic/level": 0.5, "atomic/mode": "dice", "atomic/distribution": "binary", "env/1/attack": 0, "env/1/release": 0,
    "seq/sync": "1/16", "seq/gate": 0.1}
DELIVERIES = {
    "USB": lambda times: np.round(times, 3),
    "jitter": lambda times: times + np.random.default_rng(1).uniform(-0.001, 0.001, len(times))}


def grid(*stretches, start=0.1):
    """The true times of the pulses, for stretches of (tempo, beats)."""
    return start + np.cumsum([0] + [2.5 / tempo for tempo, beats in stretches for _ in range(24 * beats)])


def pulses(times):
    return "".join(midi(f"{time:.6f}", 0xF8) for time in times)


def steps(render, score, seconds):
    moving = np.flatnonzero(np.abs(np.diff(render(CLICKS, FOLLOW + score, seconds))) > 0.01)
    return (moving[np.diff(moving, prepend=-RATE) > RATE // 50] + 1) / RATE


def test_clock_sets_the_tempo_and_start_stop_and_continue_run_the_sequencer(render):
    patch = QUICK | {"seq": {"sync": "1/4", "length": 3, "gate": 0.9, "step": [{"key": 60}, {"key": 67}, {"key": 72}]}}
    pulses = "".join(midi(step / 80, 0xF8) for step in range(240))
    transport = midi(0.59, 0xFA) + midi(1.19, 0xFC) + midi(1.79, 0xFB)
    audio = render(patch, "0 /master/clock midi\n" + pulses + transport + "2.9 /master/tempo\n", 3)
    assert render.result.stdout == "/master/tempo 200\n"
    keys = [heard(audio, start, (60, 67, 72)) for start in (0.3, 0.65, 0.95, 1.4, 1.85, 2.15)]
    assert keys == [[], [60], [67], [], [72], [60]]
    assert rms(render(patch, pulses + transport, 3)) == 0


@pytest.mark.parametrize("delivery", DELIVERIES)
@pytest.mark.parametrize("tempo, sync", [(123, "1/4"), (124.9, "1/8"), (70, "1/1")])
def test_a_synced_echo_keeps_its_pitch(render, delivery, tempo, sync):
    patch = QUICK | {"delay/mix": 1, "delay/feedback": 0, "delay/sync": sync}
    audio = render(patch, FOLLOW + pulses(DELIVERIES[delivery](grid((tempo, 20)))) + on(0, 69), 9.5)
    phase = np.unwrap(np.angle(analytic(audio)))[5 * RATE:9 * RATE:96]
    assert np.abs(cents(np.diff(phase) * RATE / 96 / (2 * np.pi), 440)).max() < 5


@pytest.mark.parametrize("delivery", DELIVERIES)
@pytest.mark.parametrize(
    "stretches",
    [[(123, 16)], [(30, 2)], [(120, 4), (180, 4), (60, 2), (140, 4)], [(tempo, 1) for tempo in range(100, 124, 2)]],
    ids=["steady", "slow", "leaps", "accelerando"])
def test_steps_lie_on_the_true_grid_from_a_start_with_no_pulses_before_it(render, delivery, stretches):
    times = grid(*stretches)
    played = steps(render, midi(0.05, START) + pulses(DELIVERIES[delivery](times)), times[-1] - 0.01)
    assert played == pytest.approx(times[:-1:6], abs=0.002)


def test_a_sequencer_started_by_hand_does_not_drift_from_the_clock(render):
    times = grid((120.3, 40))
    played = steps(render, pulses(DELIVERIES["jitter"](times)) + "2 /seq/run 1\n", 19)
    assert played == pytest.approx(2 + np.arange(len(played)) * 15 / 120.3, abs=0.002) and len(played) > 130


def test_a_clock_sent_in_audio_buffers_is_evened_out_and_a_late_pulse_loses_no_step(render):
    times = grid((120, 16))
    played = steps(render, midi(0.05, START) + pulses(np.round(times * RATE / 256) * 256 / RATE), times[-1] - 0.01)
    assert played[16:] == pytest.approx(times[96:-1:6], abs=0.002)
    delivered = times + 0.012 * (np.arange(len(times)) == 100)
    played = steps(render, midi(0.05, START) + pulses(delivered), times[-1] - 0.01)
    assert played == pytest.approx(times[:-1:6], abs=0.002)


@pytest.mark.parametrize("sixteenths, wait, step", [(8, 0, 4), (3, 0.125, 2), (128 * 9 + 6, 0, 3)])
@pytest.mark.parametrize("stopping", [True, False])
def test_song_position_lands_on_its_step(render, sixteenths, wait, step, stopping):
    position = midi(0.99, 0xF2, sixteenths % 128, sixteenths // 128)
    transport = midi(0.6, STOP) + position + midi(0.99, CONTINUE) if stopping else position
    audio = render(MELODY, FOLLOW + midi(0.12, START) + transport + pulses(grid((120, 4), start=0)), 2)
    assert [heard(audio, 1.04 + wait + later, KEYS) for later in (0, 0.25)] == [[KEYS[step]], [KEYS[step + 1]]]
    if stopping:
        assert 0.9 + np.argmax(np.abs(span(audio, 0.9)) > 1e-4) / RATE == pytest.approx(1 + wait, abs=0.001)


def test_when_the_pulses_stop_the_tempo_goes_on(render):
    played = steps(render, midi(0.05, START) + pulses(grid((100, 2))), 3)
    assert np.diff(played[-6:]) == pytest.approx(0.15, abs=0.001)


@pytest.mark.parametrize("taps, tempo", [((1, 1.6), 100), ((1, 1.52, 1.98, 2.5), 120), ((1, 1.5, 2, 9, 10), 60),
                                         ((1, 2, 3, 3.4, 3.8), 150), ((1, 1.02, 1.75), 80), ((1, ), 120)],
                         ids=["two", "uneven", "after a pause", "a new pace", "a bounce", "one"])
def test_taps_set_the_tempo(render, taps, tempo):
    presses = "".join(f"{time} /master/tap 1\n{time + 0.2} /master/tap 0\n" for time in taps)
    render(QUICK, presses + "10 /master/tempo\n", None, rate=8000)
    assert float(render.result.stdout.split()[1]) == pytest.approx(tempo)
