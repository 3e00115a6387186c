"""General MIDI's rules, heard through stand-ins: each patch is a pure tone at its own distance from the key."""
import json

import numpy as np
import pytest

from hearing import loudness
from measure import RATE, amplitude, db, hertz, rms, span, spectrum
from midi import QUICK, heard_as_pitch, key_at
from program import rumore
from songs import (
    BASS, BREATH, EFFECTS_KIT, GM, GM2, GS, GUITAR, KIT, MAP, PIANO, XG, control, dry, gs_drums, install_stand_ins,
    midi_file, note, port, program, xg_drums)


@pytest.fixture
def play(render, tmp_path):
    """Renders tracks in stereo. `flags` are words for the command line."""
    import soundfile
    install_stand_ins(tmp_path / "data")

    def run(*tracks, flags=("--gm", )):
        (tmp_path / "song.mid").write_bytes(midi_file(*tracks))
        run.log = rumore("render", tmp_path / "song.mid", "-o", tmp_path / "song.wav", "--data-dir", tmp_path / "data",
                         *flags).stderr
        return soundfile.read(tmp_path / "song.wav")[0]
    return run


def keys_at(audio, time):
    """The keys that are within 12 dB of the loudest, which leaves out the reverb of earlier notes."""
    levels = {key: amplitude(span(audio.sum(1), time + 0.03, time + 0.28), hertz(key)) for key in range(55, 100)}
    return [key for key, level in levels.items() if level > max(0.005, max(levels.values()) / 4)]


def level_at(audio, time, key=PIANO, side=0):
    return db(amplitude(span(audio[:, side], time + 0.05, time + 0.28), hertz(key)))


def test_the_map_has_every_program_and_names_only_patches_that_exist():
    assert set(MAP) == {*map(str, range(128)), "kit 0", "kit 56"}
    assert {sound.patch for sound in MAP.values()} <= {
        row["name"] for row in json.loads(rumore("patches", "--json").stdout)}


def test_each_channel_has_its_own_program_and_the_rest_are_pianos_and_drums(play):
    notes = [event for channel in range(1, 17) for event in note(channel / 2, channel)]
    audio = play(dry() + program(0, 2, 24) + program(0, 16, 32) + notes)
    expected = {2: GUITAR, 10: KIT, 16: BASS}
    assert [keys_at(audio, channel / 2) for channel in range(1, 17)] == [
        [expected.get(channel, PIANO)] for channel in range(1, 17)]


@pytest.mark.parametrize("channel, events, expected", [
    (10, program(0, 10, 24), KIT),
    (10, program(0, 10, 56), EFFECTS_KIT),
    (10, [(0, XG)] + program(0, 10, 24, bank=0), KIT),
    (10, [(0, GM2)] + program(0, 10, 24, bank=121), GUITAR),
    (10, [(0, GS)] + gs_drums(0, 10, 0) + program(0, 10, 24), GUITAR),
    (10, [(0, XG)] + xg_drums(0, 10, 0), PIANO),
    (11, [(0, GM2)] + program(0, 11, 0, bank=120), KIT),
    (11, [(0, GS)] + gs_drums(0, 11, 2), KIT),
    (9, [(0, GS)] + gs_drums(0, 9) + program(0, 9, 56, bank=0), EFFECTS_KIT),
    (11, [(0, XG)] + xg_drums(0, 11), KIT),
    (11, [(0, XG)] + program(0, 11, 0, bank=127), KIT),
    (11, [(0, XG)] + program(0, 11, 0, bank=126), EFFECTS_KIT),
    (11, [(0, XG)] + program(0, 11, 0, bank=127) + program(0, 11, 32, bank=0), BASS),
    (1, [(0, XG)] + program(0, 1, 24, bank=64), BREATH),
    (1, [(0, GS)] + program(0, 1, 24, bank=127), GUITAR),
    (1, [(0, GS)] + program(0, 1, 24, bank=8), GUITAR),
    (1, control(0, 1, 0, 120), PIANO),
], ids=["another kit", "effects kit", "bank 0 on 10", "GM2 instrument on 10", "GS instrument on 10",
        "XG instrument on 10", "GM2 drums", "GS drums", "GS kit's program", "XG part mode", "XG drum bank",
        "XG effects kit", "XG back from drums", "XG effects", "GS bank 127", "GS variation", "a bank alone"])
def test_banks_and_drum_channels(play, channel, events, expected):
    assert keys_at(play(events + note(0, channel)), 0) == [expected]


