"""What belongs to a note stays with it: MPE in every voice mode, and pedals as a piano has them."""
import json

import pytest

from measure import rms, span
from midi import QUICK, bend, cc, heard, heard_as_pitch, key_at, key_of, level_of, midi, off, on, rpn

MPE = rpn(6, 15)
MODES = ["poly", "mono", "legato"]
LONG = {"env/1/release": 9}


def gesture(kind, time, share, channel):
    """Raises the pitch by this share of an octave. The shares used are exact in seven bits."""
    if kind == "bend":
        return bend(time, 8192 + round(2048 * share), channel)
    if kind == "pressure":
        return midi(time, 0xCF + channel, round(127 * share))
    return cc(time, 74, round(127 * share), channel=channel)


def patch_for(kind, mode="poly"):
    return (QUICK if kind == "bend" else heard_as_pitch(kind)) | {"voice/mode": mode}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kind", ["bend", "pressure", "timbre"])
def test_a_note_starts_with_its_channel_s_values_and_returns_to_them(render, kind, mode):
    score = MPE + on(0, 48, 2) + gesture(kind, 0.1, 1, 3) + on(0.1, 79, 3) + gesture(kind, 0.3, 1, 2)
    audio = render(patch_for(kind, mode), score + gesture(kind, 0.5, 0, 3) + off(0.5, 79, 3))
    assert (key_at(audio, 0.15, 0.5, low=600), key_at(audio, 0.6)) == pytest.approx((91, 60), abs=0.01)


@pytest.mark.parametrize("ending", [off(0.2, 60, 2), cc(0, 64, 127) + off(0.2, 60, 2), cc(0.2, 123, 0)],
                         ids=["released", "under the pedal", "all notes off"])
@pytest.mark.parametrize("kind", ["bend", "pressure", "timbre"])
def test_a_lifted_note_ignores_its_channel_but_follows_the_manager(render, kind, ending):
    score = MPE + on(0, 60, 2) + gesture(kind, 0.1, 1, 2) + ending + gesture(kind, 0.25, 0, 2) + bend(0.6, 0)
    audio = render(patch_for(kind) | LONG, score)
    assert (key_at(audio, 0.3, 0.6), key_at(audio, 0.7)) == pytest.approx((72, 70), abs=0.01)


def test_outside_mpe_a_tail_follows_the_wheel(render):
    assert key_of(render(QUICK | LONG, on(0, 60) + off(0.1, 60) + bend(0.2, 0))) == pytest.approx(58, abs=0.01)


def test_the_manager_s_pressure_and_timbre_combine_with_a_member_s(render):
    notes = MPE + on(0, 48, 2) + on(0, 84, 3)
    audio = render(heard_as_pitch("pressure"), notes + midi(0, 0xD2, 127) + midi(0.1, 0xD0, 32) + midi(0.2, 0xD1, 0))
    assert (key_of(audio, high=500), key_of(audio, low=500)) == pytest.approx((48 + 12 * 32 / 127, 96), abs=0.01)
    timbres = cc(0, 74, 64, channel=2) + cc(0, 74, 48, channel=3) + cc(0, 74, 32)
    audio = render(heard_as_pitch("timbre"), notes + timbres)
    assert (key_of(audio, high=500), key_of(audio, low=500)) == pytest.approx((51, 85.5), abs=0.01)


def test_two_zones_and_a_plain_channel_share_a_part_and_leave_each_other_alone(render):
    zones = rpn(6, 3) + rpn(6, 3, channel=16) + rpn(0, 12, channel=16)
    notes = on(0, 48, 2) + on(0, 72, 8) + on(0, 84, 15) + bend(0, 16383, 16) + cc(0, 64, 127) + cc(0, 7, 64, channel=16)
    audio = render(QUICK, zones + notes + off(0.5, 48, 2) + off(0.5, 72, 8) + off(0.5, 84, 15))
    levels = [level_of(audio, key) / level_of(audio, 48) for key in (72, 96)]
    assert levels == pytest.approx([1, (64 / 127)**2], rel=0.01)
    assert heard(audio, 0.7, (48, 72)) == [48] and level_of(audio, 96, 0.7) < 1e-4


def test_a_channel_that_leaves_its_zone_starts_afresh(render):
    score = MPE + on(0, 60, 2) + on(0, 72, 9) + bend(0, 0, 10) + cc(0.1, 101, 0, 100, 6, 6, 4) + on(0.2, 84, 10)
    assert heard(render(QUICK, score), 0.3, (60, 72, 84)) == [60, 84]


