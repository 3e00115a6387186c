"""Real songs, from Debian's openttd-openmsx. RUMORE_ALL_SONGS=1 renders every one whole, and -s shows the figures."""
import os
import struct

import numpy as np
import pytest

from hearing import loudness
from measure import RATE, db, span
from songs import GM, OPENMSX, midi_file, read_midi_file, read_ticks, variable_length

WHOLE = bool(os.environ.get("RUMORE_ALL_SONGS"))
# Otherwise, the start of the fullest song, and of one whose loud drums are played on GS's extra keys.
SOME = ("keep_on_rolling", "ttsong_iii_imuh3")
SECONDS = np.inf if WHOLE else 10
LONGEST_TAIL = 12  # seconds
SOLO = 1.5  # seconds


def is_note(message):
    return message[0] >> 4 == 9 and message[2] > 0


def with_a_late_end(song):
    """The end of a file lifts all keys, which would hide a note that hangs. One more track puts it off by 64 beats."""
    division, ticks = read_ticks(song)
    track = variable_length(max(tick for tick, _ in ticks) + 64 * division) + b"\xff\x2f\0"
    return song + b"MTrk" + struct.pack(">I", len(track)) + track


def busiest_moments(events):
    """For each channel, the start of the stretch in which its notes are strongest, by velocity and CC 7."""
    volumes, notes = {}, {}
    for time, message in events:
        if message[0] >> 4 == 11 and message[1] == 7:
            volumes[message[0] % 16] = message[2]
        if is_note(message):
            channel = message[0] % 16
            notes.setdefault(channel, []).append((time, (message[2] * volumes.get(channel, 100))**4.0))
    moments = {}
    for channel, played in notes.items():
        times, powers = np.array(played).T
        sums = np.concatenate([[0], np.cumsum(powers)])
        moments[channel] = times[np.argmax(sums[np.searchsorted(times, times + SOLO / 2)] - sums[:-1])]
    return moments


def solos(events, moments):
    """Each channel's stretch in turn, two stretches apart, after the programs and controllers that it had by then."""
    song = []
    for place, (channel, start) in enumerate(moments.items()):
        own = [(time - start, message) for time, message in events if message[0] < 0xF0 and message[0] % 16 == channel]
        song += [(2 * SOLO * place, GM)] + [
            (2 * SOLO * place + max(time, 0), message) for time, message in own
            if time < SOLO and (time >= 0 or message[0] >= 0xB0)]
    return midi_file(song)


@pytest.mark.parametrize("file", [file for file in OPENMSX if WHOLE or file.stem in SOME], ids=lambda file: file.stem)
def test_no_channel_is_lost_nothing_hangs_and_the_limiter_seldom_works(render, file):
    events = read_midi_file(file.read_bytes())
    start = next(time for time, message in events if is_note(message))
    events = [(time, message) for time, message in events if time < start + SECONDS or not is_note(message)]
    last = max(time for time, message in events if is_note(message))
    if not WHOLE:
        events = [(min(time, last + 1), message) for time, message in events]
    end = max(time for time, message in events if message[0] < 0xA0)
    audio = render.stereo(None, with_a_late_end(file.read_bytes() if WHOLE else midi_file(events)), None)
    assert render.result.stderr == ""

    peaks = np.abs(audio[:len(audio) // 4800 * 4800]).reshape(-1, 2 * 4800).max(1)
    limited = np.sum(peaks > 0.95) / (10 * end)
    tail = np.flatnonzero(peaks > 1e-4)[-1] / 10 - end
    moments = busiest_moments(events)
    alone = render.stereo(None, solos(events, moments), 2 * SOLO * len(moments))
    below_the_mix = {
        channel + 1: round(loudness(span(audio, time, time + SOLO)) -
                           loudness(span(alone, 2 * SOLO * place, 2 * SOLO * place + SOLO)), 1)
        for place, (channel, time) in enumerate(moments.items())}
    print(f"\n{file.stem}: {end:.0f} s, {loudness(audio, 3):.1f} LUFS, peak {db(peaks.max()):.1f} dB, "
          f"limited {limited:.2%}, tail {tail:.1f} s, channels below the mix {below_the_mix}")
    assert limited < 0.01 and -30 < loudness(audio, 3) < -11
    assert tail < LONGEST_TAIL < len(audio) / RATE - end
    assert max(below_the_mix.values()) < 25
