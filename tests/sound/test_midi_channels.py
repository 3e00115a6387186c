"""What belongs to a channel stays with it, and two-byte values keep both their bytes."""
import numpy as np
import pytest

from measure import rms, span
from midi import QUICK, bend, cc, heard_as_pitch, key_at, key_of, level_of, midi, off, on, rpn

ONE_CHANNEL = "0 /setup/channel 1\n"
VALUES = (127, 100, 64, 32, 8, 2, 1, 0)


@pytest.mark.parametrize("controller, setup", [(7, ""), (7, ONE_CHANNEL), (11, "")])
def test_volume_and_expression_follow_the_gm_curve_down_to_silence(render, controller, setup):
    sweep = "".join(cc(index / 2, controller, value) for index, value in enumerate(VALUES))
    audio = render(QUICK, setup + sweep + on(0, 81), len(VALUES) / 2)
    levels = np.array([level_of(audio, 81, index / 2 + 0.3) for index in range(len(VALUES))])
    assert levels / levels[0] == pytest.approx((np.array(VALUES) / 127)**2, rel=0.005, abs=1e-7)


@pytest.mark.parametrize("setup", ["", ONE_CHANNEL])
def test_pan_follows_the_gm_curve(render, setup):
    values = np.array((64, 0, 1, 32, 96, 127))
    sweep = "".join(cc(index / 2, 10, value) for index, value in enumerate(values))
    audio = render.stereo(QUICK, setup + sweep + on(0, 81), len(values) / 2)
    levels = np.array([[level_of(side, 81, index / 2 + 0.3) for index in range(len(values))] for side in audio.T])
    angles = np.pi / 2 * np.maximum(values - 1, 0) / 126
    assert levels / levels[0, 0] == pytest.approx(np.sqrt(2) * np.array([np.cos(angles), np.sin(angles)]), abs=0.001)


def test_volume_pan_and_expression_leave_other_channels_alone(render):
    notes = on(0, 60) + on(0, 72, 2) + on(0, 84, 3) + on(0, 96, 4)
    changes = cc(0.1, 7, 0, channel=2) + cc(0.1, 10, 0, channel=3) + cc(0.1, 11, 0, channel=4)
    left, right = render.stereo(QUICK, notes + changes + "0.2 /setup/volume\n0.2 /setup/pan\n").T
    assert render.result.stdout == "/setup/volume 0\n/setup/pan 0\n"
    levels = np.array([[level_of(side, key) for key in (60, 72, 84, 96)] for side in (left, right)])
    assert levels / levels[0, 0] == pytest.approx(np.array([[1, 0, np.sqrt(2), 0], [1, 0, 0, 0]]), abs=0.002)


def test_a_part_on_one_channel_shows_volume_and_pan_until_a_hand_sets_them(render):
    asked = "0.1 /setup/volume\n0.1 /setup/pan\n"
    audio = render(QUICK, ONE_CHANNEL + cc(0, 7, 0, 10, 1) + on(0, 69) + asked + "0.5 /setup/volume 0\n")
    assert render.result.stdout == "/setup/volume -60\n/setup/pan -1\n"
    assert rms(span(audio, 0, 0.5)) == 0 and rms(span(audio, 0.6)) > 0.05


@pytest.mark.parametrize("slot", [{"source": "expression"}, {"source": "wheel", "via": "expression"}])
def test_expression_is_no_gain_once_a_slot_reads_it(render, slot):
    patch = QUICK | {"mod": [slot | {"target": "voice/fine", "amount": 0}]}
    audio = render(patch, on(0, 69) + cc(0.5, 11, 0))
    assert level_of(audio, 69, 0.8) == pytest.approx(level_of(audio, 69), rel=1e-3)


@pytest.mark.parametrize("source, controller", [("wheel", 1), ("breath", 2), ("timbre", 74)])
def test_wheels_reach_their_own_channel(render, source, controller):
    audio = render(heard_as_pitch(source), on(0, 48) + on(0, 84, 2) + cc(0.1, controller, 127, channel=2))
    assert (key_of(audio, high=500), key_of(audio, low=500)) == pytest.approx((48, 96), abs=0.002)


def test_a_note_with_no_channel_hears_every_wheel(render):
    audio = render(heard_as_pitch("wheel"), "0 /note/on 60 127\n" + cc(0.1, 1, 127, channel=5))
    assert key_of(audio) == pytest.approx(72, abs=0.002)


def test_a_glide_starts_from_its_own_channel_s_last_note(render):
    score = on(0, 60) + off(0.05, 60) + on(0.1, 96, 2) + off(0.15, 96, 2) + cc(0.15, 65, 0, channel=2) + on(0.2, 62)
    assert 60 < key_of(render(QUICK | {"voice/glide": 5}, score)) < 60.5


@pytest.mark.parametrize("mode", ["poly", "mono", "legato"])
def test_portamento_control_names_the_key_to_glide_from_once(render, mode):
    patch = QUICK | {"voice/glide": 5, "voice/mode": mode}
    audio = render(patch, cc(0, 65, 0, 84, 70) + on(0, 72) + off(0.5, 72) + on(0.6, 60))
    assert (key_at(audio, 0.1, 0.4), key_at(audio, 0.7)) == pytest.approx((70.1, 60), abs=0.01)


