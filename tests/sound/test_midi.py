"""What MIDI messages do, by the sound that they give."""
import json

import pytest

from measure import rms, span
from midi import QUICK, bend, cc, heard, key_of, midi, off, on, rpn


def test_sustain_holds_its_own_channel_and_sostenuto_only_what_was_down(render):
    score = cc(0, 64, 127) + on(0, 60) + on(0, 67, 2) + off(0.1, 60) + off(0.1, 67, 2) + cc(0.5, 64, 0)
    audio = render(QUICK, score)
    assert (heard(audio, 0.3, (60, 67)), heard(audio, 0.6, (60, 67))) == ([60], [])
    audio = render(
        QUICK,
        on(0, 60) + cc(0.05, 66, 127) + on(0.1, 67) + cc(0.12, 66, 127) + off(0.2, 60) + off(0.2, 67) + cc(0.5, 66, 0))
    assert (heard(audio, 0.3, (60, 67)), heard(audio, 0.6, (60, 67))) == ([60], [])


def test_all_notes_off_respects_the_pedal_and_all_sound_off_does_not(render):
    held = on(0, 60) + on(0, 67, 2) + on(0, 72, 3) + cc(0.1, 64, 127)
    audio = render(QUICK, held + cc(0.2, 123, 0) + cc(0.2, 123, 0, channel=2) + cc(0.6, 121, 0))
    assert (heard(audio, 0.3, (60, 67, 72)), heard(audio, 0.7, (60, 67, 72))) == ([60, 72], [72])
    assert heard(render(QUICK | {"env/1/release": 9}, held + cc(0.2, 120, 0)), 0.22, (60, 67)) == [67]


def test_clock_and_active_sensing_inside_messages_and_running_status_hang_nothing(render):
    score = midi(0, 0x90, 0xF8, 60, 0xFE, 127, 67, 0xF8, 127) + midi(0.5, 0xFE, 60, 0xF8, 0) + midi(
        0.5, 0xF0, 1, 2) + midi(0.5, 0x80, 67) + midi(0.5, 0) + midi(0.25, 0xFE)
    audio = render(QUICK, score)
    assert (heard(audio, 0.3, (60, 67)), heard(audio, 0.6, (60, 67))) == ([60, 67], [])


@pytest.mark.parametrize("change", ["channel 5", "key_low 70", "key_high 20", "transpose 7", "enabled 0", "mpe 1"])
def test_a_change_of_setup_under_a_held_key_hangs_nothing(render, change):
    audio = render(QUICK, on(0, 60) + cc(0.1, 64, 127) + f"0.2 /setup/{change}\n" + off(0.4, 60) + cc(0.4, 64, 0))
    assert rms(span(audio, 0, 0.2)) > 0.03 and rms(span(audio, 0.7)) < 1e-5


def test_splits_layers_and_channels(render):
    patch = json.dumps(json.dumps(QUICK))
    setup = "0 /setup/key_high 59\n0 /setup/channel 1\n"
    for part, settings in {2: "key_low 60,channel 1,transpose 12", 16: "channel 2", 3:
                           "channel 2,transpose -5"}.items():
        setup += f"0 /select {part}\n0 /patch/json {patch}\n" + "".join(
            f"0 /setup/{each}\n" for each in (settings + ",enabled 1").split(","))
    audio = render(QUICK, setup + on(0, 55) + on(0, 64) + on(0, 84, 2) + on(0, 90, 3))
    assert heard(audio, 0.3, (50, 55, *range(62, 96))) == [55, 76, 79, 84]
    assert heard(render(QUICK, setup + on(0, 55) + on(0.1, 84, 2), voices=2), 0.3, range(55, 96)) == [79, 84]


def test_bend_acts_on_its_channel_with_rpn_0_1_and_2(render):
    audio = render(QUICK, on(0, 48) + on(0, 84, 2) + bend(0, 16383, 2))
    assert (key_of(audio, high=500), key_of(audio, low=500)) == pytest.approx((48, 86), abs=0.002)
    assert key_of(render(QUICK, rpn(0, 12, 50) + on(0, 69) + bend(0, 0))) == pytest.approx(56.5, abs=0.002)
    assert key_of(render(QUICK, on(0, 69) + rpn(1, 96, 0) + rpn(2, 61))) == pytest.approx(66.5, abs=0.002)


