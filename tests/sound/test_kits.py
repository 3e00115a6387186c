"""Which zones a note plays, and how they are mixed."""
import json

import numpy as np
import pytest

from kit_support import DRUM, TONE, heard, hit, kit, level, pad
from measure import analytic, cents, click, hertz, pitch, rms, span
from program import note, slots


def test_a_zone_sounds_as_its_patch_does_alone(render):
    score = note(60) + "0.1 /bend 0.5\n0.2 /note/off 60\n"
    patch = TONE | {"filter/1/type": "comb", "filter/1/resonance": 0.3}
    alone = render(patch, score, 0.3)
    assert rms(alone) > 0.01
    assert np.abs(render(kit({"patch": patch}), score, 0.3) - alone).max() < 1e-6


def test_keys_and_velocities_choose_the_zones_and_overlaps_are_layers(render):
    zones = kit({"keys": [36, 38], "key": 60}, {"keys": [38, 40], "key": 67},
                pad(50, 72, velocities=[1, 63]), pad(50, 76, velocities=[64, 127]), {"keys": [80, 90]})
    cases = [(35, 100, []), (36, 100, [60]), (38, 100, [60, 67]), (40, 100, [67]), (41, 100, []), (50, 1, [72]),
             (50, 63, [72]), (50, 64, [76]), (85, 100, [85]), (37.6, 100, [60, 67])]
    audio = render(zones, "".join(f"{index / 4} /note/play {key} {velocity} 0.2\n"
                                  for index, (key, velocity, _) in enumerate(cases)), len(cases) / 4)
    assert [heard(audio, index / 4, index / 4 + 0.2) for index in range(len(cases))] == [keys for *_, keys in cases]


def test_level_and_pan_combine_with_the_kit_s_own(render):
    plain = level(render(TONE, seconds=0.2), 69, 0.05, 0.2)
    for zone, own, gain, pan in [({"level": 0.5, "pan": 0.3}, {}, 0.5, 0.3),
                                 ({"level": 2, "pan": 0.5}, {"voice/level": 0.75, "voice/pan": -1}, 1.5, -0.5)]:
        audio = render.stereo(kit(zone, **own), seconds=0.2)
        angle = (1 + pan) * np.pi / 4
        assert [level(audio[:, side], 69, 0.05, 0.2) / plain for side in (0, 1)] == pytest.approx(
            [gain * 2**0.5 * np.cos(angle), gain * 2**0.5 * np.sin(angle)], rel=1e-3)


def test_the_kit_s_effects_count_and_a_zone_s_do_not(render):
    score = "0 /note/play 69 100 0.1\n"
    hall = {"reverb/mix": 0.5, "delay/mix": 0.3}
    wet, dry = render(TONE | hall, score, 0.5), render(TONE, score, 0.5)
    assert rms(span(wet, 0.3)) > 1e-3
    assert np.abs(render(kit({}, **hall), score, 0.5) - wet).max() < 1e-6
    assert np.abs(render(kit({"patch": TONE | hall | {"arp/mode": "up"}}), score, 0.5) - dry).max() < 1e-6


def test_a_kit_s_own_sources_are_silent(render):
    assert heard(render(kit({"key": 60}) | TONE, seconds=0.2), 0, 0.2) == [60]


def test_a_named_patch_is_found_in_the_data_folder(render, tmp_path):
    (tmp_path / "data/patches/drums").mkdir(parents=True)
    (tmp_path / "data/patches/drums/kick.json").write_text(json.dumps(TONE))
    assert heard(render(kit(pad(36, 55, patch="drums/kick")), note(36), 0.2), 0, 0.2) == [55]


def test_a_one_shot_plays_out_whenever_its_key_comes_up(render):
    held = render(kit(pad(36, 69, patch=DRUM)), note(36), 1.2)
    for score in (hit(0, 36), note(36) + "0.3 /midi 176 123 0\n0.3 /note/off 36\n"):
        assert np.abs(render(kit(pad(36, 69, patch=DRUM, one_shot=True)), score, 1.2) - held).max() < 1e-5
    assert rms(span(held, 0.4, 0.5)) > 0.02
    assert rms(span(render(kit(pad(36, 69, patch=DRUM)), hit(0, 36), 0.5), 0.4)) < 1e-4


@pytest.mark.parametrize("envelope, end", [({"sustain": 0.5}, 2.112), ({"hold": 0.3}, 0.412), ({"sustain": 0}, 0.102),
                                           ({"mode": "loop", "hold": 0.1}, 0.212), ({"mode": "timed"}, 0.112)])
def test_a_one_shot_ends_by_itself_even_under_a_pedal(render, envelope, end):
    patch = TONE | {f"env/1/{name}": value for name, value in envelope.items()}
    audio = render(kit({"patch": patch, "one_shot": True}), "0 /cc 64 127\n" + hit(0, 69), None)
    assert np.flatnonzero(np.abs(audio) > 2e-3)[-1] / 48000 == pytest.approx(end, abs=0.004)
    assert len(audio) / 48000 < end + 1, "the voice was never freed"


