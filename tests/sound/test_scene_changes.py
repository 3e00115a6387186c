"""What is held plays on, without a click, through a change of scene and through undo."""
import json

import pytest

from measure import amplitude, click, hertz, pitch, rms, span
from midi import QUICK, cc, heard, level_of, off, on


@pytest.fixture(autouse=True)
def scenes(tmp_path):
    (tmp_path / "data/scenes").mkdir(parents=True)
    other = {"setup/enabled": True, "patch": QUICK | {"cloud/octave": 1}}
    for name, parts in {"same": [other], "off": [{"setup/enabled": False, "setup/volume": 12}, other],
                        "moved": [other | {"setup/channel": 2}, other]}.items():
        (tmp_path / f"data/scenes/{name}.json").write_text(json.dumps({"parts": parts}))


@pytest.mark.parametrize("scene", ["same", "off", "moved"])
def test_keys_and_the_pedal_hold_their_notes_through_a_change_of_scene(render, scene):
    audio = render(QUICK, f"0 /setlist {scene}\n" + on(0, 57) + cc(0.05, 64, 127) + on(0.05, 64) + off(0.1, 64) +
                   "0.3 /scene/next\n" + on(0.55, 60) + cc(0.8, 64, 0) + off(1.1, 57), 1.4)
    keys = [57, 60, 64, 72]
    assert [heard(audio, start, keys) for start in (0.35, 0.6, 0.9, 1.2)] == [[57, 64], [57, 64, 72], [57, 72], [72]]
    assert level_of(audio, 57, 0.35) == pytest.approx(level_of(audio, 57, 0.12), rel=0.01)
    assert click(span(audio, 0.25, 0.5)) < 1.1 * click(span(audio, 0.1, 0.25))


def test_a_tail_rings_on_in_a_part_that_the_scene_turns_off(render):
    patch, note = QUICK | {"reverb/mix": 0.5, "reverb/decay": 3}, "0 /note/play 69 127 0.1\n"
    alone, changed = render(patch, note), render(patch, note + "0.2 /scene/load off\n" + cc(0.3, 120, 0))
    assert rms(span(alone, 0.5)) > 1e-3 and rms(alone - changed) < 1e-6


def test_a_latched_arpeggio_ends_with_its_part(render):
    patch = QUICK | {"arp/mode": "up", "arp/latch": True}
    audio = render(patch, "0 /setup/enabled 0\n0.8 /setup/enabled 1\n" + on(0.8, 57) + off(0.9, 57) + "1.3 /undo\n", 2)
    assert rms(span(audio, 1, 1.3)) > 0.02 and rms(span(audio, 1.6)) < 1e-3


@pytest.mark.parametrize("change", [
    "/cloud/level 0.1", "/setup/volume -20", "/master/volume -20", "/cloud/octave 1", "/filter/1/type highpass",
    "/tuning/reference 470", "/patch/load wind/brass", "/patch/init", "/scene/load off", "/scene/load moved"])
def test_undo_and_redo_neither_click_nor_cut_a_held_note(render, change):
    audio = render(QUICK, on(0, 57) + f"0.2 {change}\n0.4013 /undo\n0.6027 /redo\n0.8041 /undo\n", 1.2)
    before, after = span(audio, 0.05, 0.2), span(audio, 0.9)
    assert pitch(after) == pytest.approx(hertz(57), abs=0.05)
    assert amplitude(after, hertz(57)) == pytest.approx(amplitude(before, hertz(57)), rel=0.01)
    assert click(span(audio, 0.39)) < 0.01 * rms(before)


def test_a_note_outlasts_the_undoing_of_the_part_and_the_patch_that_it_began_in(render):
    audio = render(QUICK, "0 /setup/enabled 0\n0.8 /part/2/setup/enabled 1\n0.8 /part/2/patch/init\n" + on(0.9, 57) +
                   "1.1 /undo\n1.2 /undo\n" + off(1.5, 57), 3)
    assert level_of(audio, 57, 1.3) == pytest.approx(level_of(audio, 57, 0.94), rel=0.02)
    assert level_of(audio, 57, 1.3) > 0.03 and rms(span(audio, 2.8)) < 1e-4


def test_the_init_patch_is_a_plain_saw(render):
    audio = span(render(QUICK, "0 /patch/init\n" + on(0, 57)), 0.5)
    levels = [harmonic * amplitude(audio, harmonic * 220) for harmonic in range(1, 13)]
    assert levels == pytest.approx([levels[0]] * 12, rel=0.05) and levels[0] > 0.1


@pytest.mark.parametrize("more", [
    {}, {"arp/mode": "up", "mod/2/source": "macro/1", "mod/2/target": "arp/gate", "mod/2/amount": -0.3},
    {"lfo/1/retrigger": False, "mod/2/source": "lfo/1", "mod/2/target": "voice/fine", "mod/2/amount": 0.5}],
    ids=["an effect", "the arpeggiator", "a shared LFO"])
@pytest.mark.parametrize("start", [0, 0.01, 0.05])
def test_the_last_part_is_modulated_as_soon_after_a_load_as_the_first(render, tmp_path, start, more):
    patch = QUICK | {"macro/1": 1, "mod/1/source": "macro/1", "mod/1/target": "delay/mix", "mod/1/amount": 0.5} | more
    parts = [{"setup/enabled": True, "patch": patch}] * 16
    (tmp_path / "data/scenes/all.json").write_text(json.dumps({"parts": parts}))
    first, last = (render(None, f"0 /scene/load all\n{start} /part/{part}/note/play 69 100 0.3\n", 0.8)
                   for part in (1, 16))
    assert rms(first) > 0.01 and rms(first - last) < 1e-6
