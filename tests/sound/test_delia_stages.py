"""Each stage of Delia's oscillators, and their connections, measured with known signals at the input."""
import numpy as np
import pytest

from delia_support import LEVEL, curve, delia, f_even, f_odd, play, response, sine, two_pole, wire, with_dc
from measure import RATE, amplitude, between_harmonics, cents, click, db, hertz, pitch, rms, span
from program import note, slots

TABLE_INPUTS = [-1, -0.1, 0.1, 0.5, 1]


def quality(resonance):
    return 0.707 * 2 ** (9 * resonance)


@pytest.mark.parametrize("shape, amount, expected", [
    ("odd", 0.5, [-1, -0.5019, 0.5019, 0.9260, 1]),
    ("even", 0.5, [-0.5112, -0.1143, 0.1374, 0.6886, 1.0096]),
    ("even", 1, [-0.6781, -0.2792, 0.3939, 0.9204, 1.0022])])
def test_saturators_give_the_reference_values(render, shape, amount, expected):
    assert curve(render, delia(wire(shape=shape, saturation=amount)), TABLE_INPUTS) == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize("shape, equation", [("odd", f_odd), ("even", f_even)])
@pytest.mark.parametrize("amount", [0, 1e-5, 0.05, 0.3, 1])
def test_saturators_follow_their_equations(render, shape, equation, amount):
    inputs = np.outer(np.geomspace(0.003, 1.5, 12), [1, -1]).ravel()
    outputs = curve(render, delia(wire(shape=shape, saturation=amount)), inputs)
    assert outputs == pytest.approx(equation(inputs, amount), abs=4e-4)


def test_even_saturator_does_not_overflow(render):
    inputs = np.array([100.0, -100, 20, -20])
    assert curve(render, delia(wire(shape="even", saturation=1)), inputs) == pytest.approx(f_even(inputs, 1), abs=1e-3)


@pytest.mark.parametrize("shape, amount, size", [("odd", 0.6, 0.6), ("even", 1, 1.5)])
def test_oversampling_removes_aliases_and_keeps_the_tone(render, shape, amount, size):
    tones = [span(play(render, delia(wire(shape=shape, saturation=amount), delia__oversample=factor),
                       sine(2637, 1.3, size)), 0.3) for factor in (1, 2, 4)]
    aliases = [between_harmonics(tone, 2637) for tone in tones]
    assert aliases[0] > -50 and aliases[1] < aliases[0] - 15 and aliases[2] < aliases[1] - 15
    for frequency in (2637, 3 * 2637):
        assert np.ptp([db(amplitude(tone, frequency)) for tone in tones]) < 0.2


def test_oscillators_stay_in_step_when_only_one_saturates(render):
    def level(amount):
        patch = delia(wire(saturation=amount), wire(level=1), delia__oversample=4)
        return rms(play(render, patch, sine(3000, 0.1, 0.5)))

    assert level(0) == pytest.approx(level(1e-4), rel=1e-3)


@pytest.mark.parametrize("bits", [1, 2, 3, 5, 8, 24])
def test_quantiser_rounds_to_multiples_of_its_step(render, bits):
    inputs = np.random.default_rng(1).uniform(-1, 1, 20)
    step = 2.0 ** (1 - bits)
    assert curve(render, delia(wire(bits=bits)), inputs) == pytest.approx(np.round(inputs / step) * step, abs=2e-4)


@pytest.mark.parametrize("tuned, key", [(1, 45), (1, 81), (0.9, 69), (0.98, 57)])
def test_one_pole_cutoff_is_equation_1(render, tuned, key):
    cutoff = 20000 * (1 - tuned) + hertz(key) * tuned
    ratios = np.array([0.1, 1, 1.5])
    gains = response(render, delia(wire(tuned=tuned)), cutoff * ratios, key)
    assert db(gains) == pytest.approx(db(1 / (1 + 1j * ratios)), abs=0.25)


@pytest.mark.parametrize("rate", [44100, 192000])
def test_external_signal_enters_at_unity(render, rate):
    audio = play(render, delia(wire()), sine(500, 0.2, 0.5, rate), rate=rate)
    assert db(amplitude(audio, 500, rate) / 0.5) == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize("kind", ["lowpass", "bandpass", "highpass"])
