"""What the tests of the atomic source share."""
from measure import RATE, density, undo_dc_block
from program import note

LEVEL = 0.1


def patch(**values):
    return {"atomic/level": 1, "voice/level": LEVEL, "env/1/attack": 0,
            **{f"atomic/{name}": value for name, value in values.items()}}


def atomic(render, seconds, key=69, rate=RATE, **values):
    """One note, as it leaves the source."""
    return undo_dc_block(render(patch(**values), note(key), seconds, rate=rate), rate) / LEVEL


def bands(audio):
    """Spectral density in each octave from 62.5 Hz to 16 kHz."""
    return [density(audio, 62.5 * 2 ** octave, 125 * 2 ** octave) for octave in range(8)]
