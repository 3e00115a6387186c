"""2,000 Gaussian sine atoms a second (Poisson onsets), sigma 200 samples, +-4 sigma."""
import math

from scgraph import SR, adsr, ar, madd, out


def setup(variant):
    window = [math.exp(-0.5 * (8 * i / 1023 - 4) ** 2) for i in range(1024)]
    return [["/b_alloc", 0, 1024], ["/b_setn", 0, 0, 1024] + window]


def voice(variant, freq, gate, freq0):
    pitch = madd(ar("WhiteNoise"), 7975, 8025)
    out(ar("GrainSin", ar("Dust", 2000), 1600 / SR, pitch, 0, 0, 256) * adsr(gate, 0.02))
