"""Sound files for tests: clean ones from libsndfile, and WAVs put together chunk by chunk."""
import struct

import numpy as np
import soundfile

from measure import RATE

# A dense cloud that moves through its sound in real time, so on key 60 it plays the sound itself.
PLAYER = {"atomic/level": 1, "atomic/mode": "grains", "atomic/density": 4000, "atomic/sigma": 0.01, "atomic/scan": 1,
          "voice/level": 1, "env/1/release": 0.005}


def tone(frequency, seconds=0.5, rate=RATE, size=0.25):
    return size * np.sin(2 * np.pi * frequency / rate * np.arange(round(seconds * rate)))


def put(data, name, samples, rate=RATE, **options):
    """Writes DATA/sounds/NAME, from samples or from bytes. It appears whole, or not at all."""
    path = data / "sounds" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    hidden = path.with_name("." + path.name)
    if isinstance(samples, bytes):
        hidden.write_bytes(samples)
    else:
        soundfile.write(hidden, samples, rate, **options)
    return hidden.replace(path)


def chunk(name, contents, size=None, padded=True):
    return name + struct.pack("<I", len(contents) if size is None else size) + contents + b"\0" * (
        padded and len(contents) % 2)


def format_chunk(rate=RATE):
    return chunk(b"fmt ", struct.pack("<HHIIHH", 1, 1, rate, 2 * rate % 2**32, 2, 16))


def pcm(samples):
    return np.round(samples * 32767).astype("<i2").tobytes()


def wave(*chunks, size=None):
    return chunk(b"RIFF", b"WAVE" + b"".join(chunks), size, padded=False)


def sparse_silence(data, name, seconds, rate=8000):
    """A long WAV that takes no room on the disk."""
    size = 2 * seconds * rate
    path = put(data, name, wave(format_chunk(rate), chunk(b"data", b"", size), size=size + 36))
    with open(path, "r+b") as file:
        file.truncate(size + 44)
    return path
