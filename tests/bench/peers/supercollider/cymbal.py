"""4,000 steady sines at random frequencies and phases."""
import random

import math

from scgraph import adsr, ar, out


def voice(variant, freq, gate, freq0):
    rng = random.Random(1)
    partials = [(rng.uniform(50, 16000), 1, rng.uniform(0, 2 * math.pi)) for _ in range(4000)]
    x = ar("Klang", 1, 0, *(value for p in partials for value in p))
    out(x * adsr(gate, 0.002))