@pytest.mark.parametrize("master, first, second", [(1, 2, 3), (16, 15, 14)])
def test_rpn_6_turns_mpe_on_in_either_zone(render, master, first, second):
    notes = on(0, 48, first) + on(0, 72, second) + bend(0, 8192 + 2048, second) + bend(0, 0, master)
    audio = render(QUICK, rpn(6, 4, channel=master) + notes + "0.1 /setup/mpe\n")
    assert render.result.stdout == "/setup/mpe 1\n"
    assert (key_of(audio, high=300), key_of(audio, low=300)) == pytest.approx((46, 82), abs=0.005)
    narrower = render(QUICK, rpn(6, 4, channel=master) + rpn(0, 24, channel=first) + notes)
    assert key_of(narrower, low=300) == pytest.approx(76, abs=0.005)
    pedal = render(QUICK,
                   rpn(6, 4, channel=master) + cc(0, 64, 127, channel=master) + on(0, 60, first) + off(0.1, 60, first))
    assert heard(pedal, 0.5, [60]) == [60]


def test_both_pressures_and_timbre_reach_their_own_notes(render):
    for source, message in [("pressure", (0xD1, 127)), ("pressure", (0xA1, 84, 127)), ("timbre", (0xB1, 74, 127))]:
        patch = QUICK | {"mod/1/source": source, "mod/1/target": "voice/tune", "mod/1/amount": 0.125}
        audio = render(patch, on(0, 48) + on(0, 84, 2) + midi(0.1, *message))
        assert (key_of(audio, high=500), key_of(audio, low=500)) == pytest.approx((48, 96), abs=0.002)


def test_volume_pan_and_portamento(render):
    full = rms(render(QUICK, on(0, 69)))
    assert rms(render(QUICK, cc(0, 7, 64) + on(0, 69))) / full == pytest.approx((64 / 127)**2, rel=1e-3)
    assert rms(render(QUICK, cc(0, 10, 127) + on(0, 69))) < 1e-6
    render(QUICK, "0 /setup/channel 1\n" + cc(0, 10, 0, 10, 64, 5, 64) + "0 /setup/pan\n0 /voice/glide\n")
    assert render.result.stdout == "/setup/pan 0\n/voice/glide 0.625\n"
    slow = QUICK | {"voice/glide": 5, "voice/mode": "mono"}
    assert key_of(render(slow, on(0, 60) + on(0.1, 72))) < 63
    assert key_of(render(slow, cc(0, 65, 0) + on(0, 60) + on(0.1, 72))) == pytest.approx(72, abs=0.002)


@pytest.mark.parametrize("message",
                         [(0x7F, 0x7F, 8, 2, 0, 1, 69, 69, 32, 0), (0x7E, 0x7F, 8, 7, 0, 0, 1, 69, 69, 32, 0),
                          (0x7E, 0, 8, 1, 0, *[32] * 16, *[byte for key in range(128) for byte in (key, 32, 0)], 0),
                          (0x7E, 0x7F, 8, 8, 3, 127, 127, *[64] * 9, 89, 64, 64),
                          (0x7F, 0x7F, 8, 9, 3, 127, 127, *[64, 0] * 9, 80, 0, 64, 0, 64, 0)])
def test_tuning_messages_retune_even_a_held_key(render, message):
    assert key_of(render(QUICK, on(0, 69) + midi(0.1, 0xF0, *message, 0xF7))) == pytest.approx(69.25, abs=0.002)


def learned(render, setup, *moves, address="/cloud/spread"):
    render(QUICK, f"0 /midi/learn {address} {setup}\n" + "".join(move + f"0 {address}\n" for move in moves), 0.01)
    return [float(line.split()[1]) for line in render.result.stdout.splitlines()]


def test_learn_absolute_14_bit_and_nrpn(render):
    others = cc(0, 41, 0), cc(0, 40, 0, channel=2)
    assert learned(render, "", cc(0, 40, 127), cc(0, 40, 64), *others) == [1, 0.5, 0.5, 0.5]
    assert learned(render, "absolute 0.8 0.4", cc(0, 40, 0), cc(0, 40, 127)) == pytest.approx([0.8, 0.4])
    assert learned(render, "", cc(0, 9, 32, 41, 64)) == pytest.approx([(32 * 128 + 64) / 16384])
    nrpn, another = cc(0, 99, 3, 98, 7, 6, 16, 38, 1), cc(0, 98, 8, 6, 127)
    assert learned(render, "", nrpn, another) == pytest.approx([2049 / 16384] * 2)
    assert learned(render, "", cc(0, 40, 127), "0 /midi/forget /cloud/spread\n" + cc(0, 40, 0)) == [1, 1]


