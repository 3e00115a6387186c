"""Pulsarets and envelopes from files: what they are taken from, their band limit, and what can be done to them."""
import numpy as np
import pytest

from measure import RATE, click, db, hertz, rms, span, spectrum, undo_dc_block
from program import note, slots
from sound_files import put

LEVEL = 0.125
CYCLE = 2048
SLOW = {"octave": -5}  # 13.75 Hz, at which a pulsaret stands alone and keeps its mean


def sine(x):
    return np.sin(2 * np.pi * x)


def hann(x):
    return np.sin(np.pi * x)**2


def lumpy(x):
    return 0.6 * sine(x) + 0.3 * sine(3 * x + 0.1) + 0.1 * sine(8 * x)


def cycle(shape, frames=CYCLE):
    return shape(np.arange(frames) / frames)


def noise(frames, seed=0):
    return np.random.default_rng(seed).uniform(-1, 1, frames)


@pytest.fixture
def sound(render):
    """Saves samples, and returns their name."""
    def save(name, samples):
        put(render.folder / "data", name + ".wav", samples, subtype="FLOAT")
        return name
    return save


def train(**values):
    values = {"level": LEVEL} | values
    return {"env/1/attack": 0} | {f"pulsar/1/{name.replace('__', '/')}": value for name, value in values.items()}


def assert_lone_pulsaret(render, shape, length, allowed=0.002, **values):
    audio = undo_dc_block(render(train(formant=RATE / length, **SLOW, **values), note(), 0.14)) / LEVEL
    onset = RATE / 13.75
    frames = np.arange(int(onset) - 50, len(audio))
    x = (frames - onset) / length
    expected = np.where((x > 0) & (x < 1), shape(np.clip(x, 0, 1)), 0)
    assert rms(audio[frames] - expected) < allowed * rms(expected)


@pytest.mark.parametrize("frames, length, cycles", [(600, 50, 1), (37, 400, 3), (2048, 3000, 2), (4095, 700, 16)])
def test_a_single_cycle_of_any_size_is_the_wave(render, sound, frames, length, cycles):
    assert_lone_pulsaret(render, lambda x: lumpy(cycles * x) * hann(x), length, wave="sound", cycles=cycles,
                         sound=sound("one", cycle(lumpy, frames)), position=0.7)


@pytest.mark.parametrize("position", (0, 0.25, 0.6, 1))
def test_position_blends_the_cycles_of_a_wavetable(render, sound, position):
    table = sound("table", np.concatenate([cycle(lambda x: sine(n * x)) for n in range(1, 6)]))
    shares = np.maximum(1 - np.abs(4 * position - np.arange(5)), 0)
    assert_lone_pulsaret(render, lambda x: sum(share * sine(n * x) for n, share in enumerate(shares, 1)) * hann(x), 300,
                         wave="sound", sound=table, position=position)


@pytest.mark.parametrize("position, length", [(0, 2048), (0.3137, 2048), (0.3137, 200), (1, 900)])
def test_a_recording_gives_2048_frames_from_the_position(render, sound, position, length):
    def take(frame):
        return 0.5 * sine(frame / 97 + (frame / 4000)**2 / 4) + 0.4 * sine(frame / 711)
    start = round(position * (30000 - CYCLE))
    assert_lone_pulsaret(render, lambda x: take(start + CYCLE * x) * hann(x), length, wave="sound",
                         sound=sound("take", take(np.arange(30000))), position=position)


def test_an_envelope_comes_from_a_file_with_any_wave(render, sound):
    def twin(x):
        return sine(x)**2 * (1 - 0.5 * x)
    one = {"envelope": "sound", "envelope_sound": sound("twin", cycle(twin, 1000))}
    assert_lone_pulsaret(render, lambda x: sine(5 * x) * twin(x), 120, cycles=5, **one)
    assert_lone_pulsaret(render, lambda x: lumpy(x) * twin(x), 2000, wave="sound",
                         sound=sound("one", cycle(lumpy)), **one)
    tables = {"envelope_sound": sound("envelopes", np.concatenate([cycle(twin), cycle(hann)])),
              "sound": sound("waves", np.concatenate([cycle(sine), cycle(lumpy)]))}
    assert_lone_pulsaret(render, lambda x: (0.7 * sine(x) + 0.3 * lumpy(x)) * (0.7 * twin(x) + 0.3 * hann(x)), 500,
                         wave="sound", envelope="sound", position=0.3, **tables)


@pytest.mark.parametrize("values", [
    {"burst": 2, "rest": 1, "probability": 0.7, "width": 0.8, "phase": 100},
    {"channel_mask": True, "pattern__2": False, "formant": 30, "overlap_limit": 3},
    {"formant": 100, "overflow": "cut", "overlap_limit": 1, "fade": 0.5, "cycles": 2},
    {f"jitter__{name}": 0.6 for name in ("formant", "level", "pan", "time")},
    {"fm__amount": 0.4, "fm__ratio": 1.5, "cycles": 2, "formant": 300},
    {"hybrid": 0.2, "formant": 4000}], ids=lambda values: " ".join(values))