@pytest.mark.parametrize("resonance", [0, 0.15, 0.7])
def test_filter_is_two_equal_stages_that_peak_at_unity(render, kind, resonance):
    frequencies = 880 * 2 ** np.linspace(-2, 2, 41)
    everywhere = np.geomspace(20, 23000, 50000)
    peak = np.abs(two_pole(kind, everywhere, 880, quality(resonance))).max()
    expected = (two_pole(kind, frequencies, 880, quality(resonance)) / peak) ** 2
    gains = response(render, delia(wire(filter=kind, resonance=resonance)), frequencies, key=81)
    assert np.abs(gains) == pytest.approx(np.abs(expected), rel=0.01, abs=2e-6)


@pytest.mark.parametrize("rate, key", [(48000, 69), (192000, 36)])
def test_narrowest_filter_is_in_tune_and_rings_as_long_as_its_q_says(render, rate, key):
    burst = np.append(sine(hertz(key), 0.05, rate=rate), np.zeros(round(1.2 * rate)))
    audio = play(render, delia(wire(filter="bandpass", resonance=1)), burst, key, rate=rate)
    assert abs(cents(pitch(span(audio, 0.1, rate=rate), rate), hertz(key))) < 0.3

    times = np.array([0.4, 1.1])
    sizes = [amplitude(span(audio, time - 0.05, time + 0.05, rate), hertz(key), rate) for time in times]
    ages = times - 0.027
    decay = np.pi * hertz(key) / quality(1)
    expected = ages * np.exp(-decay * ages)
    assert db(sizes[1] / sizes[0]) == pytest.approx(db(expected[1] / expected[0]), abs=0.3)


@pytest.mark.parametrize("values, semitones", [
    ({"delia/osc/1/tune": 7, "delia/osc/1/fine": -30}, 6.7),
    ({"delia/octave": 1, "delia/tune": -5, "delia/fine": 50}, 7.5),
    ({"delia/keytrack": 0.5}, 6)])