def test_a_learned_control_keeps_its_part_and_replaces_a_macro(render):
    render(
        QUICK, "0 /select 3\n0 /midi/learn /cloud/width\n0 /select 1\n" + cc(0, 21, 127) +
        "0 /part/3/cloud/width\n0 /macro/1\n0 /midi/map\n", 0.01)
    assert render.result.stdout.splitlines() == [
        "/part/3/cloud/width 1", "/macro/1 0", "/midi/map /part/3/cloud/width cc 1 21 absolute 0 1", "/end /midi/map 1"]


def test_pickup_waits_for_the_knob_to_pass_and_is_armed_again_by_a_load(render):
    load = "0 /patch/json \"{\\\"cloud/spread\\\": 0.125}\"\n"
    moves = [
        "0 /cloud/spread 0.375\n" + cc(0, 40, 8),
        cc(0, 40, 32),
        cc(0, 40, 64),
        cc(0, 40, 127), load + cc(0, 40, 120),
        cc(0, 40, 32),
        cc(0, 40, 8)]
    assert learned(render, "pickup", *moves) == [0.375, 0.375, 0.5, 1, 0.125, 0.125, 0.0625]


def test_relative_reads_both_kinds_of_endless_knob_and_reaches_a_choice(render):
    moves = ["0 /cloud/spread 0.5\n" + cc(0, 40, 2), cc(0, 40, 127), cc(0, 40, 67), cc(0, 40, 60)]
    assert learned(render, "relative", *moves) == [66 / 128, 65 / 128, 68 / 128, 0.5]
    assert learned(render, "relative", *[cc(0, 40, 1)] * 10, address="/cloud/octave")[-1] == 1


def test_signed_reads_mackie_s_encoders_and_makes_a_scene_of_format_2(render):
    moves = ["0 /cloud/spread 0.5\n" + cc(0, 16, 1), cc(0, 16, 65), cc(0, 16, 68), cc(0, 16, 40) + "0 /scene/save s\n"]
    assert learned(render, "signed", *moves) == [65 / 128, 0.5, 60 / 128, 100 / 128]
    scene = json.loads((render.folder / "data/scenes/s.json").read_text())
    assert (scene["format"], scene["midi_map"][0]["mode"]) == (2, "signed")


def test_learned_two_byte_controls_take_either_byte_or_a_step_alone(render):
    assert learned(render, "", cc(0, 9, 32), cc(0, 3, 99, 41, 64), cc(0, 41, 32), cc(0, 9, 16)) == pytest.approx(
        [0.25, 32.5 / 128, 32.25 / 128, 0.125])
    chosen, another = (99, 3, 98, 7), (98, 8, 6, 127, 38, 127)
    moves = [cc(0, *chosen, 6, 16), cc(0, *another, 98, 7, 38, 64), cc(0, *another, 98, 7, 96, 0),
             "0 /cloud/spread 0.5\n" + cc(0, 97, 0)]
    assert learned(render, "", *moves) == pytest.approx([0.125, 16.5 / 128, 17.5 / 128, 63 / 128])


def test_a_bank_that_lacks_the_program_falls_back_to_bank_0(render):
    changes = [cc(0, 0, upper, 32, lower) + midi(0, 0xC0, program) + "0 /patch/name\n"
               for upper, lower, program in [(121, 1, 1), (0, 3, 2), (8, 0, 18)]]
    render(QUICK, "0 /setup/program_change 1\n" + "".join(changes), 0.01)
    assert render.result.stdout.split()[1::2] == ["cloud/driven-lead", "cloud/full-spread", "wind/flute"]


def test_the_factory_s_table_goes_on_in_bank_1(render):
    changes = [cc(0, 0, upper, 32, lower) + midi(0, 0xC0, program) + "0 /patch/name\n"
               for upper, lower, program in [(0, 0, 126), (0, 1, 0), (1, 0, 1), (1, 0, 84)]]
    render(QUICK, "0 /setup/program_change 1\n" + "".join(changes), 0.01)
    assert render.result.stdout.split()[1::2] == [
        "drums/plain-kit", "arpeggio/ladder-run", "arpeggio/harp-cascade", "keys/piano"]


def test_a_button_learned_for_a_trigger_fires_once(render):
    render(
        QUICK, "0 /patch/load cloud/first-light\n0 /midi/learn /patch/next\n" + cc(0, 80, 127, 80, 0) +
        "0 /patch/previous\n0 /patch/name\n", 0.01)
    assert render.result.stdout == "/patch/name cloud/first-light\n"
