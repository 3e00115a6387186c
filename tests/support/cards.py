"""What the tests of sound cards share. It needs no NumPy, which is slow to load in the virtual machine."""
import math
import os
import struct

from daemon import until
from program import ROOT

PLUGIN = os.environ.get("FAKE_CARD", ROOT / "build/release/libfake_card.so")
THROUGH = {"delia": {"level": 1, "osc": [{"source": "external", "filter": "none"}]}}

# For each format: the bytes stored, the lowest bit of the sample, and its width in bits.
LAYOUTS = {"S16_LE": (2, 0, 16), "S24_LE": (4, 0, 24), "S24_3LE": (3, 0, 24), "S32_LE": (4, 0, 32),
           "IEC958_SUBFRAME_LE": (4, 4, 24), "FLOAT_LE": (4, 0, 32)}

# One A4 that is held for an hour.
TRACK = bytes.fromhex("00 90 45 7f  aa 98 00 80 45 00  00 ff 2f 00")
MIDI_FILE = b"MThd" + struct.pack(">IHHH", 6, 0, 1, 96) + b"MTrk" + struct.pack(">I", len(TRACK)) + TRACK


def decode(data, form, channels, channel=0):
    """One channel of what a card was sent, from -1 to 1."""
    stored, lowest, width = LAYOUTS[form]
    starts = range(channel * stored, len(data) - stored + 1, stored * channels)
    if form == "FLOAT_LE":
        return [struct.unpack_from("<f", data, start)[0] for start in starts]
    half = 1 << width - 1
    return [(((int.from_bytes(data[start:start + stored], "little") >> lowest) + half) % (2 * half) - half) / half
            for start in starts]


def breaks(samples, rate, hertz=440, limit=0.001):
    """How many samples do not follow from the two before them, as those of a sine at this pitch would."""
    turn = 2 * math.cos(2 * math.pi * hertz / rate)
    return sum(abs(c - turn * b + a) > limit for a, b, c in zip(samples, samples[1:], samples[2:]))


def frequency(samples, rate):
    rises = [index + a / (a - b) for index, (a, b) in enumerate(zip(samples, samples[1:])) if a < 0 <= b]
    return (len(rises) - 1) * rate / (rises[-1] - rises[0])


class FakeCard:
    def __init__(self, folder, name, **settings):
        self.file = folder / f"{name}.raw"
        self.present = folder / f"{name}.present"
        self.present.touch()
        self.settings = {"format": "S16_LE", "channels": 2, "rate": 48000, "patient": 1, "file": self.file,
                         "present": self.present} | settings
        words = " ".join(f'{key} "{value}"' for key, value in self.settings.items())
        define(folder, f'pcm_type.fake.lib "{PLUGIN}"\npcm.!{name} {{ type fake {words} }}')

    def listen(self, seconds=0.25, channel=0):
        """What it is sent from a fifth of a second on, by its own clock."""
        form, channels, rate = (self.settings[key] for key in ("format", "channels", "rate"))
        frame = LAYOUTS[form][0] * channels
        first = (self.file.stat().st_size // frame + rate // 5) * frame
        last = first + int(seconds * rate) * frame
        until(lambda: self.file.stat().st_size >= last, "the card to be played")
        return decode(self.file.read_bytes()[first:last], form, channels, channel)

    def log(self):
        return self.file.with_suffix(".raw.log").read_text().split()


def define(folder, text):
    (folder / "home").mkdir(exist_ok=True)
    with open(folder / "home/.asoundrc", "a") as file:
        print(text, file=file)