@pytest.mark.parametrize("reset", [GM, GM2, GS, XG], ids=["GM", "GM2", "GS", "XG"])
def test_a_reset_between_songs_puts_everything_back(play, reset):
    changes = program(0, 1, 24) + gs_drums(0, 2) + gs_drums(0, 10, 0) + control(0, 1, 7, 40, 10, 0, 11, 50, 91, 127)
    second = [event for place, channel in enumerate((1, 2, 10)) for event in note(3 + place / 2, channel)]
    audio = play(changes + [(0, b"\xe0\0\x60"), (3, reset)] + second)
    fresh = play(second)
    assert [keys_at(audio, time) for time in (3, 3.5, 4)] == [[PIANO], [PIANO], [KIT]]
    assert np.abs(span(audio, 3, 5) - span(fresh, 3, 5)).max() < 1e-3 * np.abs(fresh).max()


def test_volume_expression_and_pan_and_what_cc_121_leaves(play):
    steps = [(), (7, 127), (11, 64), (10, 0), (121, 0)]
    events = [event for time, step in enumerate(steps) for event in control(time, 1, *step) + note(time, 1)]
    audio = play(dry() + events)
    levels = np.array([level_at(audio, time) for time in range(5)])
    halved, centre = 40 * np.log10(64 / 127), 10 * np.log10(2)
    assert levels - levels[1] == pytest.approx([40 * np.log10(100 / 127), 0, halved, halved + centre, centre], abs=0.1)
    assert level_at(audio, 4, side=1) < levels[4] - 60


def test_cc_91_is_the_only_reverb_and_starts_at_40(play, tmp_path):
    install_stand_ins(tmp_path / "data", **{
        "reverb/mix": 0.5, "macro/1": 0.5, "mod/1/source": "macro/1", "mod/1/target": "reverb/mix", "mod/1/amount": 1})
    tails = [db(rms(span(play(events + note(0, 1), flags=("--gm", "--duration", 1)), 0.5))) for events in (
        control(0, 1, 91, 127), [], control(0, 1, 91, 20, 121, 0), control(0, 1, 91, 0))]
    assert np.array(tails[1:3]) - tails[0] == pytest.approx(db(np.array([40, 20]) / 127), abs=0.1)
    assert tails[0] > -60 and tails[3] < tails[0] - 50


def test_a_program_counts_from_its_own_tick_and_spares_held_notes(play):
    audio = play(dry() + note(0, 1, length=1.4) + note(1, 1, 72), program(0, 1, 24) + program(1, 1, 32))
    assert keys_at(audio, 0) == [GUITAR] and keys_at(audio, 1) == [GUITAR, BASS + 12]


def test_a_reset_in_a_later_track_does_not_undo_the_first_programs(play):
    assert keys_at(play(program(0, 1, 24) + note(0, 1), [(0, GS)]), 0) == [GUITAR]


def test_a_key_that_is_struck_again_before_its_release_sounds_on(play):
    audio = play(dry() + note(0, 1, length=0.52) + note(0.5, 1, length=0.5) + note(2, 2))
    assert keys_at(audio, 0.6) == [PIANO] and keys_at(audio, 1.2) == []


def test_the_tail_rings_out_past_a_closing_reset_and_nothing_hangs(play, tmp_path):
    install_stand_ins(tmp_path / "data", **{"env/1/release": 1})
    audio = play(dry() + note(0, 1) + [(0.3, GM)])
    assert level_at(audio, 0.35) > level_at(audio, 0) - 20
    held = play(control(0, 1, 64, 127) + note(0, 1)[:1] + note(0, 2))
    assert 1 < len(held) / RATE < 6 and np.abs(span(held, len(held) / RATE - 0.02)).max() < 1e-4


def test_a_patch_is_made_polyphonic_and_bends_by_two(play, tmp_path):
    install_stand_ins(tmp_path / "data", **{"voice/mode": "legato", "voice/bend_range": 12, "voice/glide": 1})
    audio = play(dry() + note(0, 1) + note(0, 1, 67) + [(1, b"\xe0\x7f\x7f")] + note(1, 1))
    assert keys_at(audio, 0) == [60, 67] and keys_at(audio, 1) == [62]


@pytest.mark.parametrize("source, pairs, expected", [
    ("timbre", (74, 64), 60), ("timbre", (74, 127), 72), ("macro/1", (21, 127), 60), ("wheel", (5, 127), 60)])
def test_controllers_rest_where_general_midi_has_them(play, tmp_path, source, pairs, expected):
    install_stand_ins(tmp_path / "data", **heard_as_pitch(source))
    audio = play(dry() + control(0, 1, *pairs) + note(0, 1, 48) + note(0.5, 1))
    assert key_at(audio[:, 0], 0.55, 0.8) == pytest.approx(expected, abs=0.05)


def test_a_second_port_has_parts_of_its_own(play):
    first = port(0) + [(0, GS)] + dry() + program(0, 1, 24) + control(0, 2, 7, 0) + note(0, 1) + note(3, 10)
    second = port(1) + [(0, GS)] + dry() + program(0, 1, 32) + note(1, 1) + note(2, 10)
    third = port(2) + dry() + gs_drums(0, 1) + note(4, 1)
    audio = play(first, second, third, flags=())
    assert [keys_at(audio, time) for time in range(5)] == [[GUITAR], [BASS], [KIT], [KIT], [KIT]]