@pytest.mark.parametrize("mode", MODES)
def test_key_pressure_stays_with_its_key(render, mode):
    score = on(0, 48) + on(0.1, 84) + midi(0.2, 0xA0, 48, 127) + off(0.5, 84)
    audio = render(patch_for("pressure", mode), score)
    assert (key_at(audio, 0.25, 0.5, low=600), key_at(audio, 0.6)) == pytest.approx((84, 60), abs=0.01)


def test_key_pressure_leaves_the_tail_of_the_same_key(render):
    audio = render(heard_as_pitch("pressure") | LONG, on(0, 60) + off(0.1, 60) + on(0.2, 60) + midi(0.2, 0xA0, 60, 127))
    assert heard(audio, 0.3, (60, 72)) == [60, 72]


def test_zones_and_bend_ranges_are_saved_in_a_scene_of_format_2(render):
    render(QUICK, "0 /scene/save plain\n" + rpn(6, 4) + rpn(0, 24, channel=2) + rpn(0, 7, 50, channel=9) +
           "0 /scene/save zones\n", 0.01)
    plain, zones = (json.loads((render.folder / f"data/scenes/{name}.json").read_text()) for name in ("plain", "zones"))
    assert (plain["format"], "midi" in plain, zones["format"]) == (1, False, 2)
    assert zones["midi"] == {"lower_zone": {"members": 4, "bend_range": 24}, "bend_ranges": {"9": 7.5}}
    notes = bend(0, 0, 5) + on(0, 72, 5) + bend(0, 0, 9) + on(0, 96, 9)
    for scenes, keys in [(["zones"], (48, 88.5)), (["zones", "plain"], (70, 94))]:
        audio = render(QUICK, "".join(f"0 /scene/load {name}\n" for name in scenes) + notes)
        assert (key_of(audio, high=700), key_of(audio, low=700)) == pytest.approx(keys, abs=0.005)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("pedal", [64, 66])
def test_a_key_struck_again_under_a_pedal_sounds_anew_and_is_still_held(render, pedal, mode):
    patch = QUICK | {"voice/mode": mode, "env/1/decay": 0.1, "env/1/sustain": 0.7}
    again = on(0.3, 72) + off(0.35, 72)
    audio = render(patch, on(0, 72) + cc(0.05, pedal, 127) + off(0.1, 72) + again + cc(0.7, pedal, 0))
    held = rms(span(audio, 0.2, 0.3))
    assert rms(span(audio, 0.312, 0.33)) > 1.1 * held and rms(span(audio, 0.8)) < 1e-5
    assert rms(span(audio, 0.5, 0.7)) == pytest.approx(held, rel=0.02)


@pytest.mark.parametrize("pedal", [64, 66])
def test_lifting_a_pedal_spares_a_key_that_is_down_again(render, pedal):
    score = on(0, 60) + cc(0.05, pedal, 127) + off(0.1, 60) + on(0.15, 60) + cc(0.2, pedal, 0) + off(0.6, 60)
    audio = render(QUICK, score)
    assert (heard(audio, 0.3, [60]), heard(audio, 0.7, [60])) == ([60], [])


def test_the_two_pedals_hold_their_own_notes(render):
    score = cc(0, 64, 127) + on(0, 55) + off(0.05, 55) + on(0, 60) + cc(0.1, 66, 127) + on(0.15, 67) + off(0.2, 60)
    audio = render(QUICK, score + off(0.2, 67) + cc(0.5, 64, 63))
    assert (heard(audio, 0.3, (55, 60, 67)), heard(audio, 0.6, (55, 60, 67))) == ([55, 60, 67], [60])


def test_the_soft_pedal_softens_the_notes_that_start_under_it(render):
    audio = render(QUICK | {"voice/velocity": 1}, on(0, 60) + cc(0, 67, 127) + on(0, 72) + cc(0.1, 67, 0) + on(0.1, 84))
    assert [level_of(audio, key) / level_of(audio, 60) for key in (72, 84)] == pytest.approx([0.75**2, 1], rel=0.005)


@pytest.mark.parametrize("controller", [124, 125, 126, 127])
def test_mode_messages_lift_the_keys_and_change_no_mode(render, controller):
    audio = render(QUICK, on(0, 60) + cc(0.1, controller, 0) + on(0.2, 67) + on(0.2, 72))
    assert heard(audio, 0.3, (60, 67, 72)) == [67, 72]
