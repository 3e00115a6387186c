"""A route from a control that rests at 0 is skipped until the control first moves, and then works at once."""
import numpy as np
import pytest

from measure import click, hertz, pitch, rms, span
from program import SINE, note, slots

MOVES = {"wheel": "/cc 1 127", "breath": "/cc 2 127", "timbre": "/cc 74 127", "pressure": "/midi 0xD0 127",
         "macro/1": "/macro/1 1"}
DEAR = ("cloud/width", "distortion/mix", "chorus/mix", "eq/high")


@pytest.mark.parametrize("source", MOVES)
def test_changes_nothing_while_it_rests(render, source):
    routed = SINE | slots(*((source, target, 0.5) for target in DEAR), ("lfo/1", "voice/pan", 0.5, source))
    assert np.array_equal(render.stereo(routed, note(), 0.2), render.stereo(SINE, note(), 0.2))


@pytest.mark.parametrize("source", MOVES)
@pytest.mark.parametrize("start", [0, 0.2], ids=["under the note", "before the note"])
def test_works_once_the_control_moves(render, source, start):
    score = f"{start} /midi 0x90 69 127\n0.1 {MOVES[source]}\n"
    audio = render(SINE | slots((source, "voice/tune", 0.125)), score, 0.4)
    assert pitch(span(audio, 0.2)) == pytest.approx(hertz(81), rel=1e-3)


@pytest.mark.parametrize("target", ["distortion/mix", "chorus/mix", "eq/low"])
def test_what_it_turns_on_comes_in_without_a_click(render, target):
    patch = SINE | {"distortion/amount": 0.2}
    audio = render(patch | slots(("wheel", target, 0.2)), note(45) + "0.2 /cc 1 127\n", 0.5)
    assert rms(span(audio - render(patch, note(45), 0.5), 0.3)) > 0.02 * rms(span(audio, 0.3))
    assert click(span(audio, 0.1)) < 0.01 * np.abs(audio).max()


def test_a_source_that_it_brings_in_has_kept_time_with_the_note(render):
    patch = SINE | {"cloud/level": 0} | slots(("wheel", "cloud/level", 0.5))
    late, early = (render(patch, note() + f"{time} /cc 1 127\n", 0.6) for time in (0.1234, 0))
    assert rms(span(late - early, 0.4)) < 0.001 * rms(span(early, 0.4))


@pytest.mark.parametrize("effect", ["delay", "reverb"])
def test_a_tail_is_there_for_the_control_to_reveal(render, effect):
    audio = render(SINE | slots(("wheel", f"{effect}/mix", 1)), "0 /note/play 69 127 0.1\n0.28 /cc 1 127\n", 0.4)
    assert np.abs(span(audio, 0.26, 0.28)).max() < 0.001
    assert rms(span(audio, 0.32)) > 0.01
