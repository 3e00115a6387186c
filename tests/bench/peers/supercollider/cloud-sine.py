"""Nine detuned sines, vibrato, cubic distortion, elliptic low-pass at 4 kHz."""
from scgraph import adsr, ar, kr, madd, mix, out

SPREAD = [v ** 0.3 for v in (1, 1.25, 0.8, 1.5, 0.66, 1.75, 0.57, 2, 0.5)]


def voice(variant, freq, gate, freq0):
    f = freq * madd(kr("SinOsc", 5, 0), 0.005, 1)
    x = (mix(ar("SinOsc", f * v, 0) for v in SPREAD) * 0.2).clip2(1)
    x = madd(x.cubed(), -1 / 3, x)
    x = ar("SOS", x, 0.078393636, 0.096598253, 0.078393636, 1.365179193, -0.673266963)
    x = ar("FOS", x, 0.219563228, 0.219563228, 0.638842243)
    out(x * adsr(gate, 0.05))
