"""The wind's spectrum by its equations, and a patch that shows one bank plainly."""
import numpy as np

from measure import RATE

BANKS = ["sine", "saw", "square"]
LEVEL = 0.2
UNIT = 0.5 * LEVEL


def wind(bank="sine", more=None, **values):
    """One bank or none, behind the widest band-pass. `values` are the bank's, and `more` the source's."""
    patch = {"level": LEVEL, "sine/level": 0, "filter/bandwidth": 10}
    if bank:
        patch.update({f"{bank}/{name}": value for name, value in {"level": 1, **values}.items()})
    return {f"wind/{name}": value for name, value in {**patch, **(more or {})}.items()}


def band_pass(frequency, centre=1000, octaves=10, rate=RATE):
    """The gain of a bilinear band-pass whose centre and lower edge are exact."""
    ratio = np.tan(np.pi * centre / rate) / np.tan(np.pi * centre / 2 ** (octaves / 2) / rate)
    damping = ratio - 1 / ratio
    s = 1j * np.tan(np.pi * frequency / rate) / np.tan(np.pi * centre / rate)
    return np.abs(damping * s / (s * s + damping * s + 1))


def partial(bank, number):
    """Of one wave of amplitude 1."""
    saw = 2 / (np.pi * number)
    return {"sine": float(number == 1), "saw": saw, "square": 2 * saw * (number % 2)}[bank]


def harmonic(bank, taper, number):
    return sum(taper ** (wave - 1) * partial(bank, number // wave) for wave in range(1, 6) if number % wave == 0)
