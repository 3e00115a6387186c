"""Writes and reads MIDI files, and stands pure tones in for General MIDI's patches, so that a pitch names a patch."""
import json
import struct
from pathlib import Path
from typing import NamedTuple

from midi import QUICK
from program import ROOT

GM, GM2 = bytes.fromhex("F0 7E 7F 09 01 F7"), bytes.fromhex("F0 7E 7F 09 03 F7")
GS, XG = bytes.fromhex("F0 41 10 42 12 40 00 7F 00 41 F7"), bytes.fromhex("F0 43 10 4C 00 00 7E 00 F7")
OPENMSX = sorted(Path("/usr/share/games/openttd/baseset/openmsx").glob("*.mid"))
TICKS_A_SECOND = 1000

Event = tuple[float, bytes]


class Sound(NamedTuple):
    patch: str
    level: float = 0
    octaves: float = 0


def read_map() -> dict[str, Sound]:
    """By "24" or "kit 0"."""
    lines = (line.split("#")[0].replace("kit ", "kit_", line.startswith("kit")).split()
             for line in (ROOT / "config/general-midi.txt").read_text().splitlines())
    return {words[0].replace("_", " "): Sound(words[1], *map(float, words[2:]))
            for words in lines if words and words[0] != "key"}


MAP = read_map()
# How many semitones above the key each stand-in sounds.
STAND_INS = {"0": 0, "24": 3, "32": 5, "121": 7, "kit 0": 14, "kit 56": 16}
PIANO, GUITAR, BASS, BREATH, KIT, EFFECTS_KIT = (60 + shift for shift in STAND_INS.values())


def install_stand_ins(data: Path, **more: object) -> None:
    for program, shift in STAND_INS.items():
        file = data / "patches" / f"{MAP[program].patch}.json"
        file.parent.mkdir(parents=True, exist_ok=True)
        level = 0.2 * 10**(-MAP[program].level / 20)
        file.write_text(json.dumps(
            QUICK | {"voice/tune": shift - 12 * MAP[program].octaves, "voice/level": level} | more))


def note(time: float, channel: int, key: int = 60, length: float = 0.3) -> list[Event]:
    return [(time, bytes([0x8F + channel, key, 127])), (time + length, bytes([0x7F + channel, key, 0]))]


def control(time: float, channel: int, *pairs: int) -> list[Event]:
    return [(time, bytes([0xAF + channel, *pair])) for pair in zip(pairs[::2], pairs[1::2])]


def program(time: float, channel: int, number: int, bank: int | None = None) -> list[Event]:
    return ([] if bank is None else control(time, channel, 0, bank, 32, 0)) + [(time, bytes([0xBF + channel, number]))]


def dry(time: float = 0) -> list[Event]:
    return [event for channel in range(1, 17) for event in control(time, channel, 91, 0)]


def port(number: int) -> list[Event]:
    return [(0, bytes([0xFF, 0x21, 1, number]))]


def gs_drums(time: float, channel: int, kit: int = 1) -> list[Event]:
    body = [0x40, 0x10 + (0 if channel == 10 else channel if channel < 10 else channel - 1), 0x15, kit]
    return [(time, bytes([0xF0, 0x41, 0x10, 0x42, 0x12, *body, -sum(body) % 128, 0xF7]))]


def xg_drums(time: float, channel: int, mode: int = 2) -> list[Event]:
    return [(time, bytes([0xF0, 0x43, 0x10, 0x4C, 8, channel - 1, 7, mode, 0xF7]))]


def variable_length(number: int, more: int = 0) -> bytes:
    return (variable_length(number >> 7, 0x80) if number > 127 else b"") + bytes([number & 127 | more])


def midi_file(*tracks: list[Event]) -> bytes:
    """Events on one tick keep their order."""
    data = b"MThd" + struct.pack(">IHHH", 6, 1, len(tracks), TICKS_A_SECOND // 2)
    for events in tracks:
        body, last = b"", 0
        for time, message in sorted(events, key=lambda event: round(event[0] * TICKS_A_SECOND)):
            tick = round(time * TICKS_A_SECOND)
            if message[0] == 0xF0:
                message = b"\xf0" + variable_length(len(message) - 1) + message[1:]
            body += variable_length(tick - last) + message
            last = tick
        data += b"MTrk" + struct.pack(">I", len(body) + 4) + body + b"\0\xff\x2f\0"
    return data


def take_number(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    while data[at] > 127:
        number, at = number << 7 | data[at] & 127, at + 1
    return number << 7 | data[at], at + 1


def track_events(track: bytes) -> list[tuple[int, bytes]]:
    events, at, tick, running = [], 0, 0, 0
    while at < len(track):
        delta, at = take_number(track, at)
        tick += delta
        status, at = (track[at], at + 1) if track[at] > 127 else (running, at)
        if status >= 0xF0:
            head = bytes([status, track[at]] if status == 0xFF else [status])
            size, at = take_number(track, at + len(head) - 1)
        else:
            head, size, running = bytes([status]), 1 if 0xC0 <= status < 0xE0 else 2, status
        events.append((tick, head + track[at:at + size]))
        at += size
    return events


def read_ticks(data: bytes) -> tuple[int, list[tuple[int, bytes]]]:
    """A well-formed file's ticks to a beat, and its events by their ticks."""
    (division, ), at, ticks = struct.unpack(">H", data[12:14]), 14, []
    while data[at:at + 4] == b"MTrk":
        end = at + 8 + int.from_bytes(data[at + 4:at + 8], "big")
        ticks += track_events(data[at + 8:end])
        at = end
    return division, ticks


def read_midi_file(data: bytes) -> list[Event]:
    """All but the meta events, in order of time."""
    division, ticks = read_ticks(data)
    events, time, last, beat = [], 0.0, 0, 0.5
    for tick, message in sorted(ticks, key=lambda event: event[0]):
        time, last = time + (tick - last) * beat / division, tick
        if message[:2] == b"\xff\x51":
            beat = int.from_bytes(message[2:], "big") / 1e6
        if message[0] != 0xFF:
            events.append((time, message))
    return events
