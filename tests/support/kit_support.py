"""Kits of pure tones, whose zones can be told apart by pitch."""
from typing import Any

from measure import amplitude, hertz, span
from program import SINE

TONE = SINE | {"voice/level": 0.25, "voice/velocity": 0, "env/1/attack": 0.002, "env/1/release": 0.01}
# It dies away by itself, in a straight line over a second.
DRUM = TONE | {"env/1/decay": 1, "env/1/sustain": 0}


def kit(*zones: dict[str, Any], **own: Any) -> dict[str, Any]:
    return {"zone": [{"patch": TONE} | zone for zone in zones]} | own


def pad(key: int, pitch: int, **more: Any) -> dict[str, Any]:
    return {"keys": [key, key], "key": pitch} | more


def hit(time: float, key: int, velocity: int = 100) -> str:
    """As a drum pad sends it: on channel 10, with the note-off at once."""
    return f"{time} /midi 153 {key} {velocity}\n{time} /midi 137 {key} 0\n"


def level(audio: Any, key: float, start: float, end: float) -> float:
    return amplitude(span(audio, start, end), hertz(key))


def heard(audio: Any, start: float, end: float, keys: range = range(48, 100)) -> list[int]:
    """The keys whose pitch is a peak of the spectrum."""
    sizes = {key: level(audio, key, start, end) for key in range(keys.start - 1, keys.stop + 1)}
    return [key for key in keys if sizes[key] > max(0.005, sizes[key - 1], sizes[key + 1])]
