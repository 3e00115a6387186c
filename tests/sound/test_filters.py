"""The voice's two filters, measured with Delia as a wire from the input."""
import numpy as np
import pytest

from delia_support import LEVEL, delia, play, response, sine, two_pole, wire
from measure import RATE, amplitude, click, db, rms, span
from program import note, slots

RATIOS = 2 ** np.linspace(-2, 2, 17)
TYPES = ["lowpass", "bandpass", "highpass", "notch"]


def filtered(first=None, second=None, **others):
    values = {f"filter/{number}/{name}": value for number, settings in enumerate((first, second), 1)
              for name, value in (settings or {}).items()}
    return delia(wire(), **values, **others)


@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
@pytest.mark.parametrize("slope", [12, 24])
@pytest.mark.parametrize("rate, cutoff", [(44100, 4000), (192000, 200)])
def test_without_resonance_it_is_butterworth(render, kind, slope, rate, cutoff):
    gains = response(render, filtered({"type": kind, "slope": slope, "cutoff": cutoff}), cutoff * RATIOS, rate=rate)
    warped = np.tan(np.pi * cutoff * RATIOS / rate) / np.tan(np.pi * cutoff / rate)
    order = slope // 6 * (1 if kind == "lowpass" else -1)
    assert db(gains) == pytest.approx(-10 * np.log10(1 + warped ** (2 * order)), abs=0.05)


@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
@pytest.mark.parametrize("slope", [12, 24])
@pytest.mark.parametrize("resonance, expected", [(0.5, 10.5), (1, 24)])
def test_resonance_raises_a_peak_of_up_to_24_db(render, kind, slope, resonance, expected):
    patch = filtered({"type": kind, "slope": slope, "resonance": resonance})
    gains = response(render, patch, 2000 * 2 ** np.linspace(-0.2, 0.2, 21))
    assert db(gains).max() == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("slope", [12, 24])
def test_band_pass_peaks_at_unity_and_narrows_with_resonance(render, slope):
    wide, narrow = (db(response(render, filtered({"type": "bandpass", "slope": slope, "resonance": resonance}),
                                [125, 250, 1800, 2000, 2200])) for resonance in (0, 1))
    for gains in (wide, narrow):
        assert gains[3] == pytest.approx(0, abs=0.02) and gains.argmax() == 3
        assert gains[1] - gains[0] == pytest.approx(slope / 2, abs=0.25)
    assert narrow[2] < wide[2] - 9


@pytest.mark.parametrize("slope", [12, 24])
def test_notch_removes_only_its_frequency(render, slope):
    wide, narrow = (db(response(render, filtered({"type": "notch", "slope": slope, "resonance": resonance}),
                                [50, 1700, 2000, 20000])) for resonance in (0, 1))
    for gains in (wide, narrow):
        assert gains[2] < -60 and gains[[0, 3]] == pytest.approx([0, 0], abs=0.05)
    assert narrow[1] > wide[1] + 5


@pytest.mark.parametrize("keytrack, key, cutoff", [(0, 93, 1000), (1, 69, 1000), (1, 45, 250), (0.5, 93, 2000)])
def test_keytrack_pivots_on_key_69(render, keytrack, key, cutoff):
    patch = filtered(second={"type": "lowpass", "cutoff": 1000, "keytrack": keytrack})
    assert db(response(render, patch, [cutoff], key)) == pytest.approx([-3.01], abs=0.02)


@pytest.mark.parametrize("routing, combine", [("serial", np.multiply), ("parallel", np.add)])
def test_routing_multiplies_or_adds_the_responses(render, routing, combine):
    frequencies = 1000 * RATIOS
    low = {"type": "lowpass", "slope": 12, "cutoff": 500}
    high = {"type": "highpass", "slope": 12, "cutoff": 3000}
    parts = [two_pole(each["type"], frequencies, each["cutoff"], np.sqrt(0.5)) for each in (low, high)]
    both = response(render, filtered(low, high, voice__filter_routing=routing), frequencies)
    assert both == pytest.approx(combine(*parts), abs=1e-3)
    alone = response(render, filtered(low, voice__filter_routing=routing), frequencies)
    assert alone == pytest.approx(parts[0], abs=1e-3)


@pytest.mark.parametrize("routing", ["serial", "parallel"])
def test_stereo_sources_keep_their_sides(render, routing):
    patch = filtered({"type": "lowpass"}, {"type": "bandpass"}, voice__filter_routing=routing)
    centre, left = (render.stereo({**patch, "delia/pan": pan}, note(), 0.1, source=sine(1500, 0.1)) for pan in (0, -1))
    assert rms(centre) > 0.1 * LEVEL
    assert left == pytest.approx(centre * [np.sqrt(2), 0], abs=1e-5)


def test_a_new_note_does_not_inherit_the_last_ones_ringing(render):
    patch = filtered({"type": "bandpass", "cutoff": 100, "resonance": 1}, env__1__release=0)
    source = np.append(sine(100, 0.1), np.zeros(RATE // 5))
    audio = play(render, patch, source, score="0.1 /note/off 69\n0.12 /note/on 69 127\n")
    assert amplitude(span(audio, 0.06, 0.1), 100) > 0.3 and amplitude(span(audio, 0.13, 0.2), 100) < 1e-3


@pytest.mark.parametrize("kind", TYPES)
def test_fast_sweep_does_not_click(render, kind):
    patch = filtered({"type": kind, "cutoff": 600, "resonance": 0.2}, lfo__1__rate=20, lfo__2__rate=13,
                     **slots(("lfo/1", "filter/1/cutoff", 0.3), ("lfo/2", "filter/1/resonance", 0.2)))
    audio = span(play(render, patch, sine(200, 0.5, 0.5)), 0.1)
    assert rms(audio) > 0.05 and click(audio) < 0.003


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize("slope", [12, 24])
def test_jumping_across_the_whole_range_at_full_resonance_is_stable(render, kind, slope):
    patch = filtered({"type": kind, "slope": slope, "cutoff": 600, "resonance": 1, "keytrack": 1},
                     lfo__1__rate=100, lfo__1__wave="square", **slots(("lfo/1", "filter/1/cutoff", 1)))
    noise = np.append(np.random.default_rng(1).uniform(-0.05, 0.05, RATE // 2), np.zeros(RATE // 2))
    audio = play(render, patch, noise, key=80)
    assert 0 < np.abs(audio).max() < 1.5
    assert rms(span(audio, 0.9)) < 0.01 * rms(span(audio, 0, 0.5))