def test_more_channels_than_parts_share_with_their_kind(play):
    full = [event for channel in range(1, 17) for event in note(1, channel)]
    audio = play(port(0) + dry() + program(0, 5, 32) + full, port(1) + program(0, 1, 35) + note(0, 1), flags=())
    assert keys_at(audio, 0) == [BASS] and "1 of them share" in play.log


def mpe_notes(before):
    return [event for step in range(15) for event in before(step / 50, 2 + step) + note(step / 50, 2 + step, 60, 0.03)]


TWO_CHANNELS = note(0, 1) + note(0, 2)
WITH_DRUMS = note(0, 1) + note(0, 10)


@pytest.mark.parametrize("events, expected", [
    *[([(0, reset)] + TWO_CHANNELS, True) for reset in (GM, GM2, GS, XG)],
    (WITH_DRUMS, True),
    (program(0, 1, 0) + program(0, 2, 0) + TWO_CHANNELS, True),
    (TWO_CHANNELS, False),
    (program(0, 1, 0) + program(0, 3, 0) + TWO_CHANNELS, False),
    ([(0, GM)] + program(0, 1, 0) + program(0, 2, 0) + note(0, 1), False),
    (note(0, 10), False),
    ([(0, GM)] + control(0, 1, 101, 0, 100, 6, 6, 15) + note(0, 2) + note(0, 10), False),
    ([(0, GM)] + mpe_notes(lambda time, channel: control(time, channel, 74, 64)), False),
    (mpe_notes(lambda time, channel: []), False),
], ids=["GM", "GM2", "GS", "XG", "channel 10", "programs", "two channels alone", "a program on a silent channel",
        "one channel", "drums alone", "MPE", "MPE that is not announced", "MPE with no expression"])
def test_when_it_turns_on_by_itself(play, events, expected):
    short = ("--duration", 0.4)
    by_itself, never = (play(events, flags=(*flag, *short)) for flag in ((), ("--no-gm", )))
    assert np.array_equal(by_itself, never) != expected


def test_patch_and_no_gm_play_one_patch_for_the_whole_song(play):
    song = [(0, GM)] + program(0, 1, 24) + program(0, 2, 18) + control(0, 1, 91, 127) + note(0, 1) + note(0.5, 10)
    audio = play(song, flags=("--patch", MAP["32"].patch))
    assert [keys_at(audio, time) for time in (0, 0.5)] == [[BASS], [BASS]] and len(audio) < 1.5 * RATE
    # The last program change counts, by the factory's own table.
    assert np.array_equal(play(song, flags=("--no-gm", )), play(song, flags=("--patch", "wind/flute")))


@pytest.mark.parametrize("other", [("--no-gm", ), ("--patch", "wind/flute")])
def test_gm_cannot_go_with_its_opposites(tmp_path, other):
    assert f"cannot go with {other[0]}" in rumore("render", "a.mid", "-o", tmp_path / "a.wav", "--gm", *other,
                                                  status=2).stderr


def test_the_extra_drum_keys_of_gs_play_the_nearest_drum(play, tmp_path):
    tone = QUICK | {"voice/level": 0.2}
    (tmp_path / "data/patches" / f"{MAP['kit 0'].patch}.json").write_text(json.dumps({"format": 2, "zone": [
        {"keys": [37, 37], "key": 72, "patch": tone}, {"keys": [70, 70], "patch": tone},
        {"keys": [41, 41], "key": 60, "patch": tone}, {"keys": [87, 87], "key": 90, "patch": tone}]}))
    audio = play(dry() + note(0, 10, 31) + note(1, 10, 82) + note(2, 10, 87))
    assert [keys_at(audio, time) for time in range(3)] == [[72], [70], [90]]


def test_every_program_sounds_at_about_the_same_level_and_the_melodic_ones_in_their_octave(render):
    song = dry()
    for number in range(128):
        song += program(number / 2, 1, number) + note(number / 2, 1, 57, 0.4) + control(number / 2 + 0.48, 1, 120, 0)
    audio = render.stereo(None, midi_file(song + note(64, 10)), 64)
    takes = [span(audio, number / 2, number / 2 + 0.45) for number in range(128)]
    levels = np.array([loudness(take) for take in takes])
    assert np.flatnonzero(np.abs(levels - np.median(levels)) > 12).tolist() == []
    # Drawbar organs have a rank below their pitch, and bells and drums have no series of harmonics.
    for number in set(range(112)) - {14, 16, 17, 98}:
        frequencies, sizes = spectrum(takes[number].sum(1), beta=6)
        below, at, third = (db(sizes[np.abs(frequencies / 220 / ratio - 1) < 0.04].max() / sizes.max())
                            for ratio in (0.5, 1, 3))
        assert below < -15 and max(at, third) > -20, number
