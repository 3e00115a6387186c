import json

import numpy as np
import pytest

from measure import RATE, cents, hertz, pitch, rms, span
from program import SINE

STEPS = [{"key": 60}, {"key": 64, "velocity": 50}, {"velocity": 0}, {"key": 72}]
LOOP = SINE | {"env/1/attack": 0, "env/1/release": 0, "seq": {"length": 4, "interval": 0.2, "gate": 0.5, "step": STEPS}}


def keys(audio, *starts):
    pieces = [span(audio, start + 0.005, start + 0.09) for start in starts]
    return [round(69 + cents(pitch(piece), 440) / 100) if rms(piece) > 0.005 else None for piece in pieces]


def test_it_plays_as_written_and_stops(render):
    audio = render(LOOP, "0.1 /seq/run 1\n1.25 /seq/run 0\n", 1.7)
    assert keys(audio, 0, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9, 1.1, 1.5) == [None, 60, None, 64, None, 72, 60, 64, None]
    assert rms(span(audio, 0.3, 0.4)) / rms(span(audio, 0.1, 0.2)) == pytest.approx(0.25, rel=0.02)


@pytest.mark.parametrize("timing, seconds", [({"seq/interval": 0.0123}, 0.0123),
                                             ({"seq/sync": "1/32t"}, 60 / 133 / 12)])
def test_steps_fall_on_their_frames_without_drift(render, timing, seconds):
    patch = {"atomic/level": 0.5, "atomic/mode": "dice", "env/1/attack": 0, "env/1/release": 0, "seq/gate": 0.5}
    patch |= timing
    moving = np.flatnonzero(np.abs(np.diff(render(patch, "0 /master/tempo 133\n0.01 /seq/run 1\n", 2))) > 2e-4)
    onsets = moving[np.diff(moving, prepend=-1000) > 100] + 1
    assert onsets == pytest.approx((0.01 + np.arange(len(onsets)) * seconds) * RATE, abs=1.5)
    assert len(onsets) == int(1.99 / seconds) + 1


def test_a_key_runs_and_transposes_it(render):
    audio = render(LOOP | {"seq/trigger": "key"},
                   "0.1 /note/on 67 100\n0.65 /note/on 55 100\n0.85 /note/off 55\n1.05 /note/off 67\n", 1.4)
    assert keys(audio, 0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.1) == [None, 67, 71, None, 67, 67, None]


def test_the_drone_holds_its_frequency_whatever_keys_and_tuning_do(render):
    score = "0 /tuning/reference 415\n0 /drone/frequency 123.4\n0 /drone/on true\n"
    score += "0.1 /cc 123 0\n1 /drone/frequency 300\n2 /drone/on 0\n"
    audio = render(SINE | {"voice/mode": "mono"}, score, 2.5)
    assert abs(cents(pitch(span(audio, 0.2, 1)), 123.4)) < 0.1 and abs(cents(pitch(span(audio, 1.1, 2)), 300)) < 0.1
    assert rms(span(audio, 2.3)) < 1e-4


def test_drone_and_sequencer_move_over_to_a_new_patch(render):
    quoted = json.dumps(json.dumps(LOOP | {"voice/tune": 12}))
    assert keys(render(LOOP, f"0 /seq/run 1\n0.15 /patch/json {quoted}\n"), 0, 0.2, 0.6) == [60, 76, 84]
    assert abs(cents(pitch(span(render(LOOP, f"0 /drone/on 1\n0.15 /patch/json {quoted}\n"), 0.2)), hertz(81))) < 0.1
