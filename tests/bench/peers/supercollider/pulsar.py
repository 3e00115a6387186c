"""Four pulsar trains: one Hann-windowed sine cycle per period, free overlap."""
from scgraph import SR, adsr, ar, mix, out

FORMANTS = (400, 800, 1200, 2400)


def setup(variant):
    return [["/b_alloc", 0, 2048], ["/b_gen", 0, "sine1", 4, 1.0]]


def voice(variant, freq, gate, freq0):
    trigger = ar("Impulse", freq, 0)
    if variant == "GrainBuf":
        trains = (ar("GrainBuf", trigger, 1 / f, 0, f * 2048 / SR, 0, 2, 0, -1, 16) for f in FORMANTS)
    else:
        trains = (ar("GrainSin", trigger, 1 / f, f, 0, -1, 16) for f in FORMANTS)
    out(mix(trains) * adsr(gate, 0.05))
