"""Sine, saw and square, five harmonics each, plus pink noise, into a band-pass."""
from scgraph import BANDS, adsr, ar, kr, madd, mix, out, saw_harmonic, square_harmonic, table_for, wavetables


def folded(amplitude):
    """Spectrum of the five tapered harmonics of one wave, as a single table."""
    return lambda k: sum(0.5 ** (h - 1) * amplitude(k // h) for h in range(1, 6) if k % h == 0)


def setup(variant):
    if variant == "Osc":
        return wavetables(0, saw_harmonic) + wavetables(BANDS, square_harmonic)
    if variant == "folded":
        waves = (lambda k: k == 1, saw_harmonic, square_harmonic)
        return [c for i, w in enumerate(waves) for c in wavetables(i * BANDS, folded(w))]
    return []


def voice(variant, freq, gate, freq0):
    fs = [freq * madd(kr("SinOsc", hz, 0), 0.005, 1) for hz in (5, 5.5, 6)]
    x = ar("PinkNoise") * 0.05
    if variant == "folded":
        x = mix([x] + [ar("Osc", table_for(i * BANDS, freq0), f, 0) for i, f in enumerate(fs)])
    else:
        for h in range(1, 6):
            sine = ar("SinOsc", fs[0] * h, 0)
            if variant == "Osc":
                table = table_for(0, freq0 * h)
                waves = mix([sine, ar("Osc", table, fs[1] * h, 0),
                             ar("Osc", table + BANDS, fs[2] * h, 0)])
            else:  # Saw and Pulse span +-0.5
                waves = madd(ar("Saw", fs[1] * h) + ar("Pulse", fs[2] * h, 0.5), 2, sine)
            x = madd(waves, 0.5 ** (h - 1), x)
    out(ar("BPF", x, freq * 2, 1) * adsr(gate, 0.02))
