"""Trains of pulsarets: pitch, stereo, overlap, masks, and playing them."""
import numpy as np
import pytest

from measure import RATE, amplitude, cents, click, db, hertz, pitch, rms, span, spectrum, undo_dc_block
from program import note, slots

LEVEL = 0.125


def train(number=1, **values):
    values.setdefault("level", LEVEL)
    return {"env/1/attack": 0} | {f"pulsar/{number}/{name}": value for name, value in values.items()}


def pattern(steps):
    return {"pattern_length": len(steps)} | {f"pattern/{n}": step == "1" for n, step in enumerate(steps, 1)}


def play(render, patch, score=note(), seconds=0.3, **flags):
    """Both channels at level 1, as they were before the master's DC block."""
    audio = render.stereo(patch, score, seconds, **flags)
    return [undo_dc_block(side, flags.get("rate", RATE)) / LEVEL for side in audio.T]


def hann_sine(x, cycles=1):
    return np.where((x > 0) & (x < 1), np.sin(2 * np.pi * cycles * x) * np.sin(np.pi * x) ** 2, 0)


def ideal(frames, onsets, length, shape=hann_sine):
    return sum(shape((np.arange(frames) - onset) / length) for onset in onsets)


def gains(audio, count):
    """Of each default pulsaret in a train at key 69."""
    shapes = [ideal(len(audio), [n * RATE / 440], RATE / 800) for n in range(count)]
    return np.array([audio @ shape / (shape @ shape) for shape in shapes])


@pytest.mark.parametrize("rate", (44100, 96000))
def test_onsets_fall_between_samples_from_the_note_on(render, rate):
    left, _ = play(render, train(), "0.01 /note/on 70 127\n", 0.1, rate=rate)
    expected = ideal(len(left), 0.01 * rate + np.arange(50) * rate / hertz(70), rate / 800)
    assert np.abs(left - expected)[round(0.012 * rate):].max() < 0.002
    assert rms(span(left, 0.01, 0.012, rate)) > 0.5 * rms(span(expected, 0.01, 0.012, rate))


@pytest.mark.parametrize("key, values, expected", [
    (36, {}, hertz(36)), (127, {}, hertz(127)), (60, {"octave": 1, "tune": 7, "fine": 30}, hertz(79.3)),
    (93, {"keytrack": 0}, 440), (93, {"keytrack": 0.5}, 880)])
def test_pitch(render, key, values, expected):
    left, _ = play(render, train(formant=1.3 * expected, **values), note(key), 0.5)
    assert abs(cents(pitch(left, low=0.7 * expected, high=1.4 * expected), expected)) < 0.2


def test_a_quarter_of_a_hertz(render):
    left, _ = play(render, train(octave=-11, tune=2), seconds=8.5)
    expected = ideal(len(left), np.arange(3) * RATE / hertz(71 - 132), RATE / 800)
    assert np.abs(left - expected)[64:].max() < 0.05


@pytest.mark.parametrize("key", (33, 45, 57))
def test_the_formant_stays_put_while_the_pitch_moves(render, key):
    frequencies, sizes = spectrum(play(render, train(formant=500, cycles=4), note(key), 0.5)[0])
    assert np.average(frequencies, weights=sizes ** 2) == pytest.approx(2000, rel=0.01)


@pytest.mark.parametrize("width, far", [(0, 1), (0.25, 0.5), (0.5, 0), (1, -1)])
@pytest.mark.parametrize("envelope", ("hann", "gauss"))
def test_width(render, width, far, envelope):
    left, right = (gains(side, 10)[2:] for side in play(render, train(width=width, envelope=envelope)))
    assert left / left[0] == pytest.approx([1, far] * 4, abs=0.005)
    assert right / left[0] == pytest.approx([far, 1] * 4, abs=0.005)


def test_pan(render):
    left, right = play(render, train(pan=0.5))
    assert [gains(left, 3)[2], gains(right, 3)[2]] == pytest.approx(
        np.sqrt(2) * np.array([np.cos(3 * np.pi / 8), np.sin(3 * np.pi / 8)]), abs=0.002)


@pytest.mark.parametrize("phase", (90, 180, 360))
def test_phase_delays_every_second_pulsaret(render, phase):
    left, _ = play(render, train(phase=phase), seconds=0.1)
    expected = ideal(len(left), [(n + n % 2 * phase / 360) * RATE / 440 for n in range(50)], RATE / 800)
    assert np.abs(left - expected)[64:].max() < 0.002


def test_phase_360_is_an_octave_down(render):
    shifted, lower = (span(play(render, patch)[0], 0.01) for patch in (train(phase=360), train(octave=-1)))
    assert np.abs(shifted - 2 * lower).max() < 0.004


