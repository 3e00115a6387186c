"""Resets, master volume and tuning, scale tuning, and Active Sensing."""
import pytest

from measure import rms, span
from midi import QUICK, bend, cc, heard, heard_as_pitch, hexadecimal, key_at, key_of, level_of, midi, off, on, rpn

RESETS = {
    "GM": "f0 7e 7f 09 01 f7", "GM2": "f0 7e 10 09 03 f7", "GS": "f0 41 10 42 12 40 00 7f 00 41 f7",
    "GS mode set": "f0 41 10 42 12 00 00 7f 00 01 f7", "XG": "f0 43 10 4c 00 00 7e 00 f7", "system": "ff"}


def gs(address, *data):
    body = [*bytes.fromhex(address), *data]
    return midi(0, 0xF0, 0x41, 0x10, 0x42, 0x12, *body, -sum(body) % 128, 0xF7)


@pytest.mark.parametrize("setup", ["", "0 /setup/channel 1\n0 /setup/volume -3\n0 /setup/pan 0.25\n"])
@pytest.mark.parametrize("reset", RESETS)
def test_a_reset_silences_and_puts_everything_back(render, reset, setup):
    patch = heard_as_pitch("wheel") | {"env/1/release": 9, "voice/velocity": 1}
    mess = rpn(0, 12) + rpn(1, 80) + rpn(5, 3) + rpn(2, 69) + bend(0, 0) + gs("40 11 40", *[90] * 12)
    mess += cc(0, 7, 30, 10, 5, 11, 40, 1, 99, 64, 127, 67, 127) + hexadecimal(0, "f07f7f04010030f7 f07f7f04040042f7")
    # Data entry has no parameter any more, and the tuning counts from 0 again.
    after = cc(0.4, 6, 70, 101, 0, 100, 1, 38, 0, 1, 16) + bend(0.4, 12288) + on(0.4, 69) + "0.5 /setup/volume\n"
    audio = render.stereo(patch, setup + mess + on(0, 50) + hexadecimal(0.2, RESETS[reset]) + after)
    shown = render.result.stdout
    fresh = render.stereo(patch, setup + after)
    assert rms(span(audio, 0, 0.2)) > 1e-5 > rms(span(audio, 0.3, 0.4)) and shown == render.result.stdout
    assert span(audio, 0.4) == pytest.approx(span(fresh, 0.4), abs=1e-5)


@pytest.mark.parametrize("source, move, stays", [
    ("wheel", (0xB0, 1, 127), False), ("pressure", (0xD0, 127), False), ("pressure", (0xA0, 48, 127), False),
    ("bend", (0xE0, 127, 127), False), ("breath", (0xB0, 2, 127), True), ("timbre", (0xB0, 74, 127), True)])
def test_reset_all_controllers_resets_only_the_sources_that_rp_015_lists(render, source, move, stays):
    other = midi(0, move[0] + 1, *move[1:]) if move[0] != 0xA0 else midi(0, 0xA1, 84, 127)
    patch = heard_as_pitch(source) | {"voice/bend_range": 0}
    audio = render(patch, on(0, 48) + on(0, 84, 2) + midi(0, *move) + other + cc(0.1, 121, 0))
    assert (key_of(audio, high=500), key_of(audio, low=500)) == pytest.approx((60 if stays else 48, 96), abs=0.002)


def test_reset_all_controllers_keeps_volume_pan_and_registered_parameters(render):
    kept = rpn(0, 12) + rpn(2, 65) + cc(0, 7, 64, 10, 32)
    undone = on(0, 40) + cc(0, 11, 20, 64, 127, 66, 127, 67, 127, 84, 30) + off(0, 40)
    after = bend(0.1, 0) + on(0.1, 80)
    patch = QUICK | {"voice/velocity": 1, "voice/glide": 5}
    audio = render(patch, kept + cc(0, 65, 127) + undone + cc(0.1, 121, 0, 6, 90, 43, 0) + after)
    assert key_of(audio) == pytest.approx(69, abs=0.002) and level_of(audio, 41 - 12) < 1e-4
    assert level_of(audio, 69) == pytest.approx(level_of(render(patch, kept + after), 69), rel=1e-3)