def test_a_sine_and_a_window_from_files_play_as_the_built_in_ones_do(render, sound, values):
    files = {"wave": "sound", "sound": sound("sine", cycle(sine, 500)),
             "envelope": "sound", "envelope_sound": sound("hann", cycle(hann, 700))}
    score = note(60) + note(79) + "0.1 /bend 1\n"
    built_in, loaded = (render.stereo(train(**values, **more), score, 0.2)[64:] for more in ({}, files))
    assert rms(loaded - built_in) < 0.005 * rms(built_in)


@pytest.mark.parametrize("wave, envelope", [
    ("saw", "rect"), ("table", "exp_decay"), ("take", "hann2"), ("take", "take"), (None, "saw")])
def test_no_file_aliases(render, sound, wave, envelope):
    files = {"saw": cycle(lambda x: 1 - 2 * x, 600), "table": noise(3 * CYCLE), "take": noise(9000)}
    values = {"wave": "sound", "sound": sound(wave, files[wave])} if wave else {"wave": "square"}
    values |= {"envelope": envelope} if envelope not in files else {
        "envelope": "sound", "envelope_sound": sound(envelope, files[envelope])}
    settings = [(key, formant, cycles) for key in (40, 96) for formant, cycles in
                ((15, 1), (130, 1), (310, 16), (1100, 1), (1600, 3), (5000, 1))]
    score = "".join(f"{n} /pulsar/1/formant {formant}\n{n} /pulsar/1/cycles {cycles}\n{n} /note/play {key} 127 0.9\n"
                    for n, (key, formant, cycles) in enumerate(settings))
    audio = render(train(position=0.3, level=0.03, **values) | {"env/1/release": 0.01}, score, len(settings))
    aliasing = {}
    for n, setting in enumerate(settings):
        frequencies, sizes = spectrum(span(audio, n + 0.3, n + 0.9), beta=14)
        pitch = hertz(setting[0])
        between = np.abs(frequencies - np.round(frequencies / pitch) * pitch) > 12
        aliasing[setting] = db(np.linalg.norm(sizes[between & (frequencies < 19000)]) / np.linalg.norm(sizes))
    assert {setting: size for setting, size in aliasing.items() if not size < -60} == {}


@pytest.mark.parametrize("formant", (47, 100, 130, 700, 1700))
def test_a_file_keeps_its_treble(render, sound, formant):
    """Its one high harmonic comes out near 15 kHz."""
    harmonic = round(15000 / formant)
    assert_lone_pulsaret(render, lambda x: sine(harmonic * x) * hann(x), RATE / formant, 0.03, wave="sound",
                         sound=sound("high", cycle(lambda x: sine(harmonic * x))))


@pytest.mark.parametrize("samples", [np.concatenate([cycle(lambda x: sine(n * x)) for n in (1, 3, 2)]),
                                     sine(np.arange(9000) / 1500)], ids=("wavetable", "recording"))
def test_a_moving_position_does_not_click(render, sound, samples):
    still = train(wave="sound", sound=sound("file", samples), formant=100, position=0.5)
    moving = render(still | {"lfo/1/rate": 3} | slots(("lfo/1", "pulsar/1/position", 0.5)), note(45), 0.5)
    assert click(span(moving, 0.01)) < 0.001
    assert rms(moving - render(still, note(45), 0.5)) > 0.3 * rms(moving)


def test_a_file_with_a_mean_does_not_thump(render, sound):
    audio = undo_dc_block(render(train(wave="sound", sound=sound("lump", cycle(hann)), formant=900), note(69), 0.1))
    assert abs(audio[1200:3600].mean()) < 0.01 * rms(audio)


def test_each_name_plays_its_own_file_and_a_missing_one_is_silent(render, sound):
    first, third = (sound(f"harmonic-{n}", cycle(lambda x: sine(n * x))) for n in (1, 3))
    score = note() + f"0.1 /pulsar/1/sound {third}\n0.2 /pulsar/1/sound nowhere\n0.3 /pulsar/1/sound {first}\n"
    audio = render(train(wave="sound", sound=first), score, 0.4)
    assert "nowhere" in render.result.stderr
    assert np.abs(span(audio, 0.23, 0.3)).max() < 0.001
    for start, cycles in ((0.03, 1), (0.13, 3), (0.33, 1)):
        expected = render(train(cycles=cycles), note(), 0.4)
        assert np.abs(span(audio - expected, start, start + 0.06)).max() < 0.001


@pytest.mark.parametrize("frames", (1, 3, 4097))
def test_any_file_stays_finite_over_the_whole_range(render, sound, frames):
    name = sound("odd", noise(frames))
    score = "".join(f"{n / 20} /pulsar/1/formant {formant}\n{n / 20} /pulsar/1/cycles {cycles}\n"
                    f"{n / 20} /pulsar/1/fm/amount {n % 2}\n{n / 20} /note/play {key} 127 0.04\n"
                    for n, (key, formant, cycles) in enumerate(
                        (k, f, c) for k in (0, 127) for c in (1, 16) for f in (1, 2900, 20000)))
    patch = train(wave="sound", envelope="sound", sound=name, envelope_sound=name, position=1, level=0.01,
                  overflow="cut")
    assert 1e-4 < np.abs(render(patch | {"env/1/release": 0.01}, score, 0.6)).max() < 0.5