def test_a_note_fades_its_choke_group_in_5_ms(render):
    hats = kit(pad(46, 96, choke=1, one_shot=True), {"keys": 42, "choke": 1, "patch": {}},
               pad(49, 60, choke=2, one_shot=True, pan=1))
    audio = render(hats, hit(0, 46) + hit(0.1, 49) + hit(0.2, 42), 0.3)
    envelope = np.abs(analytic(audio))
    shares = [envelope[round(time * 48000)] / envelope[7200] for time in (0.199, 0.2025, 0.206)]
    assert shares == pytest.approx([1, 0.5, 0], abs=0.02)
    assert heard(render.stereo(hats, hit(0, 46) + hit(0.1, 49) + hit(0.2, 42), 0.4)[:, 1], 0.22, 0.4) == [60]


def test_a_choke_spares_the_note_s_own_layers_but_not_its_last_stroke(render):
    hats = kit(pad(46, 72, choke=1, one_shot=True), pad(46, 79, choke=1, one_shot=True))
    audio = render(hats, hit(0, 46) + hit(0.2, 46) + hit(0.4, 46), 0.6)
    for key in (72, 79):
        assert level(audio, key, 0.42, 0.58) == pytest.approx(level(audio, key, 0.02, 0.18), rel=0.01)
        assert level(audio, key, 0.42, 0.58) > 0.05


def test_the_strokes_of_a_roll_add_up(render):
    drum = kit(pad(38, 69, patch=DRUM | {"voice/level": 0.05}, one_shot=True))
    one = render(drum, hit(0, 38), 0.6)
    frames = [0, 1201, 2330, 3600, 3650, 5000]
    expected = sum(np.concatenate([np.zeros(frame), one])[:len(one)] for frame in frames)
    roll = render(drum, "".join(hit(frame / 48000, 38) for frame in frames), 0.6)
    assert np.abs(roll - expected).max() < 0.01 * np.abs(one).max()


@pytest.mark.parametrize("voices, own", [(6, {}), (64, {"voice/polyphony": 6}), (32, {})])
def test_a_roll_steals_from_itself_and_leaves_the_cymbal(render, voices, own):
    quiet = DRUM | {"voice/level": 0.02}
    spare = [{"keys": [100, 127]}] * 30  # so that the two that matter are small zones
    drums = kit(*spare, pad(49, 90, one_shot=True), pad(38, 57, patch=quiet, one_shot=True), **own)
    roll = "".join(hit(0.1 + stroke / 200, 38) for stroke in range(100))
    audio = render(drums, hit(0, 49) + roll, 0.8, voices=voices)
    assert level(audio, 90, 0.6, 0.8) == pytest.approx(level(audio, 90, 0.01, 0.1), rel=0.01)
    assert level(audio, 57, 0.6, 0.8) > 1e-3


def test_a_zone_keeps_to_its_own_polyphony(render):
    zones = kit({"keys": [48, 71], "patch": TONE | {"voice/polyphony": 2}}, {"keys": [72, 99]})
    score = "".join(f"{index / 100} /note/on {key} 100\n" for index, key in enumerate([80, 84, 88, 60, 64, 67]))
    assert heard(render(zones, score, 0.3), 0.1, 0.3) == [64, 67, 80, 84, 88]


def test_a_mono_zone_returns_to_its_own_held_key_beside_a_poly_one(render):
    split = kit({"keys": [0, 71], "patch": TONE | {"voice/mode": "legato"}}, {"keys": [72, 127]})
    audio = render(split, note(60) + note(80) + "0.2 /note/on 64 100\n0.2 /note/on 84 100\n0.4 /note/off 64\n"
                   "0.6 /note/off 60\n", 0.8)
    assert [heard(audio, start + 0.02, start + 0.2) for start in (0, 0.2, 0.4, 0.6)] == [
        [60, 80], [64, 80, 84], [60, 80, 84], [80, 84]]


def test_a_zone_glides_from_its_own_last_note(render):
    split = kit({"keys": [0, 71], "patch": TONE | {"voice/glide": 0.4}}, {"keys": [72, 127]})
    audio = render(split, "0 /note/play 57 100 0.05\n0.1 /note/play 96 100 0.05\n0.2 /note/on 69 100\n", 0.5)
    assert cents(pitch(span(audio, 0.38, 0.42)), hertz(63)) == pytest.approx(0, abs=15)


