import json

import numpy as np
import pytest

from measure import RATE, amplitude, cents, hertz, pitch, rms, span
from program import SINE, slots

STEP = 0.125  # a sixteenth at 120 bpm
PLAIN = SINE | {"env/1/attack": 0, "env/1/release": 0}
UP = PLAIN | {"arp/mode": "up", "arp/gate": 0.8}
CLICK = {"atomic/level": 0.5, "atomic/mode": "dice", "env/1/attack": 0, "env/1/release": 0, "arp/mode": "up"}


def down(time, *keys):
    return "".join(f"{time} /note/on {key} 100\n" for key in keys)


def up(time, *keys):
    return "".join(f"{time} /note/off {key}\n" for key in keys)


def load(time, patch):
    return f"{time} /patch/json {json.dumps(json.dumps(patch))}\n"


def steps(audio, start=0):
    """The key of each step, or None for silence."""
    pieces = [span(audio, at + 0.01, at + 0.09) for at in np.arange(start, len(audio) / RATE - 0.1, STEP)]
    return [round(69 + cents(pitch(piece), 440) / 100) if rms(piece) > 0.005 else None for piece in pieces]


def sounding(audio, start, end, keys):
    return [key for key in keys if amplitude(span(audio, start, end), hertz(key)) > 0.02]


def notes(audio):
    """The first and last frames of each burst of the click patch."""
    moving = np.flatnonzero(np.abs(np.diff(audio)) > 2e-4) + 1
    return moving[np.diff(moving, prepend=-1000) > 100], moving[np.diff(moving, append=10**9) > 100]


@pytest.mark.parametrize("mode, octaves, expected", [
    ("up", 1, [60, 64, 67, 60, 64, 67, 60, 64]), ("up", 2, [60, 64, 67, 72, 76, 79, 60, 64]),
    ("down", 2, [79, 76, 72, 67, 64, 60, 79, 76]), ("up_down", 1, [60, 64, 67, 64, 60, 64, 67, 64]),
    ("up_down", 2, [60, 64, 67, 72, 76, 79, 76, 72]), ("played", 2, [64, 67, 60, 76, 79, 72, 64, 67])])
def test_each_mode_has_its_order_and_stops_with_the_keys(render, mode, octaves, expected):
    audio = render(UP | {"arp/mode": mode, "arp/octaves": octaves}, down(0, 64, 67, 60) + up(0.99, 60, 64, 67), 1.25)
    assert steps(audio) == expected + [None, None]


@pytest.mark.parametrize("mode", ["up", "down", "up_down", "played", "random", "chord"])
def test_one_key_repeats(render, mode):
    assert steps(render(UP | {"arp/mode": mode}, down(0, 60), 0.5)) == [60] * 4


def test_random_uses_every_tone_and_none_twice_running(render):
    played = steps(render(UP | {"arp/mode": "random", "arp/octaves": 2}, down(0, 60, 64), 5))
    assert set(played) == {60, 64, 72, 76} and all(np.diff(played))
    assert played[:20] != played[4:24]


def test_chord_plays_all_keys_though_fingers_land_a_little_apart(render):
    audio = render(UP | {"arp/mode": "chord", "arp/octaves": 2}, down(0, 60) + down(0.008, 67) + down(0.05, 64), 0.4)
    heard = [sounding(audio, at + 0.01, at + 0.1, (60, 64, 67, 72, 76, 79)) for at in (0, STEP, 2 * STEP)]
    assert heard == [[60, 67], [72, 76, 79], [60, 64, 67]]


def test_keys_come_and_go_without_a_jump_in_the_pattern(render):
    score = down(0, 60, 67) + down(0.2, 62, 72) + up(0.55, 67)
    assert steps(render(UP, score)) == [60, 67, 72, 60, 62, 72, 60, 62]


@pytest.mark.parametrize("swing, gate", [(0, 0.5), (2 / 3, 0.25), (1, 0.6)])
def test_the_first_step_sounds_with_the_key_and_the_rest_on_their_frames(render, swing, gate):
    patch = CLICK | {"arp/sync": "1/16t", "arp/swing": swing, "arp/gate": gate}
    starts, ends = notes(render(patch, "0 /master/tempo 133\n" + down(0.0123, 60), 3))
    number = np.arange(41)
    expected = (0.0123 + (number + number % 2 * swing / 2) * 60 / 133 / 6) * RATE
    assert starts[:39] == pytest.approx(expected[:39], abs=1.5)
    assert ends[:39] == pytest.approx((expected[:-1] + gate * np.diff(expected))[:39], abs=66)


def test_a_macro_can_move_the_gate(render):
    patch = CLICK | {"arp/gate": 0.2} | slots(("macro/1", "arp/gate", 0.5))
    starts, ends = notes(render(patch, down(0, 60) + "0.45 /macro/1 1\n"))
    assert (ends - starts) / RATE / STEP == pytest.approx([0.2] * 4 + [0.7] * 4, abs=0.02)


