"""Jitter and FM, against their formulas. The trains are slow, so that each pulsaret can be measured alone."""
import numpy as np
import pytest
from scipy import stats

from measure import RATE, rms, undo_dc_block
from program import note

LEVEL = 0.25
PERIOD = 480
COUNT = 400


def play(render, seconds, score=note(), **values):
    values = {"level": LEVEL, "keytrack": 0, "tune": 12 * np.log2(RATE / PERIOD / 440)} | values
    patch = {"env/1/attack": 0} | {f"pulsar/1/{name.replace('__', '/')}": value for name, value in values.items()}
    return [undo_dc_block(side) / LEVEL for side in render.stereo(patch, score, seconds).T]


def pulsarets(render, **values):
    """Each side as a row for each period, without the first."""
    sides = play(render, (COUNT + 1) * PERIOD / RATE, formant=1000, **values)
    return [np.roll(side, 20).reshape(-1, PERIOD)[1:] for side in sides]


def energy(rows):
    return (rows**2).sum(axis=1)


def assert_uniform(values, low, high):
    margin = 0.01 * (high - low)
    assert low - margin < values.min() and values.max() < high + margin
    assert stats.kstest(values, "uniform", (low, high - low)).statistic < 0.09
    assert abs(np.corrcoef(values[1:], values[:-1])[0, 1]) < 0.15


@pytest.mark.parametrize("envelope", ("hann", "gauss"))
@pytest.mark.parametrize("amount", (0.3, 1))
def test_each_jitter_is_uniform_over_its_range(render, envelope, amount):
    def both(**values):
        return pulsarets(render, envelope=envelope, **values)

    def centres(rows):
        return rows**2 @ np.arange(PERIOD) / energy(rows)
    plain = both()[0]
    assert_uniform(np.log2(energy(plain) / energy(both(jitter__formant=amount)[0])), -amount, amount)
    assert_uniform(np.sqrt(energy(both(jitter__level=amount)[0]) / energy(plain)), 1 - amount, 1)
    assert_uniform((centres(both(jitter__time=0.8 * amount)[0]) - centres(plain)) / PERIOD, 0, 0.8 * amount)
    left, right = map(energy, both(jitter__pan=amount))
    assert left + right == pytest.approx(2 * energy(plain), rel=0.01)
    assert_uniform(np.arctan2(np.sqrt(right), np.sqrt(left)) * 4 / np.pi - 1, -amount, amount)


WAVES = {
    "sine": lambda turns: np.sin(2 * np.pi * turns),
    "triangle": lambda turns: 2 / np.pi * np.arcsin(np.sin(2 * np.pi * turns)),
    "pulse": lambda turns: np.mean([np.cos(2 * np.pi * n * (turns - 0.5)) for n in range(1, 7)], 0)}


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("amount, ratio, cycles", [(0.1, 1, 1), (1, 0.25, 4), (0.5, 2.7, 2)])
def test_fm_moves_the_phase_by_a_sine(render, wave, amount, ratio, cycles):
    length = 2400
    audio = play(render, 0.06, wave=wave, octave=-3, formant=RATE / length, cycles=cycles, fm__amount=amount,
                 fm__ratio=ratio)[0][:length]
    x = np.arange(length) / length
    expected = WAVES[wave](cycles * x + amount * np.sin(2 * np.pi * ratio * cycles * x)) * np.sin(np.pi * x)**2
    assert rms(audio - expected) < 0.02 * rms(expected)


@pytest.mark.parametrize("wave", ("sine", "pulse", "cosmic"))
def test_everything_at_once_stays_finite_over_the_whole_range(render, wave):
    score = "".join(f"{n / 20} /note/play {key} 127 0.08\n{n / 20} /pulsar/1/formant {formant}\n"
                    for n, (key, formant) in enumerate((k, f) for k in (0, 60, 127) for f in (1, 200, 20000)))
    extremes = {f"jitter__{name}": 1 for name in ("formant", "level", "pan", "time")}
    left, _ = play(render, 0.5, score, wave=wave, envelope="exp_decay", keytrack=1, tune=0, overflow="cut",
                   fm__amount=1, fm__ratio=16, **extremes)
    assert np.isfinite(left).all() and rms(left) > 1e-3
