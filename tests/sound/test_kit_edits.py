"""What is heard while a kit is edited, and of sounds in its zones."""
import json
import re

import numpy as np
import pytest

from kit_support import DRUM, TONE, heard, hit, kit, level, pad
from measure import click, rms, span
from program import ROOT, note, slots
from sound_files import PLAYER, put, tone


def test_editing_one_zone_leaves_the_others_sample_for_sample(render):
    noise = {"keys": 38, "patch": {"atomic/level": 0.3, "filter/1/type": "comb"}}
    zones = kit(pad(36, 48), noise, pad(40, 52), **{"reverb/mix": 0.3})
    edits = ["/zone/1/patch/pulsar/1/level 1", "/zone/3/load wind/flute", "/zone/3/keys 0 10", "/zone/1/remove",
             "/zone/add cloud/first-light", "/zone/2/level 0", "/undo", "/undo", "/undo", "/zone/2/remove"]
    score = "".join(f"{0.03 * step} {edit}\n" for step, edit in enumerate(edits, 1))
    undisturbed = render(zones, note(38), 0.4)
    assert rms(undisturbed) > 0.005
    assert np.array_equal(render(zones, note(38) + score, 0.4), undisturbed)


def test_a_held_note_glides_to_its_zone_s_new_values_after_a_renumbering(render):
    audio = render(kit(pad(36, 48), pad(38, 60)), note(38) + "0.1 /zone/1/remove\n0.2 /zone/1/level 0.5\n"
                   "0.4 /zone/1/patch/voice/level 0.125\n0.6 /zone/1/key 67\n", 0.8)
    first = level(audio, 60, 0.02, 0.2)
    assert [level(audio, 60, start, start + 0.15) / first for start in (0.23, 0.43)] == pytest.approx([0.5, 0.25], 0.01)
    assert heard(audio, 0.62, 0.8) == [67]
    assert click(span(audio, 0.02, 0.59)) < 1e-3


def test_a_plain_patch_becomes_a_kit_and_a_plain_patch_again(render):
    values = "".join(f"0.2 /zone/1/patch/{name} {value}\n" for name, value in TONE.items())
    audio = render(TONE, note(60) + "0.2 /zone/add\n" + values + "0.2 /zone/1/key 84\n0.2 /note/play 64 100 0.19\n"
                   "0.4 /zone/1/remove\n0.4 /note/off 60\n0.4 /note/on 72 100\n", 0.6)
    assert [heard(audio, start + 0.02, start + 0.19) for start in (0, 0.2, 0.4)] == [[60], [60, 84], [72]]


def test_each_zone_plays_its_own_sound_and_takes_another(render, tmp_path):
    for name, frequency in [("low", 440), ("high", 880), ("other", 1760)]:
        put(tmp_path / "data", name + ".wav", tone(frequency, 1))
    zones = kit(*[pad(key, 60, patch=PLAYER | {"atomic/sound": name}) for key, name in [(36, "low"), (38, "high")]])
    audio = render(zones, note(36) + "0.2 /note/on 38 127\n0.4 /zone/1/patch/atomic/sound other\n", 0.7)
    assert [[key for key in (69, 81, 93) if level(audio, key, start, start + 0.15) > 0.03]
            for start in (0.03, 0.23, 0.5)] == [[69], [69, 81], [81, 93]]


def test_a_grabbed_cymbal_is_damped_by_key_pressure(render):
    cymbal = DRUM | slots(("pressure", "env/1/decay", -1))
    audio = render(kit(pad(49, 72, patch=cymbal, one_shot=True), pad(51, 79, patch=cymbal, one_shot=True)),
                   hit(0, 49) + hit(0, 51) + "0.2 /midi 169 49 127\n0.25 /midi 169 49 0\n", 0.5)
    assert [heard(audio, start, start + 0.15) for start in (0.03, 0.3)] == [[72, 79], [79]]


def test_the_manual_s_kit_plays(render):
    hats = json.loads(re.search(r"```json(.*?)```", (ROOT / "docs/kits.md").read_text(), re.S)[1])
    audio = render(hats | {"reverb": {}}, hit(0, 46) + hit(0.3, 42) + "0.5 /note/on 72 100\n", 0.8)
    assert [rms(span(audio, start, start + 0.05)) > 1e-3 for start in (0.2, 0.43, 0.7)] == [True, False, True]
