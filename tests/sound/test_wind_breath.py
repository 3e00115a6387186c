"""The wind's noise and band-pass, the paper's envelope and sequencer, and the whole source at its limits."""
import numpy as np
import pytest
from scipy.signal import welch

from measure import RATE, amplitude, analytic, db, density, hertz, rms, span
from program import note, slots
from wind_model import BANKS, UNIT, band_pass, wind

SLOPES = {"white": 0, "pink": -3.01, "brown": -6.02}
EVERYTHING = {f"{bank}/level": 1 for bank in BANKS} | {"noise/level": 1, "noise/color": "pink"}


def noise(color, **more):
    return wind(None, {"noise/level": 1, "noise/color": color, "level": 0.02, **more})


def chord(count):
    return "".join(note(40 + index) for index in range(count))


@pytest.mark.parametrize("color", SLOPES)
@pytest.mark.parametrize("rate", [44100, 192000])
def test_noise_has_its_slope_and_one_density_at_1_khz_at_every_rate(render, color, rate):
    audio = span(render(noise(color, level=0.01), chord(4), 4, rate=rate), 0.1, rate=rate)
    frequencies, power = welch(audio, rate, nperseg=rate // 8)
    frequencies, power = frequencies[1:-1], power[1:-1] / band_pass(frequencies[1:-1], rate=rate) ** 2
    # Four voices of noise, uniform within ±1.5 · level at 48 kHz.
    white = 10 * np.log10(4 * (1.5 * 0.01) ** 2 / 3 / 24000)
    errors = power / 10 ** ((white + SLOPES[color] * np.log2(frequencies / 1000)) / 10)
    for low in 100 * 2 ** np.arange(7.0):
        assert abs(10 * np.log10(errors[(frequencies >= low) & (frequencies < 2 * low)].mean())) < 1, low


def test_noise_level_is_a_linear_gain(render):
    full, part = (render(noise("pink", **{"noise/level": level}), seconds=0.2) for level in (1, 0.25))
    assert rms(full) > 0.001 and np.allclose(part, 0.25 * full, atol=1e-6)


def test_each_voice_has_its_own_noise_and_the_seed_decides_it(render):
    one, again, other = (render(noise("white"), seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(one, again)
    assert abs(np.corrcoef(one, other)[0, 1]) < 0.03
    assert db(rms(render(noise("white"), chord(16))) / rms(one)) == pytest.approx(12, abs=0.3)


def test_noise_passes_the_band_pass(render):
    wide, narrow = (span(render(noise("white", **{"filter/bandwidth": octaves})), 0.1) for octaves in (10, 0.5))
    for centre in (250, 1000, 4000):
        band = 0.97 * centre, 1.03 * centre
        expected = db(band_pass(centre, 1000, 0.5) / band_pass(centre))
        assert density(narrow, *band) - density(wide, *band) == pytest.approx(expected, abs=0.5)


def gain_at(render, tone, rate=RATE, **filter_values):
    more = {f"filter/{name}": value for name, value in filter_values.items()}
    audio = render(wind("sine", more, taper=0), note(69 + 12 * np.log2(tone / 440)), 0.5, rate=rate)
    return db(amplitude(span(audio, 0.25, rate=rate), tone, rate) / UNIT)


@pytest.mark.parametrize("centre, octaves, rate", [(1000, 2, 48000), (300, 0.1, 192000), (4000, 1, 44100),
                                                   (500, 6, 96000)])
def test_the_band_pass_peaks_at_unity_and_is_as_wide_as_asked(render, centre, octaves, rate):
    gains = [gain_at(render, centre * 2 ** (side * octaves / 2), rate, frequency=centre, bandwidth=octaves)
             for side in (-1, 0, 1)]
    assert gains[:2] == pytest.approx([-3.01, 0], abs=0.02)
    assert gains[2] == pytest.approx(-3.01, abs=0.25)


@pytest.mark.parametrize("rate", [44100, 192000])
@pytest.mark.parametrize("centre, octaves", [(8000, 4), (16000, 1), (20000, 4)])
def test_a_high_band_passes_the_same_low_notes_at_every_rate(render, rate, centre, octaves):
    expected = db(band_pass(1000, centre, octaves, 1e9))
    assert gain_at(render, 1000, rate, frequency=centre, bandwidth=octaves) == pytest.approx(expected, abs=2)


@pytest.mark.parametrize("values, centre, gain", [({"smooth": 4}, 2000, 1), ({"smooth": 0.5}, 250, 1),
                                                  ({"gain": 3}, 500, 3)])
def test_smooth_moves_the_centre_and_gain_scales_the_peak(render, values, centre, gain):
    assert gain_at(render, centre, frequency=500, bandwidth=0.2, **values) == pytest.approx(db(gain), abs=0.02)


@pytest.mark.parametrize("keytrack", [0.5, 1])
def test_keytrack_pivots_on_key_69(render, keytrack):
    frequency = 1760 / 4 ** keytrack
    assert gain_at(render, 1760, frequency=frequency, bandwidth=0.2, keytrack=keytrack) == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize("rate", [48000, 192000])
@pytest.mark.parametrize("smooth", [1, 3])
def test_the_centre_sweeps_up_in_the_first_10_ms(render, rate, smooth):
    # Far above its centre a band-pass's gain is proportional to the centre, so the envelope traces the sweep.
    more = {"filter/frequency": 150, "filter/bandwidth": 1, "filter/smooth": smooth}
    audio = render({**wind("sine", more, taper=0), "env/1/attack": 0}, note(117), 0.05, rate=rate)
    audio = audio[np.argmax(np.abs(audio) > 1e-7):]
    sizes = [amplitude(span(audio, time - 0.0007, time + 0.0007, rate), 7040, rate)
             for time in (0.001, 0.003, 0.005, 0.008, 0.011, 0.03)]
    expected = [(10 * smooth) ** (share - 1) for share in (0.1, 0.3, 0.5, 0.8, 1, 1)]
    assert np.array(sizes) / sizes[-1] == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("held", [0.02, 2])
def test_the_five_point_envelope_runs_its_course_whatever_the_key_does(render, held):
    shape = {"mode": "timed", "start": 0.2, "attack": 0.1, "peak": 1, "decay": 0.15, "sustain": 0.4, "hold": 0.2,
             "hold_level": 0.7, "release": 0.25, "end": 0.1}
    patch = {**wind(taper=0), **{f"env/1/{name}": value for name, value in shape.items()}}
    audio = render(patch, f"0 /note/play 84 127 {held}\n", 0.9)
    points = np.interp(np.arange(len(audio)) / RATE, [0, 0.1, 0.25, 0.45, 0.7], [0.2, 1, 0.4, 0.7, 0.1])
    assert np.abs(span(np.abs(analytic(audio)) / UNIT - points, 0.015, 0.69)).max() < 0.02
    assert np.abs(span(audio, 0.75)).max() < 1e-4


def sequence(keys, interval):
    return {"seq/length": 5, "seq/interval": interval, **{f"seq/step/{n}/key": key for n, key in enumerate(keys, 1)}}


def test_five_steps_loop(render):
    keys = [60, 64, 67, 71, 74]
    audio = render({**wind(taper=0), **sequence(keys, 0.1), "env/1/release": 0.01}, "0 /seq/run 1\n", 1.2)
    for step in range(12):
        heard = span(audio, 0.1 * step + 0.01, 0.1 * step + 0.075)
        assert max(keys, key=lambda key: amplitude(heard, hertz(key))) == keys[step % 5]


def test_a_loop_whose_envelope_outlasts_its_steps_never_overloads(render):
    # 50 notes a second of 20 s each would need 1,000 voices.
    patch = {**wind(None, {**EVERYTHING, "level": 1}), **sequence([60, 64, 67, 71, 74], 0.02), "env/1/mode": "timed",
             "env/1/hold": 10, "env/1/release": 10}
    audio = render(patch, "0 /seq/run 1\n3 /seq/run 0\n3 /note/on 100 127\n", 3.2, voices=16)
    assert np.abs(audio).max() <= 1
    assert abs(db(rms(span(audio, 2, 3)) / rms(span(audio, 1, 2)))) < 1
    before, after = (amplitude(span(audio, start, start + 0.15), hertz(100)) for start in (2.85, 3.05))
    assert after > 3 * before


@pytest.mark.parametrize("rate", [44100, 96000, 192000])
def test_the_banks_sound_the_same_at_every_rate(render, rate):
    patch = wind("saw", {"sine/level": 0.5, "square/level": 0.7, "filter/frequency": 1500, "filter/bandwidth": 3})
    here, there = (span(render(patch, note(69), 0.3, rate=each), 0.1, rate=each) for each in (48000, rate))
    for frequency in range(440, 6000, 440):
        assert abs(db(amplitude(there, frequency, rate) / amplitude(here, frequency))) < 0.5


def test_is_the_same_at_every_buffer_size(render):
    patch = wind(None, {**EVERYTHING, "saw/vibrato_depth": 2})
    score = note(50) + "0.0137 /note/on 90 80\n0.05 /wind/square/taper 1\n"
    first, *others = (render(patch, score, 0.2, buffer=frames) for frames in (64, 17, 1024))
    assert rms(first) > 0.01 and all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize("rate", [44100, 192000])
@pytest.mark.parametrize("octave, frequency, smooth", [(-12, 20, 0.1), (4, 20000, 10), (0, 630, 1)])
@pytest.mark.parametrize("octaves", [0.1, 10])
def test_stays_bounded_at_the_ends_of_every_range(render, rate, octave, frequency, smooth, octaves):
    more = {**EVERYTHING, "level": 0.002, "octave": octave, "filter/frequency": frequency, "filter/smooth": smooth,
            "filter/bandwidth": octaves, "filter/gain": 4, "filter/keytrack": 1}
    more |= {f"{bank}/{name}": value for bank in BANKS
             for name, value in (("taper", 1), ("vibrato_depth", 10), ("vibrato_rate", 20))}
    targets = ("tune", "saw/taper", "square/level", "filter/frequency", "filter/bandwidth")
    patch = {**wind(None, more), "lfo/1/rate": 100, "lfo/1/wave": "random",
             **slots(*[("lfo/1", f"wind/{name}", 1) for name in targets])}
    # Three voices of fifteen waves and a noise, all at their peaks, would come to this.
    assert np.abs(render(patch, note(0) + note(60) + note(127), 0.4, rate=rate)).max() < 0.3
