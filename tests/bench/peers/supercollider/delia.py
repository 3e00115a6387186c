"""Two noise oscillators, ring modulation, DC blocker, swept 24 dB low-pass."""
import math

from scgraph import SR, adsr, ar, kr, madd, out


def odd(x):
    return math.atan(8 * x)


def even(x):
    return math.atan(1.6 * (math.log(1 + math.exp(5 * x)) + 5 * x / 6 - math.log(2)))


def setup(variant):
    commands = []
    for buffer, curve in enumerate((odd, even) if variant == "Shaper" else ()):
        y = [curve(i / 256 - 1) for i in range(513)]
        table = [v for a, b in zip(y, y[1:]) for v in (2 * a - b, b - a)]  # wavetable format
        commands += [["/b_alloc", buffer, 1024], ["/b_setn", buffer, 0, 1024] + table]
    return commands


def voice(variant, freq, gate, freq0):
    pole = (madd(freq, 0.5, 10000) * (-2 * math.pi / SR)).exp()

    def tuned_noise():
        x = ar("OnePole", ar("WhiteNoise"), pole)
        x = ar("Latch", x, ar("Impulse", freq * 4, 0)).round(1 / 128)
        return ar("BPF", ar("BPF", x, freq, 0.05), freq, 0.05)

    if variant == "Shaper":
        a, b = (ar("Shaper", buffer, tuned_noise()) for buffer in (0, 1))
    else:
        a = (tuned_noise() * 8).atan()
        x = tuned_noise() * 5
        b = madd(madd(x, 1 / 6, (x.exp() + 1).log()), 1.6, -1.6 * math.log(2)).atan()
    x = ar("LeakDC", a.ring1(b) + b, 0.995)
    octaves = madd(kr("SinOsc", 3, 0), 0.5, adsr(gate, 1.5, 0.05, 0.2, 0.6, done=0))
    cutoff = (octaves * math.log(2)).exp() * 2000
    out(ar("LPF", ar("LPF", x, cutoff), cutoff) * adsr(gate, 0.05))
