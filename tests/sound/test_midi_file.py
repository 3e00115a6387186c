import struct
from pathlib import Path

import numpy as np
import pytest

from measure import RATE, rms
from program import rumore

CLICKS = {"atomic/level": 0.5, "atomic/mode": "dice", "env/1/attack": 0, "env/1/release": 0}
END = b"\0\xff\x2f\0"
NOTE = b"\x60\x90\x3c\x7f\x08\x3c\0"  # a beat's wait, then on, and off by running status


def tempo(microseconds, delta=0):
    return bytes([delta]) + b"\xff\x51\x03" + microseconds.to_bytes(3, "big")


def smf(*tracks, kind=1, division=96):
    return b"MThd" + struct.pack(">IHHH", 6, kind, len(tracks), division) + b"".join(
        b"MTrk" + struct.pack(">I", len(track)) + track for track in tracks)


def onsets(render, data, patch=CLICKS):
    moving = np.flatnonzero(np.abs(np.diff(render(patch, data, None))) > 2e-4)
    return list((moving[np.diff(moving, prepend=-1000) > 200] + 1) / RATE)


@pytest.mark.parametrize("data, expected", [
    (smf(NOTE + END, kind=0), [0.5]),
    (smf(tempo(250000) + tempo(1000000, 104) + END, NOTE + NOTE + END), [0.25, 0.25 * 104 / 96 + 1]),
    (smf(tempo(250000) + NOTE + END, NOTE + END, kind=2), [0.25, 0.25 * 104 / 96 + 0.5]),
    (smf(tempo(100) + NOTE + END, division=(256 - 25) << 8 | 40), [0.096]),
    (b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + smf(NOTE + END), [0.5]),
    (smf() + b"Junk\0\0\0\x04MTrk" + smf(NOTE + END)[14:] + b"\0", [0.5]),
    (smf(NOTE + b"\0\xff\x01\x02hi\0\xf0\x02\x01\xf7\0\xf2\0\0\0\xf4" + NOTE[:1] + NOTE[2:]), [0.5, 0.5 * 200 / 96]),
    (smf(NOTE + NOTE + END)[:-9], [0.5]),
], ids=["type 0", "tempo map", "type 2", "SMPTE", "RIFF", "strange chunk", "running status over others, no end",
        "cut short"])
def test_notes_fall_where_the_file_says(render, data, expected):
    assert onsets(render, data) == pytest.approx(expected, abs=1.5 / RATE)


def test_the_tempo_map_drives_a_synced_delay_and_sequencer(render):
    echo = CLICKS | {"delay/mix": 1, "delay/feedback": 0, "delay/sync": "1/4"}
    first_note = np.argmax(np.abs(render(echo, smf(tempo(750000) + NOTE + END), 2)) > 1e-3) / RATE
    assert first_note == pytest.approx(1.5, abs=0.001)
    sequence = CLICKS | {"seq/trigger": "key", "seq/sync": "1/4", "seq/gate": 0.05}
    song = smf(tempo(300000) + tempo(600000, 96) + tempo(250000, 96) + END, b"\0\x90\x3c\x7f\x82\x70\x3c\0" + END)
    assert onsets(render, song, sequence) == pytest.approx([0, 0.3, 0.9, 1.15], abs=0.0002)


def test_a_note_that_is_never_released_ends_with_the_file(render):
    assert len(render(CLICKS, smf(b"\0\xb0\x40\x7f\0\x90\x3c\x7f\x60\xff\x2f\0"), None)) < RATE


def test_a_file_that_is_not_midi_is_refused_by_name(tmp_path):
    (tmp_path / "song.mid").write_text("la la")
    assert "song.mid: not a MIDI file" in rumore("render", tmp_path / "song.mid", "-o", tmp_path / "out.wav",
                                                 status=1).stderr
    assert [file.name for file in tmp_path.iterdir()] == ["song.mid"]


def test_a_real_song_plays(render):
    songs = sorted(Path("/usr/share/games/openttd/baseset/openmsx").glob("*.mid"))
    if not songs:
        pytest.skip("openttd-openmsx is not installed")
    assert rms(render(None, songs[0].read_bytes(), 8)) > 0.01
