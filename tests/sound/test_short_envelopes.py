"""An envelope of a few milliseconds makes the same click wherever its note falls among a tick's 32 frames."""
import numpy as np
import pytest

from measure import RATE
from program import slots

DICE = {"atomic/mode": "dice", "atomic/distribution": "binary"}
SOURCES = {
    "atomic/level": DICE,
    "cloud/level": {"cloud/phase": "reset"},
    "pulsar/2/level": {"pulsar/2/width": 0.5},
    "wind/level": {},
    **{f"wind/{bank}/level": {"wind/level": 0.5, "wind/sine/level": 0} for bank in ("sine", "saw", "square")},
    "delia/level": {"delia/osc/1/source": "external", "delia/osc/1/filter": "none"},
    "delia/osc/1/level": {"delia/osc/1/source": "external", "delia/osc/1/filter": "none", "delia/level": 0.5},
    "voice/level": DICE | {"atomic/level": 0.2}}
CLICKS = {
    "curved": {"attack": 0, "decay": 0.002, "curve": 0.5},
    "exponential": {"attack": 0.0003, "decay": 0.002, "fall": "exponential"}}
GAP = 2400  # a whole number of ticks


def click_on(number, shape):
    return {f"env/{number}/{name}": value for name, value in {"sustain": 0, **CLICKS[shape]}.items()}


def hits(render, patch, offsets=range(0, 32, 3)):
    """The energy of each in decibels. The input has a steady power, for the patches that play it."""
    starts = [(GAP * (1 + hit) + offset + 0.25) / RATE for hit, offset in enumerate(offsets)]
    score = "".join(f"{start:.8f} /note/play 93 127 0.02\n" for start in starts)
    frames = GAP * (1 + len(offsets))
    audio = render(
        {"env/1/attack": 0, "env/1/release": 0} | patch, score, frames / RATE, source=np.resize([0.5, -0.5], frames))
    return 10 * np.log10(np.sum(audio.reshape(-1, GAP)[1:]**2, axis=1))


@pytest.mark.parametrize("shape", CLICKS)
@pytest.mark.parametrize("target", SOURCES)
def test_routed_to_a_level(render, target, shape):
    energies = hits(render, SOURCES[target] | {target: 0} | click_on(2, shape) | slots(("env/2", target, 0.5)))
    assert np.ptp(energies) < 0.3 and energies.min() > -50


@pytest.mark.parametrize("shape", CLICKS)
def test_it_is_the_click_that_the_amplifier_makes(render, shape):
    amplified = hits(render, DICE | {"atomic/level": 0.5} | click_on(1, shape))
    routed = hits(render, DICE | click_on(3, shape) | slots(("velocity", "atomic/level", 0.5, "env/3")))
    assert np.ptp(amplified) < 0.2 and routed == pytest.approx(amplified, abs=0.05)


@pytest.mark.parametrize("kind", ["lowpass", "ladder"])
def test_through_a_filter(render, kind):
    patch = {"cloud/level": 0.5, "cloud/phase": "reset", "filter/1/type": kind, "filter/1/resonance": 0.5}
    assert np.ptp(hits(render, patch | click_on(1, "curved"))) < 0.3


@pytest.mark.parametrize("bank", ["saw", "square"])
def test_a_corner_under_a_held_note_leaves_the_wind_as_it_was(render, bank):
    """The route moves the level by next to nothing, but its first corner makes the bank render by itself."""
    patch = {"wind/level": 0.3, "wind/saw/level": 0.5, "wind/square/level": 0.5, "env/2/attack": 0.1}
    route = "".join(f"0.05 /{name} {value}\n" for name, value in slots(("env/2", f"wind/{bank}/level", 0)).items())
    score = "0 /note/on 57 127\n" + route
    plain, routed = (render(patch, score + more, 0.3) for more in ("", "0.1 /mod/1/amount 1e-5\n"))
    assert routed == pytest.approx(plain, abs=1e-4) and not np.array_equal(routed, plain)


def test_a_chiff_of_breath(render):
    """Noise differs from note to note, so this compares means."""
    patch = {"wind/level": 0.5, "wind/sine/level": 0} | click_on(2, "curved") | slots(("env/2", "wind/noise/level", 1))
    means = [10 * np.log10(np.mean(10**(hits(render, patch, [offset] * 150) / 10))) for offset in (0, 16, 30)]
    assert np.ptp(means) < 1.5


@pytest.mark.parametrize("level", [0, 0.5])
def test_a_plucked_comb_takes_in_nothing_from_before_the_note(render, level):
    comb = {"filter/1/type": "comb", "filter/1/cutoff": 100, "filter/1/damping": 0, "filter/1/resonance": 0.7}
    patch = DICE | comb | {"atomic/level": 0.1 * level} | click_on(2, "curved") | slots(("env/2", "atomic/level", 0.5))
    assert np.ptp(hits(render, patch)) < 1