@pytest.mark.parametrize("limit, periods", [(0, 1), (2, 3), (8, 9), (16, 11)])
def test_the_overlap_limit_shrinks_the_pulsaret(render, limit, periods):
    left, _ = play(render, train(formant=40, cycles=10, overlap_limit=limit), seconds=0.1)
    expected = ideal(len(left), np.arange(50) * RATE / 440, periods * RATE / 440, lambda x: hann_sine(x, 10))
    assert np.abs(left - expected)[64:].max() < 0.005


@pytest.mark.parametrize("limit, fade", [(0, 0.1), (0, 1), (1, 0.5)])
def test_cut_ends_the_pulsaret_with_a_fade(render, limit, fade):
    left, _ = play(render, train(formant=100, cycles=3, overflow="cut", overlap_limit=limit, fade=fade), seconds=0.1)

    def cut(periods):
        return hann_sine(periods * 100 / 440, 3) * np.sin(np.pi / 2 * np.clip((limit + 1 - periods) / fade, 0, 1)) ** 2

    expected = ideal(len(left), np.arange(50) * RATE / 440, RATE / 440, cut)
    mean = expected[-2400:].mean()  # of 22 periods; the train subtracts it
    assert np.abs(left - (expected - mean))[480:].max() < 0.002


def test_cut_leaves_a_pulsaret_that_fits_alone(render):
    cutting = train(overflow="cut", overlap_limit=0, fade=1)
    assert np.array_equal(render(cutting, seconds=0.1), render(train(), seconds=0.1))


MASKS = [({"burst": 3, "rest": 2}, "11100" * 4), (pattern("10111001"), "10111001" * 2), (pattern("011"), "011" * 6),
         ({"burst": 1, "rest": 1} | pattern("110"), "100010" * 3), ({"probability": 0}, "0" * 10)]


@pytest.mark.parametrize("values, steps", MASKS)
def test_masks_count_from_the_first_pulsaret(render, values, steps):
    expected = np.array([int(step) for step in steps])
    assert gains(play(render, train(**values))[0], len(steps)).round() == pytest.approx(expected)
    left, right = play(render, train(channel_mask=True, **values))
    assert gains(left, len(steps)).round() == pytest.approx(expected)
    assert gains(right, len(steps)).round() == pytest.approx(1 - expected)


def test_a_reused_voice_starts_its_masks_afresh(render):
    patch = train(burst=2, rest=5, **pattern("11011")) | {"env/1/release": 0.01}
    left, _ = play(render, patch, "0 /note/play 69 127 0.031\n0.2 /note/on 69 127\n", voices=1)
    assert np.abs(span(left, 0.2, 0.23) - span(left, 0, 0.03)).max() < 0.002


def test_probability_is_seeded_and_independent(render):
    def sounded(**flags):
        left, _ = play(render, train(probability=0.3, tune=12 * np.log2(480 / 440)), seconds=2.01, **flags)
        return np.abs(left[:96000].reshape(-1, 100)).max(axis=1) > 0.3

    steps = sounded()
    assert steps.mean() == pytest.approx(0.3, abs=0.05)
    assert abs(np.corrcoef(steps[1:], steps[:-1])[0, 1]) < 0.1
    assert np.array_equal(steps, sounded(buffer=37))
    assert not np.array_equal(steps, sounded(seed=7))


def test_pattern_1110_adds_lines_at_a_quarter_of_the_pitch(render):
    plain, masked = (span(play(render, patch)[0], 0.05) for patch in (train(), train(**pattern("1110"))))
    for line in (110, 550, 660, 770):
        assert db(amplitude(masked, line) / amplitude(masked, 880)) > -30
        assert db(amplitude(plain, line) / amplitude(plain, 880)) < -80


def test_four_trains_in_rotation(render):
    """Figure 12 of the paper."""
    waves = ("sine", "saw", "square", "triangle")
    patch = {}
    for index, wave in enumerate(waves):
        patch |= train(index + 1, wave=wave, envelope="rect", hybrid=0, **pattern(f"{8 >> index:04b}"))
    left, _ = play(render, patch, note(45))
    turns = np.arange(len(left)) * 110 / RATE
    sine = np.sin(2 * np.pi * turns)
    shapes = [sine, 2 * ((turns + 0.5) % 1) - 1, np.sign(sine), np.arcsin(sine) * 2 / np.pi]
    expected = np.choose(turns.astype(int) % 4, shapes)
    away_from_edges = np.abs((turns + 0.25) % 0.5 - 0.25) > 0.025
    assert np.abs(left - expected)[away_from_edges].max() < 0.005


@pytest.mark.parametrize("values", [{}, {"wave": "db2", "width": 0.7, "burst": 3, "rest": 1}])
def test_voices_and_sources_add_without_touching_each_other(render, values):
    patch = train(level=0.01, **values) | {"wind/level": 0.001}
    notes = [f"{key / 5000} /note/play {key} 127 {key / 1500}\n" for key in range(40, 112, 4)]
    parts = sum(render.stereo(patch, "".join(notes[start::3]), 0.25) for start in range(3))
    assert np.abs(render.stereo(patch, "".join(notes), 0.25) - parts).max() < 1e-5