def test_pitch_controls_move_the_filter(render, values, semitones):
    impulse = np.zeros(RATE // 2)
    impulse[200] = 1
    audio = play(render, {**delia(wire(filter="bandpass", resonance=1)), **values}, impulse, key=57)
    assert abs(cents(pitch(audio), hertz(57 + semitones))) < 0.5


@pytest.mark.parametrize("rate", [44100, 96000])
def test_timed_hold_samples_at_its_period_from_note_on(render, rate):
    onset, period = 0.0131, 0.007
    ramp = np.linspace(0.2, 1, rate // 10)
    patch = delia(wire(resample="time", resample_time=period))
    audio = with_dc(render(patch, f"{onset} /note/on 69 127\n", 0.1, source=ramp, rate=rate), rate) / LEVEL
    jumps = np.flatnonzero(np.diff(audio) > 0.02)
    assert jumps - jumps[0] == pytest.approx(np.arange(13) * period * rate, abs=1.01)
    assert np.ptp(audio[jumps[3] + 2:jumps[4]]) < 1e-4


def test_shorter_period_does_not_wait_for_the_longer_one(render):
    patch = delia(wire(resample="time", resample_time=2))
    audio = play(render, patch, sine(100, 0.3), score="0.1 /delia/osc/1/resample_time 0.0005\n")
    assert rms(span(audio, 0, 0.1)) < 1e-3 and rms(span(audio, 0.15)) == pytest.approx(0.707, abs=0.02)


def test_note_clock_is_in_tune_between_samples(render):
    clock = hertz(100)
    audio = span(play(render, delia(wire(resample="note")), sine(300, 1.2, 0.5), key=100), 0.2)
    assert abs(cents(pitch(audio, low=clock, high=2 * clock - 400) - 300, clock)) < 0.05
    lines = [sign * 300 + multiple * clock for multiple in range(5) for sign in (-1, 1)][1:]
    wanted = sum(amplitude(audio, line) ** 2 / 2 for line in lines)
    assert amplitude(audio, clock - 300) == pytest.approx(0.5 * abs(np.sinc(1 - 300 / clock)), rel=0.02)
    assert wanted / rms(audio) ** 2 > 0.99
    # A hold that moved only on whole frames would fold its 17th image down to here, at −49 dB.
    assert db(amplitude(audio, RATE - 17 * clock + 300) / 0.5) < -65


def test_series_feeds_the_first_oscillator_to_the_second_at_any_level(render):
    inputs = np.array(TABLE_INPUTS)
    first, second = wire(saturation=0.5, level=0), wire(saturation=0.7, shape="even", level=1)
    assert curve(render, delia(first, second), inputs) == pytest.approx(f_even(f_odd(inputs, 0.5), 0.7), abs=5e-4)


@pytest.mark.parametrize("one, two, ring", [(0, 0, 1), (0.6, 0.3, 0.5), (0.4, 0, 0)])
def test_mixer_adds_both_and_their_product(render, one, two, ring):
    inputs = np.array(TABLE_INPUTS)
    shaped = f_odd(inputs, 0.5)
    patch = delia(wire(level=one), wire(level=two, saturation=0.5), delia__ring=ring)
    assert curve(render, patch, inputs) == pytest.approx(one * inputs + two * shaped + ring * inputs * shaped, abs=5e-4)


def test_mixer_removes_dc_before_the_envelope(render):
    patch = delia(wire(level=0), wire(), delia__ring=1, env__1__release=0.005)
    audio = play(render, patch, sine(1000, 0.6), score="0.5 /note/off 69\n")
    assert amplitude(span(audio, 0.3, 0.5), 2000) == pytest.approx(0.5, abs=0.01)
    assert np.abs(span(audio, 0.51)).max() < 0.005


def test_voice_input_takes_the_other_sources_before_pan_and_width(render):
    cloud = {"cloud/level": 1, "cloud/wave": "sine", "cloud/phase": "reset"}
    dry = render.stereo(delia(**cloud, delia__level=0), note(45), 0.3)
    scattered = {**cloud, "cloud/pan": -1, "cloud/width": 1, "delia/input": "voice"}
    through = render.stereo(delia(wire(), **scattered), note(45), 0.3, source=sine(3000, 0.3))
    assert np.array_equal(through[:, 0], through[:, 1])
    assert rms(through - dry) < 0.06 * rms(dry)
    assert not render.stereo(delia(wire(level=0), **scattered), note(45), 0.1).any()


def test_voice_input_is_each_voices_own(render):
    patch = delia(wire(saturation=1), cloud__level=1, cloud__phase="reset", delia__input="voice")
    low, high, both = (render(patch, score, 0.2) for score in (note(50), note(57), note(50) + note(57)))
    assert rms(low) > 0.1 and rms(both - low - high) < 1e-3


def test_audio_input_leaves_the_other_sources_alone(render):
    cloud = {"cloud/level": 1, "cloud/phase": "reset"}
    alone = render(delia(**cloud, delia__level=0), note(), 0.1)
    assert alone.any() and np.array_equal(render(delia(wire(), **cloud), note(), 0.1), alone)


@pytest.mark.parametrize("target, values", [
    ("osc/1/level", {"level": 0}), ("osc/2/level", {}), ("ring", {}), ("osc/1/tuned", {}),
    ("osc/1/saturation", {}), ("osc/1/saturation", {"shape": "even"}),
    ("osc/1/resonance", {"filter": "bandpass", "resonance": 0, "tune": 1}),
    ("osc/1/resonance", {"filter": "highpass", "resonance": 0}),
    ("osc/1/tune", {"filter": "lowpass", "resonance": 0.2})])
def test_sweeps_and_jumps_do_not_click(render, target, values):
    source = sine(110, 0.5, 0.05) * np.minimum(np.arange(RATE // 2) / 2400, 1)
    patch = delia(wire(**values), wire())
    plain = play(render, patch, source, key=45)
    swept = {**patch, **slots(("lfo/1", f"delia/{target}", 0.9)), "lfo/1/rate": 8}
    far = 24 if target.endswith("tune") else 1
    for audio in (play(render, swept, source, key=45),
                  play(render, patch, source, key=45, score=f"0.2 /delia/{target} {far}\n0.35 /delia/{target} 0\n")):
        assert rms(audio - plain) > 1e-4
        assert click(span(audio, 0.1)) < 0.01 * np.abs(audio).max()
