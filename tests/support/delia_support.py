"""Patches and signals for the tests that play audio through Delia's input."""
import numpy as np

from measure import RATE, undo_dc_block
from program import note

LEVEL = 0.25  # keeps every test under the limiter
BARE = {}  # the impulse response of a bare wire at each rate


def delia(first=None, second=None, **others):
    """A patch with no envelope to speak of. In `others`, __ stands for a slash."""
    patch = {"delia/level": 1, "voice/level": LEVEL, "env/1/attack": 0}
    for number, values in enumerate((first, second), 1):
        patch.update({f"delia/osc/{number}/{name}": value for name, value in (values or {}).items()})
    return {**patch, **{name.replace("__", "/"): value for name, value in others.items()}}


def wire(**values):
    """An oscillator that passes its external signal on."""
    return {"source": "external", "filter": "none", **values}


def sine(frequency, seconds, size=1, rate=RATE):
    return size * np.sin(2 * np.pi * frequency / rate * np.arange(round(seconds * rate)))


def play(render, patch, source, key=69, score="", rate=RATE):
    """The voice's output for `source`, at unity gain."""
    return render(patch, note(key) + score, len(source) / rate, source=source, rate=rate) / LEVEL


def with_dc(audio, rate=RATE):
    """The signal as it was before Delia's 5 Hz high-pass and the master's."""
    audio = undo_dc_block(audio, rate)
    return audio + 2 * np.pi * 5 / rate * (np.cumsum(audio) - audio)


def curve(render, patch, inputs):
    """The settled output for each steady input."""
    step = 256
    audio = with_dc(play(render, patch, np.repeat(np.append(inputs, 0), step)))
    return audio[step::step]


def response(render, patch, frequencies, key=69, rate=RATE):
    """The complex gain at each frequency, relative to a bare wire, from the response to an impulse."""
    impulse = np.zeros(round(0.4 * rate))
    impulse[200] = 1
    phasors = np.exp(-2j * np.pi / rate * np.outer(frequencies, np.arange(len(impulse))))
    if rate not in BARE:
        BARE[rate] = play(render, delia(wire()), impulse, rate=rate)
    return (phasors @ play(render, patch, impulse, key, rate=rate)) / (phasors @ BARE[rate])


def two_pole(kind, frequencies, cutoff, q, rate=RATE):
    """The bilinear transform of the analogue filter. The band-pass peaks at unity."""
    s = 1j * np.tan(np.pi * np.asarray(frequencies) / rate) / np.tan(np.pi * cutoff / rate)
    return {"lowpass": 1, "bandpass": s / q, "highpass": s * s, "notch": 1 + s * s}[kind] / (s * s + s / q + 1)


def f_odd(x, c):
    gain = 100 ** c - 1 + 0.001
    return np.arctan(gain * x) / np.arctan(gain)


def f_even(x, c):
    gain = 10 * c + 0.001
    return f_odd((np.logaddexp(0, gain * x) + gain * x / (8 * c + 2) - np.log(2)) / gain, c / 2)
