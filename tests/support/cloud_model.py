"""The cloud's constants, and a patch that shows its oscillators plainly."""
import numpy as np

RATIOS = np.array([1, 1.25, 0.8, 1.5, 0.66, 1.75, 0.57, 2, 0.5])
PANS = np.array([0, -0.25, 0.25, 0.5, -0.5, -0.75, 0.75, 1, -1])
LEVEL = 0.25
LINE = 0.2 * LEVEL
WAVES = ["saw", "sine"]


def cloud(wave="sine", **values):
    """Clean, and with the nine as one oscillator unless `spread` is given."""
    values = {"level": LEVEL, "wave": wave, "spread": 0, "drive": 0.01, "phase": "reset", **values}
    return {f"cloud/{name}": value for name, value in values.items()}