def test_pedals_hold_every_layer(render):
    layers = kit({}, {"patch": TONE | {"voice/tune": 7}})
    audio = render(layers, note(60) + "0.01 /cc 66 127\n0.02 /note/off 60\n0.03 /note/play 80 100 0.01\n"
                   "0.3 /cc 64 127\n0.3 /note/play 72 100 0.01\n0.5 /cc 66 0\n0.6 /cc 64 0\n", 0.8)
    assert [heard(audio, start, start + 0.15) for start in (0.1, 0.33, 0.65)] == [[60, 67], [60, 67, 72, 79], []]


def test_wheels_pressure_and_macros_reach_the_zones(render):
    def moved_by(source):
        return {"patch": TONE | slots((source, "voice/fine", 0.25))}

    for source, message in [("wheel", "/cc 1 127"), ("pressure", "/pressure 1"), ("macro/2", "/macro/2 1")]:
        score = f"0 {message}\n0.05 /note/on 69 100\n"
        plain = pitch(span(render(moved_by(source)["patch"], score, 0.4), 0.1))
        assert cents(plain, 440) > 40
        assert pitch(span(render(kit(moved_by(source)), score, 0.4), 0.1)) == pytest.approx(plain, abs=0.01)


def test_mpe_bends_one_note_in_all_its_layers(render):
    layers = kit({}, {"patch": TONE | {"voice/tune": 7}})
    score = "0 /setup/mpe 1\n0 /midi 145 60 100\n0 /midi 146 72 100\n0.05 /midi 226 0 72\n"
    assert heard(render(layers, score, 0.3), 0.1, 0.3) == [60, 67, 78, 85]


def test_tuning_and_transposition_move_played_keys_but_not_a_fixed_one(render):
    zones = kit(pad(48, 84), {"keys": [60, 72]})
    audio = render(zones, "0 /tuning/reference 415\n0 /setup/transpose 12\n0 /midi 144 36 100 57 100\n", 0.4)
    assert pitch(span(audio, 0.05), high=600) == pytest.approx(415, abs=0.05)
    assert pitch(span(audio, 0.05), low=600) == pytest.approx(hertz(84), abs=0.05)


def test_the_arpeggiator_and_the_sequencer_play_across_zones(render):
    pads = [pad(36, 72), pad(38, 79), pad(48, 84)]
    audio = render(kit(*pads, **{"arp/mode": "up", "arp/sync": "1/8", "arp/octaves": 2}), note(36) + note(38), 1)
    assert [heard(audio, step / 4, step / 4 + 0.12) for step in range(4)] == [[72], [79], [84], []]
    steps = {"seq/length": 2, "seq/interval": 0.2, "seq/step/1/key": 48, "seq/step/2/key": 36}
    audio = render(kit(*pads, **steps), "0 /seq/run 1\n", 0.4)
    assert [heard(audio, start, start + 0.15) for start in (0, 0.2)] == [[84], [72]]


def test_the_drone_holds_the_pitched_zones_that_it_lies_in(render):
    zones = kit({"keys": [0, 75]}, {"patch": TONE | {"voice/tune": 7}}, {"key": 55}, {"one_shot": True})
    audio = render(zones, "0 /drone/on 1\n0.2 /drone/frequency 880\n0.5 /drone/on 0\n", 0.7)
    assert [heard(audio, start, start + 0.15) for start in (0.03, 0.3, 0.55)] == [[69, 76], [88], []]


def test_panic_and_all_sound_off_end_one_shots(render):
    for message in ("/panic", "/midi 185 120 0"):
        audio = render(kit({"one_shot": True}), hit(0, 69) + f"0.1 {message}\n", 0.2)
        assert level(audio, 69, 0.02, 0.1) > 0.05 and level(audio, 69, 0.11, 0.2) < 1e-4


def test_notes_ring_on_through_a_load_and_the_new_kit_chokes_them(render, tmp_path):
    (tmp_path / "data/patches").mkdir(parents=True)
    (tmp_path / "data/patches/next.json").write_text(json.dumps(kit(pad(42, 79, choke=1))))
    first = kit(pad(46, 72, choke=1, one_shot=True), {"keys": [60, 70]})
    audio = render(first, hit(0, 46) + note(60) + "0.1 /patch/load next\n0.3 /note/on 42 100\n0.5 /note/off 60\n", 0.7)
    assert [heard(audio, start, start + 0.15) for start in (0.12, 0.32, 0.52)] == [[60, 72], [60, 79], [79]]
    assert click(span(audio, 0.05, 0.25)) < 1e-3


def test_a_shared_lfo_runs_on_while_its_zone_is_silent(render):
    patch = TONE | slots(("lfo/1", "voice/level", 0.1)) | {"lfo/1/retrigger": False, "lfo/1/rate": 1.3}
    score = "0.1 /note/play 69 100 0.1\n0.6 /note/play 69 100 0.1\n"
    alone = render(patch, score, 0.8)
    assert rms(span(alone, 0.1, 0.2)) > 2 * rms(span(alone, 0.6, 0.7))
    assert np.abs(render(kit({"patch": patch}), score, 0.8) - alone).max() < 1e-4