def test_under_a_midi_clock_steps_lie_on_its_grid(render):
    pulse = 60 / 100 / 24
    clock = "0 /master/clock midi\n0.1 /midi 0xFA\n" + "".join(f"{0.1 + n * pulse} /midi 0xF8\n" for n in range(130))
    # The first key falls between two steps, and waits. The second is 5 ms late for one, and still gets it.
    starts, _ = notes(render(CLICK, clock + down(1.04, 60) + up(1.7, 60) + down(2.205, 60), 2.6))
    assert starts / RATE == pytest.approx([1.15, 1.3, 1.45, 1.6, 2.205, 2.35, 2.5], abs=0.002)


def test_a_start_under_held_keys_puts_the_next_step_on_its_first_pulse(render):
    clock = "0.19 /midi 0xFA\n" + "".join(f"{0.2 + n / 48} /midi 0xF8\n" for n in range(24))
    starts, _ = notes(render(CLICK | {"arp/gate": 0.2}, "0 /master/clock midi\n" + down(0.01, 60) + clock, 0.5))
    assert starts / RATE == pytest.approx([0.01, 0.135, 0.2, 0.325, 0.45], abs=0.002)


def test_the_sustain_pedal_holds_the_chord_and_not_its_notes(render):
    audio = render(UP, down(0, 60, 64) + "0.05 /cc 64 127\n" + up(0.1, 60, 64) + down(0.3, 67) + up(0.35, 67)
                   + "0.74 /cc 64 0\n")
    assert steps(audio) == [60, 64, 60, 64, 67, 60, None, None]
    assert rms(span(audio, 0.355, 0.37)) < 0.005


def test_sostenuto_holds_only_the_keys_that_were_down(render):
    score = down(0, 60) + "0.05 /cc 66 127\n" + down(0.1, 64) + up(0.3, 60, 64) + "0.74 /cc 66 0\n"
    assert steps(render(UP, score)) == [60, 64, 60, 60, 60, 60, None, None]


@pytest.mark.parametrize("ending", ["/arp/latch 0", "/cc 123 0", "/cc 120 0", "/panic", "/arp/mode off"])
def test_a_latched_chord_plays_until_the_next_one_in_the_same_rhythm(render, ending):
    score = down(0, 60, 64) + up(0.05, 60, 64) + down(0.3, 70) + down(0.31, 67) + up(0.35, 67, 70) + f"0.74 {ending}\n"
    assert steps(render(UP | {"arp/latch": True}, score)) == [60, 64, 60, 67, 70, 67, None, None]


def test_it_can_be_turned_on_and_off_under_held_keys(render):
    audio = render(PLAIN | {"arp/gate": 0.8}, down(0, 60, 67) + "0.25 /arp/mode up\n0.74 /arp/mode off\n"
                   + up(1, 60, 67), 1.2)
    assert steps(audio, 0.25)[:4] == [60, 67, 60, 67]
    assert [sounding(audio, at, at + 0.15, (60, 67)) for at in (0.05, 0.8, 1.04)] == [[60, 67], [60, 67], []]


def test_it_goes_on_through_a_change_of_patch_and_held_keys_outlast_it(render):
    audio = render(UP, down(0, 60, 67) + load(0.24, UP | {"voice/tune": 12}) + load(0.49, PLAIN) + up(0.8, 60, 67))
    assert steps(audio)[:4] == [60, 67, 72, 79]
    assert [sounding(audio, at, at + 0.15, (60, 67)) for at in (0.55, 0.84)] == [[60, 67], []]


def test_a_pad_that_is_held_from_the_last_patch_stays_out_of_it(render):
    audio = render(PLAIN, down(0, 48) + load(0.1, UP) + down(0.25, 72, 79) + up(0.49, 48))
    assert [sounding(audio, at, at + 0.09, (48, 72, 79)) for at in (0.255, 0.38, 0.505)] == [[48, 72], [48, 79], [72]]


def test_each_step_has_its_key_s_velocity_and_its_own_bend(render):
    score = "0 /note/on 60 127 1\n0 /note/on 67 63.5 2\n0.01 /note/pitch 2 2\n"
    audio = render(UP, score, 0.5)
    assert steps(audio) == [60, 69, 60, 69]
    assert rms(span(audio, 0.385, 0.465)) / rms(span(audio, 0.26, 0.34)) == pytest.approx(0.25, rel=0.05)


def test_under_mpe_each_finger_bends_its_own_steps_and_a_lifted_one_keeps_its_bend(render):
    def bend(time, channel, semitones):
        return f"{time} /midi {0xE0 + channel} 0 {64 + round(semitones * 64 / 48)}\n"

    score = "0 /setup/mpe 1\n0 /midi 0x91 60 100\n0 /midi 0x92 67 100\n" + bend(0.1, 2, 3) + "0.2 /midi 0xB0 64 127\n"
    # The lifted finger's channel is given to a new one.
    score += "0.45 /midi 0x82 67 0\n" + bend(0.46, 2, -6) + "0.47 /midi 0x92 80 100\n"
    assert steps(render(UP, score)) == [60, 70, 60, 70, 74, 60, 70, 74]


def test_a_legato_patch_slides_over_a_full_gate(render):
    patch = UP | {"voice/mode": "legato", "arp/gate": 1, "env/1/attack": 0.05}
    audio = render(patch, down(0, 72, 79), 0.5)
    assert steps(audio) == [72, 79, 72, 79]
    assert min(rms(span(audio, at, at + 0.004)) for at in np.arange(0.06, 0.49, 0.004)) > 0.7 * rms(span(audio, 0.06))