def test_portamento_control_takes_over_a_sounding_note(render):
    patch = QUICK | {"voice/glide": 0.02, "env/1/attack": 0.2}
    audio = render(patch, on(0, 72) + cc(0.3, 84, 72) + on(0.3, 76) + off(0.32, 72) + off(0.6, 76))
    assert key_at(audio, 0.34, 0.55) == pytest.approx(76, abs=0.01) and rms(span(audio, 0.7)) < 1e-5
    assert rms(span(audio, 0.3, 0.35)) == pytest.approx(rms(span(audio, 0.22, 0.3)), rel=0.03)


def test_the_velocity_prefix_refines_the_next_note_alone(render):
    score = cc(0, 88, 64) + midi(0, 0x90, 60, 20, 72, 20)
    audio = render(QUICK | {"voice/velocity": 1}, score)
    assert level_of(audio, 60) / level_of(audio, 72) == pytest.approx((20.5 / 20)**2, rel=1e-3)


@pytest.mark.parametrize("release, velocity", [((0x80, 60, 127), 127), ((0x80, 60, 0), 0), ((0x90, 60, 0), 64)])
def test_release_velocity(render, release, velocity):
    audio = render(heard_as_pitch("release_velocity") | {"env/1/release": 9}, on(0, 60) + midi(0.1, *release))
    assert key_of(audio) == pytest.approx(60 + 12 * velocity / 127, abs=0.005)


@pytest.mark.parametrize("moves, position", [((1, 32, 2, 9, 34, 0, 33, 64), 32.5), ((1, 32, 33, 64, 33, 32), 32.25),
                                             ((1, 32, 33, 64, 1, 16), 16), ((33, 64), 0)],
                         ids=["interleaved", "lower byte alone", "upper byte clears the lower", "no upper byte"])
def test_a_14_bit_controller_keeps_its_own_value(render, moves, position):
    audio = render(heard_as_pitch("wheel"), cc(0, *moves) + on(0, 60))
    assert key_of(audio) == pytest.approx(60 + 12 * position / 128, abs=0.002)


@pytest.mark.parametrize("entries, semitones", [
    (rpn(0, 12) + rpn(2, 64) + rpn(0) + cc(0, 38, 50), 12.5),
    (rpn(0) + cc(0, 38, 25), 2.25),
    (rpn(0, 4, 99) + cc(0, 96, 0, 96, 127), 5.01),
    (rpn(0, 4) + cc(0, 97, 0), 3.99),
    (rpn(0, 0) + cc(0, 97, 0), 0),
    (rpn(0, 12) + rpn(2) + cc(0, 96, 0, 96, 0, 97, 0, 38, 127), 13),
    (rpn(0, 12) + rpn(1) + cc(0, 38, 127, 96, 0), 12 + 128 / 8192),
    (rpn(1, 96) + rpn(2, 66) + rpn(1) + cc(0, 38, 0), 4.5),
    (rpn(0, 7) + cc(0, 101, 127, 100, 127, 6, 24, 96, 0), 7),
    (rpn(0, 7) + cc(0, 99, 1, 98, 8, 6, 24), 7),
    (rpn(0, 7) + cc(0, 99, 1, 98, 8, 100, 0, 6, 9), 9),
    (rpn(0, 7) + rpn(3, 1) + rpn(4, 1), 7)],
    ids=["lower byte alone", "from the usual range", "up by cents", "down by a cent", "not below 0", "coarse steps",
         "fine steps", "tunings apart", "null", "an NRPN", "back from an NRPN", "tuning programs"])
def test_each_registered_parameter_keeps_its_own_value(render, entries, semitones):
    assert key_of(render(QUICK, entries + bend(0, 16383) + on(0, 69))) == pytest.approx(69 + semitones, abs=0.002)


def test_modulation_depth_range_scales_the_wheel(render):
    for entry, scale in [(rpn(5, 0, 64), 1), (rpn(5, 2), 4), (rpn(5) + cc(0, 38, 32), 0.5)]:
        audio = render(heard_as_pitch("wheel"), entry + cc(0, 1, 16) + on(0, 60))
        assert key_of(audio) == pytest.approx(60 + 1.5 * scale, abs=0.002)


def test_macros_and_unknown_messages(render):
    ignored = cc(0, 91, 127, 93, 127, 122, 0, 71, 0) + midi(0, 0xF1, 3, 0xF3, 1, 0xF6, 0xF0, 0x7E, 0x7F, 6, 1, 0xF7)
    audio = render(QUICK, on(0, 69) + ignored + cc(0, 21, 127, 28, 32, 60, 64) + "0 /macro/1\n0 /macro/8\n")
    assert [float(line.split()[1]) for line in render.result.stdout.splitlines()] == pytest.approx([1, 32.5 / 128])
    assert np.array_equal(audio, render(QUICK, on(0, 69)))
