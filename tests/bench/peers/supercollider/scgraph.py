"""A small scsynth client: writes SynthDef (version 2) files and NRT scores.

The graphs use the stock UGens with their usual input order, and the same
Sum3/Sum4/MulAdd fusions that sclang applies, so sclang is not required.
"""
import math
import struct

IR, KR, AR = 0, 1, 2
SR = 48000


def _binary(index, swap=False):
    def op(a, b):
        a, b = (b, a) if swap else (a, b)
        return ugen("BinaryOpUGen", max(rate(a), rate(b)), a, b, special=index)
    return op


def _unary(index):
    return lambda a: ugen("UnaryOpUGen", a.rate, a, special=index)


class Signal:
    def __init__(self, node, output, rate):
        self.node, self.output, self.rate = node, output, rate

    __add__ = __radd__ = _binary(0)
    __sub__ = _binary(1)
    __mul__ = __rmul__ = _binary(2)
    round, ring1, clip2 = _binary(19), _binary(30), _binary(42)
    ceil, cubed, exp = _unary(8), _unary(13), _unary(15)
    log, log2, atan = _unary(25), _unary(26), _unary(33)


_nodes = []


def rate(x):
    return x.rate if isinstance(x, Signal) else IR


def ugen(name, r, *inputs, outputs=1, special=0):
    _nodes.append((name, r, inputs, outputs, special))
    return Signal(len(_nodes) - 1, 0, r)


def ar(name, *inputs):
    return ugen(name, AR, *inputs)


def kr(name, *inputs):
    return ugen(name, KR, *inputs)


def madd(x, mul, add):
    return ugen("MulAdd", x.rate, x, mul, add)


def mix(signals):
    signals = list(signals)
    while len(signals) > 1:
        head, signals = signals[:4], signals[4:]
        signals.append(head[0] + head[1] if len(head) == 2 else ar("Sum%d" % len(head), *head))
    return signals[0]


def adsr(gate, scale=1, a=0.01, d=0.1, s=0.7, r=0.3, done=2):
    """EnvGen.kr(Env.adsr(a, d, s, r, curve: 0), gate, scale, doneAction: done)"""
    return kr("EnvGen", gate, scale, 0, 1, done, 0, 3, 2, -99, 1, a, 1, 0, s, d, 1, 0, 0, r, 1, 0)


def out(signal):
    ugen("Out", AR, 0, signal, signal, outputs=0)


# Band-limited wavetables for Osc: one per third of an octave.
BANDS, LOWEST = 30, 25.0


def wavetables(first, amplitude):
    """Commands filling BANDS buffers; amplitude(k) is the level of harmonic k."""
    commands = []
    for band in range(BANDS):
        count = max(1, int(SR / 2 / (LOWEST * 2 ** (band / 3))))
        commands += [["/b_alloc", first + band, 4096],
                     ["/b_gen", first + band, "sine1", 6]
                     + [float(amplitude(k)) for k in range(1, count + 1)]]
    return commands


def table_for(first, freq):
    """Buffer number for a frequency, with 2% headroom for vibrato."""
    return ((freq * (1.02 / LOWEST)).log2() * 3).ceil() + first


def saw_harmonic(k):
    return 2 / (math.pi * k)


def square_harmonic(k):
    return 4 / (math.pi * k) * (k % 2)


def synthdef(graph):
    """graph(freq, gate, freq0): two control-rate inputs and the initial frequency."""
    _nodes.clear()
    ugen("Control", IR)
    ugen("Control", KR, outputs=2, special=1)
    graph(Signal(1, 0, KR), Signal(1, 1, KR), Signal(0, 0, IR))

    def text(s):
        return bytes([len(s)]) + s.encode()

    constants, body = {}, []
    for name, r, inputs, outputs, special in _nodes:
        body.append(text(name) + struct.pack(">biih", r, len(inputs), outputs, special))
        for x in inputs:
            wire = ((x.node, x.output) if isinstance(x, Signal)
                    else (-1, constants.setdefault(float(x), len(constants))))
            body.append(struct.pack(">ii", *wire))
        body.append(bytes([r] * outputs))
    names = ["freq0", "freq", "gate"]
    return (b"SCgf" + struct.pack(">ih", 2, 1) + text("voice")
            + struct.pack(">i%df" % len(constants), len(constants), *constants)
            + struct.pack(">i3fi", 3, 440, 440, 1, 3)
            + b"".join(text(n) + struct.pack(">i", i) for i, n in enumerate(names))
            + struct.pack(">i", len(_nodes)) + b"".join(body) + struct.pack(">h", 0))


def _message(address, *args):

    def pad(s):
        return s.encode() + bytes(4 - len(s) % 4)

    tags = {int: "i", float: "f", str: "s"}
    return pad(address) + pad("," + "".join(tags[type(a)] for a in args)) + b"".join(
        pad(a) if isinstance(a, str) else struct.pack(">" + tags[type(a)], a) for a in args)


def score(events):
    """events: (seconds, [address, args...]) pairs in time order."""
    data = []
    for seconds, command in events:
        message = _message(*command)
        bundle = b"#bundle\0" + struct.pack(">Qi", int(seconds * 2 ** 32), len(message)) + message
        data.append(struct.pack(">i", len(bundle)) + bundle)
    return b"".join(data)