def test_level_acts_within_a_pulsaret(render):
    patch = train(octave=-8, formant=2, cycles=16)
    steady, faded = (play(render, patch, score, 0.5)[0] for score in (note(), note() + "0.2 /pulsar/1/level 0\n"))
    assert np.abs(span(faded, 0.23)).max() < 0.001 < rms(span(steady, 0.23))
    assert click(faded) < 0.002


@pytest.mark.parametrize("target, amount", [("formant", 0.1), ("hybrid", 1), ("phase", 1), ("width", 1), ("tune", 0.1),
                                            ("level", 0.1), ("pan", 1), ("probability", 1), ("overlap_limit", 1),
                                            ("cycles", 0.05)])
def test_sweeps_do_not_click(render, target, amount):
    patch = train(1, formant=60) | train(2, formant=70, envelope="sine") | {"lfo/1/rate": 7}
    patch |= slots(*(("lfo/1", f"pulsar/{number}/{target}", amount) for number in (1, 2)))
    assert click(span(play(render, patch, note(45), 0.5)[0], 0.01)) < 0.003


def test_changing_the_wave_lets_sounding_pulsarets_finish(render):
    left, _ = play(render, train(formant=30), note(45) + "0.1 /pulsar/1/wave pulse\n0.15 /pulsar/1/envelope hann2\n")
    assert click(span(left, 0.01)) < 0.001
    assert rms(span(left - play(render, train(formant=30), note(45))[0], 0.2)) > 0.05


@pytest.mark.parametrize("wave", ("sine", "saw"))
def test_the_deepest_overlap_at_the_top_pitch_loses_no_pulsaret(render, wave):
    patch = train(level=0.002, keytrack=0, octave=4, tune=10, formant=hertz(127) / 17, cycles=16, overlap_limit=16,
                  phase=300, wave=wave)
    chord = "".join(note(key) for key in range(60, 76))
    assert np.abs(render(patch, chord, 0.05) - 16 * render(patch, note(), 0.05)).max() < 1e-4


@pytest.mark.parametrize("seed", range(6))
def test_extreme_settings_stay_finite(render, seed):
    extremes = {"formant": (1, 20000), "hybrid": (0, 1), "cycles": (1, 16), "harmonics": (1, 32), "phase": (0, 360),
                "octave": (-12, 0, 4), "overlap_limit": (0, 16), "overflow": ("scale", "cut"), "fade": (0, 1),
                "width": (0, 1), "wave": ("sine", "pulse", "square", "bior3.5", "cosmic"),
                "envelope": ("rect", "hann", "gauss", "exp_attack")}
    random = np.random.default_rng(seed)
    patch = {"lfo/1/rate": 40, "lfo/1/wave": "random"}
    patch |= slots(("lfo/1", "pulsar/1/formant", 1), ("lfo/1", "pulsar/2/tune", 1), ("lfo/1", "pulsar/3/octave", 1))
    for number in range(1, 5):
        values = {name: ends[random.integers(len(ends))] for name, ends in extremes.items()}
        patch |= train(number, level=0.001, **values)
    audio = render.stereo(patch, note(0) + note(69) + note(127), 0.2, rate=(44100, 192000)[seed % 2])
    assert 0 < np.abs(audio).max() < 0.5


@pytest.mark.parametrize("values", [{}, {"wave": "saw", "envelope": "exp_decay"}, {"fm/amount": 0.3}], ids=str)
def test_a_route_that_adds_nothing_leaves_the_sound_as_it_is(render, values):
    """A train whose level may move plays its pulsarets tick by tick, and any other renders the short ones whole."""
    patch = train(formant=130, phase=200, **values) | train(2, formant=2500, **values) | {"env/1/release": 0.001}
    routed = slots(*(("wheel", f"pulsar/{number}/level", 0.5) for number in (1, 2)))
    score = "".join(f"{n * 0.013} /note/play {40 + 5 * n} 127 0.03\n" for n in range(12)) + "0.08 /pulsar/2/width 0.7\n"
    whole, ticked = (render.stereo(patch | more, score, 0.25, voices=3) for more in ({}, routed))
    assert np.abs(whole - ticked).max() < 1e-4 and rms(whole[:, 0] - whole[:, 1]) > 0.005


def test_a_train_sounds_the_same_while_another_part_fills_the_cache_of_shapes(render):
    busy = train(wave="pulse", formant=100, **{"jitter/formant": 1}) | {"lfo/1/wave": "random", "lfo/1/rate": 40}
    busy |= slots(("lfo/1", "pulsar/1/harmonics", 1)) | {"setup/enabled": 1, "voice/level": 0}
    score = "".join(f"0 /part/2/{name} {value}\n" for name, value in busy.items()) + "0 /part/2/note/on 84 127\n"
    patch = train(wave="db5", formant=50)
    assert np.array_equal(render(patch, note(50) + score, 0.5), render(patch, note(50), 0.5))
