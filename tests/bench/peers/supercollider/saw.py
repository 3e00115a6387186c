"""A single saw, for the alias measurement."""
from scgraph import ar, out, saw_harmonic, table_for, wavetables


def setup(variant):
    return wavetables(0, saw_harmonic) if variant == "Osc" else []


def voice(variant, freq, gate, freq0):
    inputs = {"Saw": [freq], "SawDPW": [freq, 0], "Osc": [table_for(0, freq0), freq, 0]}
    out(ar(variant, *inputs[variant]) * 0.5)