def test_reset_all_controllers_leaves_the_glide_of_a_keyboard_with_no_portamento_switch(render):
    assert key_of(render(QUICK | {"voice/glide": 5}, on(0, 60) + off(0.1, 60) + cc(0.1, 121, 0) + on(0.1, 72))) < 63


@pytest.mark.parametrize("message", [hexadecimal(0, "f07f7f04010040f7"), gs("40 00 04", 64),
                                     hexadecimal(0, "f043104c00000440f7")], ids=["GM2", "GS", "XG"])
def test_master_volume_multiplies_the_scene_s(render, message):
    full = rms(span(render(QUICK, on(0, 69)), 0.3))
    audio = render(QUICK, message + "0 /master/volume -20\n" + on(0, 69))
    assert rms(span(audio, 0.3)) / full == pytest.approx(0.1 * (64 / 127)**2, rel=1e-3)


@pytest.mark.parametrize("message", [
    hexadecimal(0, "f07f7f0404003ef7 f07f7f04030060f7"), gs("40 00 00", 0, 5, 15, 4) + gs("40 00 05", 62),
    gs("40 00 00", 0, 5, 15, 4, 127, 62), hexadecimal(0, "f043104c00000000050f04f7 f043104c0000063ef7")],
    ids=["GM2", "GS", "GS in one", "XG"])
def test_master_tuning_adds_to_the_channel_s_and_moves_held_notes(render, message):
    assert key_of(render(QUICK, rpn(2, 67) + on(0, 69) + message)) == pytest.approx(70.5, abs=0.002)


@pytest.mark.parametrize("message, channel", [
    (gs("40 12 40", *[64] * 9, 39, 64, 64), 2), (gs("40 10 49", 39), 10), (gs("40 1a 49", 39), 11),
    (midi(0, 0xF0, 0x7E, 0x7F, 8, 8, 2, 0, 0, *[64] * 9, 39, 64, 64, 0xF7), 16),
    (midi(0, 0xF0, 0x7F, 0x7F, 8, 9, 0, 1, 0, *[64, 0] * 9, 48, 0, 64, 0, 64, 0, 0xF7), 8)],
    ids=["GS", "GS drums", "GS part 11", "MTS", "MTS in two bytes"])
def test_scale_tuning_is_for_its_own_channels(render, message, channel):
    audio = render(QUICK, message + on(0, 45, channel) + on(0, 69) + on(0, 95, channel))
    keys = key_of(audio, high=300), key_of(audio, low=300, high=900), key_of(audio, low=900)
    assert keys == pytest.approx((44.75, 69, 95), abs=0.002)


def test_a_sysex_that_is_cut_short_does_nothing(render):
    whole = [bytes.fromhex(text)[:-1] for text in ("f07f7f04040042f7", "f07e7f0901f7", "f043104c00007e00f7",
                                                   "f04110421240007f0041f7", "f07e7f0808000001" + "00" * 12 + "f7")]
    cut = "".join(midi(0.1, *message[:size], 0xF7) for message in whole for size in range(1, len(message)))
    assert key_of(render(QUICK, on(0, 69) + cut)) == pytest.approx(69, abs=0.002)


def test_silence_after_active_sensing_releases_keys_and_pedals_once(render):
    sensing = "".join(midi(time, 0xFE) for time in (0, 0.3, 0.6))
    audio = render(QUICK, sensing + on(0, 60) + cc(0, 64, 127) + bend(0.8, 8000) + on(1.4, 72), 2.2)
    assert rms(span(audio, 1.05, 1.1)) > 0.03 and rms(span(audio, 1.25, 1.4)) < 1e-5
    assert heard(audio, 2, (60, 72)) == [72] and key_at(audio, 1.8) == pytest.approx(72, abs=0.002)
