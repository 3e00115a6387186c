"""The cloud's shaper and filter, and the whole source at other rates and at its limits."""
import numpy as np
import pytest

from cloud_model import LEVEL, LINE, RATIOS, WAVES, cloud
from measure import amplitude, between_harmonics, click, db, hertz, rms, span, undo_dc_block
from program import note, slots


def cubic(total, drive):
    u = np.clip(0.2 * drive * total, -1, 1)
    return (u - u ** 3 / 3) / min(drive, 1)


def elliptic(frequency, cutoff, rate):
    """The prototype's gain in decibels, by the bilinear transform."""
    def gain(s):
        return np.prod([s - zero for zero in (7.65737j, -7.65737j)]) / np.prod(
            [s - pole for pole in (-0.82245, -0.40132 + 1.11858j, -0.40132 - 1.11858j)])

    return db(gain(1j * np.tan(np.pi * frequency / rate) / np.tan(np.pi * cutoff / rate)) / gain(0))


@pytest.mark.parametrize("drive", [0.3, 1, 10])
@pytest.mark.parametrize("moving", [False, True])
def test_the_shaper_is_the_clipped_cubic(render, drive, moving):
    # A macro at rest moves nothing, but each voice then has a drive of its own.
    routes = slots(("macro/1", "cloud/drive", 0.5)) if moving else {}
    clean, driven = (span(undo_dc_block(render(patch, note(45), 0.1)), 0.02) / LEVEL
                     for patch in (cloud(spread=0.5), {**cloud(spread=0.5, drive=drive), **routes}))
    assert np.abs(driven - cubic(clean / 0.2, drive)).max() < 0.003


@pytest.mark.parametrize("factor, floor", [(2, -55), (4, -70)])
def test_oversampling_keeps_the_harmonics_and_removes_their_aliases(render, factor, floor):
    plain, better = (span(render(cloud(drive=2, oversample=times), note(96), 2.2), 0.2) for times in (1, factor))
    for harmonic in (1, 3, 5):
        frequency = harmonic * hertz(96)
        assert abs(db(amplitude(better, frequency) / amplitude(plain, frequency))) < 0.1
    assert between_harmonics(better, hertz(96)) < floor < between_harmonics(plain, hertz(96))


def response(render, frequencies, fundamental, cutoff, rate=48000):
    key = 69 + 12 * np.log2(fundamental / 440)
    dry, wet = (span(render(cloud("saw", filter=on, cutoff=cutoff), note(key), 0.9, rate=rate), 0.4, rate=rate)
                for on in (False, True))
    return [db(amplitude(wet, frequency, rate) / amplitude(dry, frequency, rate)) for frequency in frequencies]


def test_the_filter_meets_its_reference_values(render):
    assert response(render, [1000, 2000, 4000], 250, 1000) == pytest.approx([-0.2, -15.8, -37.9], abs=0.06)


@pytest.mark.parametrize("rate, cutoff", [(44100, 1000), (48000, 100), (48000, 12000), (96000, 1000), (192000, 50)])
def test_the_filter_is_the_elliptic_prototype(render, rate, cutoff):
    fundamental = max(cutoff / 4, 25)
    frequencies = [n * fundamental for n in (1, 2, 3, 4, 5, 6, 8, 12, 16, 22, 52, 70) if n * fundamental < 19000]
    expected = [elliptic(frequency, cutoff, rate) for frequency in frequencies]
    assert response(render, frequencies, fundamental, cutoff, rate) == pytest.approx(expected, abs=0.2)


def test_the_stop_band_stays_60_db_down(render):
    assert max(response(render, range(6750, 20000, 750), 750, 1000)) < -59.9


def test_a_cutoff_jump_does_not_click(render):
    score = note(45) + "0.2 /cloud/cutoff 20000\n0.3 /cloud/cutoff 20\n0.4 /cloud/cutoff 20000\n"
    audio = render(cloud(spread=0.3, filter=True, cutoff=20), score, 0.5)
    assert rms(span(audio, 0.25, 0.3)) > 20 * rms(span(audio, 0.15, 0.2))
    assert click(span(audio, 0.1)) < 0.001


@pytest.mark.parametrize("wave", ["sine", "square", "random"])
def test_the_fastest_sweep_adds_no_energy(render, wave):
    patch = {**cloud("saw", spread=0.3, phase="random", cutoff=630), **slots(("lfo/1", "cloud/cutoff", 0.5)),
             "lfo/1/rate": 100, "lfo/1/wave": wave}
    dry, wet = (render({**patch, "cloud/filter": on}, note(57)) for on in (False, True))
    assert 0.3 * rms(dry) < rms(wet) < 1.1 * rms(dry)
    assert np.abs(wet).max() < 1.5 * np.abs(dry).max()


@pytest.mark.parametrize("name, there, back", [("filter", 1, 0), ("wave", "saw", "sine")])
def test_a_switch_in_mid_note_does_not_click(render, name, there, back):
    # So low that no saw wraps meanwhile.
    patch = cloud(spread=1, octave=-8, cutoff=20)
    audio, steady = (span(render(patch, note(57) + events, 0.25), 0.05)
                     for events in (f"0.1 /cloud/{name} {there}\n0.2 /cloud/{name} {back}\n", ""))
    assert np.abs(audio - steady).max() > 0.01
    assert np.abs(np.diff(audio)).max() < 0.003


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("rate", [44100, 96000, 192000])
def test_sounds_the_same_at_every_rate(render, wave, rate):
    patch = cloud(wave, spread=0.7, drive=1, filter=True, cutoff=3000, width=0.5, phase="random", oversample=2)
    here, there = (span(render(patch, note(81), 0.6, rate=each), 0.1, rate=each) for each in (48000, rate))
    assert abs(db(rms(there) / rms(here))) < 0.1
    for line in 880 * RATIOS ** 0.7:
        assert amplitude(there, line, rate) == pytest.approx(amplitude(here, line), abs=0.01 * LINE)


@pytest.mark.parametrize("wave", WAVES)
def test_is_the_same_at_every_buffer_size(render, wave):
    patch = cloud(wave, spread=0.1, lfo_amount=0.5, drive=2, filter=True, phase="random")
    score = note(50) + "0.0137 /note/on 90 80\n0.05 /cloud/width 1\n"
    first, *others = (render.stereo(patch, score, 0.2, buffer=frames) for frames in (64, 17, 1024))
    assert rms(first) > 0.01 and all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("rate", [44100, 192000])
@pytest.mark.parametrize("octave, tune, cutoff", [(-12, -48, 20), (4, 48, 20000), (0, 0, 20000)])
def test_stays_bounded_at_the_ends_of_every_range(render, wave, rate, octave, tune, cutoff):
    patch = {**cloud(wave, level=0.1, octave=octave, tune=tune, spread=1, lfo_amount=1, lfo_rate=20, drive=10, width=1,
                     oversample=4, filter=True, cutoff=cutoff, phase="random"),
             "lfo/1/rate": 100, "lfo/1/wave": "random",
             **slots(*[("lfo/1", f"cloud/{name}", 1) for name in ("tune", "spread", "drive", "cutoff", "width")])}
    # Three voices, each at most 1.8 · √2 before the filter's overshoot, and so under the limiter.
    assert np.abs(render.stereo(patch, note(0) + note(60) + note(127), 0.4, rate=rate)).max() < 0.7
