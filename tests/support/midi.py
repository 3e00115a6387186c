"""Lines of a text score that send MIDI, and ways to tell what came of them."""
from measure import amplitude, cents, hertz, pitch, span
from program import SINE

QUICK = SINE | {"env/1/release": 0.01, "voice/level": 0.25}


def midi(time, *data):
    return f"{time} /midi {' '.join(str(byte) for byte in data)}\n"


def on(time, key, channel=1):
    return midi(time, 0x8F + channel, key, 127)


def off(time, key, channel=1):
    return midi(time, 0x7F + channel, key, 0)


def cc(time, *pairs, channel=1):
    return midi(time, 0xAF + channel, *pairs)


def rpn(number, *data, channel=1):
    return cc(0, 101, 0, 100, number, *[byte for pair in zip((6, 38), data) for byte in pair], channel=channel)


def bend(time, value, channel=1):
    return midi(time, 0xDF + channel, value % 128, value // 128)


def heard(audio, start, keys):
    return [key for key in keys if amplitude(span(audio, start, start + 0.15), hertz(key)) > 0.03]


def key_of(audio, low=15, high=20000):
    return 69 + cents(pitch(span(audio, 0.3), low=low, high=high), 440) / 100


def hexadecimal(time, text):
    return midi(time, *bytes.fromhex(text))


def key_at(audio, start, end=None, low=15, high=20000):
    return 69 + cents(pitch(span(audio, start, end), low=low, high=high), 440) / 100


def level_of(audio, key, start=0.3):
    return amplitude(span(audio, start, start + 0.15), hertz(key))


def heard_as_pitch(source):
    """A patch in which the source at 1 raises the pitch by an octave."""
    return QUICK | {"mod/1/source": source, "mod/1/target": "voice/tune", "mod/1/amount": 0.125}
