"""What a pulsar must not add to its sound: buzz in a glide, aliases, jumps between tables, and a thump."""
import numpy as np
import pytest
from scipy import signal

from measure import RATE, between_harmonics, db, hertz, span, spectrum
from program import note

WAVES = ("sine", "pulse", "saw", "square", "triangle", "db2", "db5", "bior3.5", "cosmic")
ENVELOPES = ("rect", "hann", "hann2", "gauss", "sine", "linear_attack", "linear_decay", "exp_attack", "exp_decay")


def train(**values):
    return {f"pulsar/1/{name.replace('__', '/')}": value for name, value in ({"level": 0.25} | values).items()}


def peak_in(audio, cutoff, kind, order, start=0):
    """In decibels of the whole peak."""
    part = signal.sosfilt(signal.butter(order, cutoff, kind, fs=RATE, output="sos"), audio)
    return db(np.abs(part[start:]).max() / np.abs(audio).max())


@pytest.mark.parametrize("values", [
    {"envelope": "rect", "hybrid": 0}, {"envelope": "rect", "hybrid": 0, "cycles": 2},
    {"envelope": "rect", "formant": 1, "overlap_limit": 0}])
@pytest.mark.parametrize("moves", [
    "0.1 /note/on 33 127\n0.25 /note/on 45 127\n", "0.1 /bend -1\n0.2 /bend 1\n", "0.1 /pulsar/1/tune -12\n"])
def test_pulsarets_a_period_long_stay_joined_while_the_pitch_moves(render, values, moves):
    audio = render(train(**values) | {"voice/mode": "legato", "voice/glide": 0.08}, note(45) + moves, 0.4)
    assert peak_in(audio, 1500, "high", 8, 2400) < -60


def test_hann_sines_follow_the_pitch_too(render):
    """At hybrid 0 they add up to sin θ · sin²(θ/2), which is the first harmonic less half of the second."""
    glide = {"voice/mode": "legato", "voice/glide": 0.05}
    score = note(33) + "0.1 /note/on 57 127\n"
    hann, first, second = (render(train(hybrid=0, **values) | glide, score, 0.2)
                           for values in ({}, {"envelope": "rect"}, {"envelope": "rect", "cycles": 2}))
    assert hann == pytest.approx(first / 2 - second / 4, abs=1e-3)


@pytest.mark.parametrize("wave", WAVES)
def test_no_wave_aliases_under_any_envelope(render, wave):
    settings = [(envelope, formant, cycles) for envelope in ENVELOPES
                for formant, cycles in ((240, 9), (700, 1), (3000, 1), (1900, 3), (12000, 1))]
    score = "".join(f"{n / 4} /pulsar/1/envelope {envelope}\n{n / 4} /pulsar/1/formant {formant}\n"
                    f"{n / 4} /pulsar/1/cycles {cycles}\n" for n, (envelope, formant, cycles) in enumerate(settings))
    audio = render(train(wave=wave, harmonics=24, level=0.1), note(84) + score, len(settings) / 4)
    aliasing = {}
    for n, setting in enumerate(settings):
        frequencies, sizes = spectrum(span(audio, n / 4 + 0.05, (n + 1) / 4 - 0.01), beta=14)
        between = np.abs(frequencies - np.round(frequencies / hertz(84)) * hertz(84)) > 40
        aliasing[setting] = db(np.linalg.norm(sizes[between & (frequencies < 16000)]) / np.linalg.norm(sizes))
    assert {setting: size for setting, size in aliasing.items() if size > -60} == {}


@pytest.mark.parametrize("wave, envelope, low, high", [
    ("saw", "rect", 2000, 4200), ("pulse", "exp_decay", 2500, 5000), ("square", "hann", 200, 420),
    ("sine", "hann", 3000, 6000)])
def test_the_treble_does_not_jump_in_a_formant_sweep(render, wave, envelope, low, high):
    """Each pulsaret is a little shorter than the last. Its power above 14 kHz must move as smoothly."""
    patch = train(wave=wave, envelope=envelope, formant=low, keytrack=0, tune=12 * np.log2(100 / 440)) | {
        "env/2/attack": 3, "mod/1/source": "env/2", "mod/1/target": "pulsar/1/formant",
        "mod/1/amount": np.log(high / low) / np.log(20000)}
    pulsarets = render(patch, note(), 3)[480 * 20 - 100:-100].reshape(-1, 480)
    power = np.abs(np.fft.rfft(np.diff(pulsarets, axis=1), 480))**2
    treble = np.sqrt(power[:, 140:200].sum(axis=1))
    assert np.abs(np.diff(treble, 2)).max() < 0.01 * treble.max()


@pytest.mark.parametrize("values", [
    {"envelope": "exp_decay", "hybrid": 0}, {"envelope": "linear_attack", "wave": "square", "formant": 700},
    {"wave": "pulse", "harmonics": 1, "formant": 1000}, {"wave": "cosmic", "envelope": "exp_attack", "hybrid": 0},
    {"envelope": "exp_decay", "wave": "saw", "hybrid": 0, "width": 0.3},
    {"envelope": "exp_decay", "hybrid": 0, "rest": 1},
    {"envelope": "exp_decay", "hybrid": 0, "pattern__2": False, "pattern_length": 2, "channel_mask": True},
    {"envelope": "rect", "formant": 260, "overflow": "cut", "overlap_limit": 0},
    {"envelope": "rect", "hybrid": 0, "fm__amount": 0.2, "fm__ratio": 0.5}], ids=str)
def test_a_lopsided_pulsaret_does_not_thump(render, values):
    for side in render.stereo(train(**values), "0.1 /note/play 72 127 0.3\n", 0.7).T:
        assert peak_in(side, 40, "low", 4) < -30


@pytest.mark.parametrize("wave, allowed", [("sine", -60), ("saw", -45), ("pulse", -45)])
@pytest.mark.parametrize("formant, ratio", [(300, 3), (1500, 1), (1500, 16)])
def test_fm_is_held_within_the_band(render, wave, allowed, formant, ratio):
    audio = render(train(wave=wave, formant=formant, fm__amount=1, fm__ratio=ratio), note(72), 1.1)
    assert between_harmonics(span(audio, 0.1), hertz(72)) < allowed
