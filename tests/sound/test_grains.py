"""Grains against Jensen's equations, with a sound as the carrier."""
import numpy as np
import pytest
from scipy import signal

from measure import RATE, amplitude, analytic, cents, click, db, hertz, pitch, rms, span, spectrum
from program import note
from sound_files import PLAYER, put, tone

CLOUD = PLAYER | {"atomic/sound": "test", "atomic/scan": 0, "atomic/density": 300, "atomic/sigma": 0.02}
NOISE = np.random.default_rng(1).normal(0, 0.1, 2 * RATE)
STEPS = (400, 800, 1200, 1600)
STAIRS = np.concatenate([tone(frequency) for frequency in STEPS])


@pytest.fixture
def grains(render, tmp_path):
    def play(samples, values={}, score=note(60), seconds=1, file_rate=RATE, stereo=False, **options):
        put(tmp_path / "data", "test.wav", samples, file_rate, subtype="FLOAT")
        patch = CLOUD | {name if "/" in name else "atomic/" + name: value for name, value in values.items()}
        return (render.stereo if stereo else render)(patch, score, seconds, **options)
    return play


def share_near(audio, frequency, width, rate=RATE):
    frequencies, sizes = spectrum(audio, rate, beta=14)
    near = np.abs(frequencies - frequency) < width
    return np.sum(sizes[near]**2) / np.sum(sizes**2)


def loudest_step(audio):
    return max(STEPS, key=lambda frequency: share_near(audio, frequency, 150))


@pytest.mark.parametrize("key, file_rate, rate", [(60, 44100, 48000), (36, 48000, 48000), (61, 48000, 44100),
                                                  (84, 96000, 96000), (108, 48000, 48000)])
def test_key_60_plays_the_file_s_own_pitch_and_other_keys_transpose_it(grains, key, file_rate, rate):
    ratio = hertz(key) / hertz(60)
    # Scanning at the speed of the transposition keeps every grain in phase, so the sum is one sine.
    values = {"scan": min(ratio, 4), "sigma": 0.05}
    audio = grains(tone(500, 4, file_rate), values, note(key), 0.9, file_rate, rate=rate)
    assert cents(pitch(audio, rate), 500 * ratio) == pytest.approx(0, abs=0.5 if ratio <= 4 else 5)


def test_without_key_tracking_every_key_plays_the_file_s_own_pitch(grains):
    assert pitch(grains(tone(500, 2), {"scan": 1, "keytrack": 0}, note(91))) == pytest.approx(500, abs=0.1)


@pytest.mark.parametrize("key", [84, 83, 67, 61, 55, 36])
def test_transposing_is_clean(grains, key):
    """One tone stays in the band. Going up, the others would alias; going down, the tone would leave images."""
    ratio = hertz(key) / hertz(60)
    kept = 3701 if ratio > 1 else 15001
    lost = [frequency for frequency in (6500, 9100, 13300, 17000, 21000) if frequency * ratio > 25000]
    samples = sum(tone(frequency, 2, size=0.05) for frequency in (kept, *lost))
    audio = span(grains(samples, {"scatter": 0.5}, note(key)), 0.1)
    assert db(rms(audio) / rms(tone(kept, size=0.05))) == pytest.approx(0, abs=2)
    assert 10 * np.log10(1 - share_near(audio, kept * ratio, 200)) < -70


def test_a_bend_through_the_file_s_own_pitch_does_not_click(grains):
    score = note(60) + "".join(f"{0.1 + step / 200} /bend {np.sin(step / 8):.4f}\n" for step in range(160))
    audio = span(grains(tone(200, 2), {"scatter": 0.5, "voice/bend_range": 12}, score), 0.05)
    assert click(audio) < 0.002 * np.abs(audio).max()


@pytest.mark.parametrize("sigma, key", [(0.0005, 60), (0.004, 79), (0.004, 48)])
def test_a_lone_grain_is_the_sound_under_a_gaussian_at_its_amplitude(grains, sigma, key):
    values = {"density": 4, "sigma": sigma, "position": 0.5, "amp_mean": 0.8}
    envelope = np.abs(analytic(grains(tone(4000), values, note(key), 3)))
    peaks, _ = signal.find_peaks(envelope, 0.1, distance=round(sigma * RATE))
    lone = [peak for peak in peaks[1:-1] if np.sum(np.abs(peaks - peak) < 8 * sigma * RATE) == 1]
    offsets = np.arange(-round(3 * sigma * RATE), round(3 * sigma * RATE))
    errors = [np.abs(envelope[peak + offsets] - 0.2 * np.exp(-(offsets / sigma / RATE)**2)).max() for peak in lone]
    assert len(errors) >= 4 and np.median(errors) < 0.005


def test_density_amplitudes_and_width_are_drawn_as_for_atoms(grains):
    values = {"density": 60, "sigma": 0.0002, "position": 0.5, "amp_mean": 0.6, "amp_spread": 0.3,
              "distribution": "binary", "width": 1}
    left, right = (np.abs(analytic(side)) for side in grains(tone(8000), values, seconds=8, stereo=True).T)
    peaks, found = signal.find_peaks(np.hypot(left, right) / np.sqrt(2) / 0.25, 0.15, distance=20)
    assert len(peaks) == pytest.approx(480, abs=3.5 * np.sqrt(480))
    for size in (0.3, 0.9):
        assert np.mean(np.abs(found["peak_heights"] - size) < 0.02) == pytest.approx(0.5, abs=0.1)
    pans = np.arctan2(right[peaks], left[peaks]) * 4 / np.pi - 1
    assert np.quantile(pans, [0.1, 0.5, 0.9]) == pytest.approx([-0.8, 0, 0.8], abs=0.15)


def test_time_harmonicity_gives_noise_the_pitch_of_the_note(grains):
    def on_harmonics(harmonicity):
        values = {"density": 4000, "sigma": 0.0005, "position": 0.5, "time_harmonicity": harmonicity}
        audio = grains(signal.lfilter([0.3], [1, -0.9], NOISE), values, note(57))
        return sum(share_near(audio, 220 * harmonic, 5) for harmonic in range(1, 12))

    assert on_harmonics(0) < 0.15 and on_harmonics(32) > 0.8


@pytest.mark.parametrize("frequency", [2 * hertz(60), 640])
def test_time_harmonicity_keeps_the_level_whether_or_not_the_sound_is_in_tune_with_the_note(grains, frequency):
    values = {"density": 4000, "sigma": 0.01, "position": 0.5, "time_harmonicity": 8, "width": 0.5}
    audio = grains(tone(frequency, size=0.1), values, seconds=1.5)
    assert db(rms(audio) / rms(tone(frequency, size=0.1))) == pytest.approx(0, abs=2)
    assert np.abs(span(audio, 0, 0.02)).max() < 0.3


def test_position_chooses_the_place_and_scatter_strays_from_it(grains):
    positions = (0, 0.375, 0.625, 1)
    score = note(60) + "".join(f"{index / 2} /atomic/position {place}\n" for index, place in enumerate(positions))
    # Shorter grains give more independent draws.
    strays = "2 /atomic/position 0\n2 /atomic/scatter 0.2\n3 /atomic/scatter 1\n3 /atomic/sigma 0.003\n"
    audio = grains(STAIRS, {}, score + strays, 6)
    for index, frequency in enumerate(STEPS):
        assert share_near(span(audio, index / 2 + 0.2, index / 2 + 0.5), frequency, 100) > 0.999
    assert share_near(span(audio, 2.2, 3), 400, 100) > 0.999
    assert [share_near(span(audio, 3.2), each, 150) for each in STEPS] == pytest.approx([0.25] * 4, abs=0.08)


@pytest.mark.parametrize("scan, expected", [(2, [400, 800, 1200, 1600, 400]), (-2, [1600, 1200, 800, 400, 1600])])
def test_scan_moves_the_place_at_any_pitch_and_goes_round(grains, scan, expected):
    audio = grains(STAIRS, {"scan": scan, "sigma": 0.008, "octave": -1}, "0.5 /note/on 72 127\n", 1.75)
    assert [loudest_step(span(audio, 0.55 + index / 4, 0.7 + index / 4)) for index in range(5)] == expected


def test_in_real_time_on_key_60_the_grains_rebuild_the_sound_from_its_start(grains):
    noise = signal.sosfilt(signal.butter(8, 8000, fs=RATE, output="sos"), NOISE)
    audio = grains(noise, {"scan": 1, "density": 8000}, "0.01 /note/on 60 127\n", 0.52)
    delay = 16  # frames, half the resampler's kernel
    assert np.corrcoef(span(audio[delay:], 0.01, 0.51), span(noise, 0, 0.5))[0, 1] > 0.99


def test_a_single_cycle_repeats_without_a_seam(grains):
    audio = grains(tone(RATE / 100, 100 / RATE), {"scatter": 1})
    assert 10 * np.log10(1 - share_near(span(audio, 0.1), 480, 200)) < -70


@pytest.mark.parametrize("values", [{"density": 300, "scatter": 1}, {"density": 20000, "scatter": 1},
                                    {"density": 20000, "scan": 1}, {"density": 3000, "position": 0.5},
                                    {"density": 3000, "scatter": 1, "sigma_spread": 1, "width": 1}])
def test_overlapping_grains_are_as_loud_as_their_sound(grains, render, values):
    assert db(rms(grains(NOISE, values, seconds=0.5)) / rms(NOISE)) == pytest.approx(0, abs=2)
    assert render.result.stderr == ""


def test_voices_that_overflow_the_room_skip_grains_and_keep_their_level(grains, render):
    audio = grains(NOISE, {"density": 48000, "sigma": 0.1, "scatter": 1}, seconds=0.2)
    assert db(rms(audio) / rms(NOISE)) == pytest.approx(0, abs=2) and "skipped" in render.result.stderr


def test_the_input_is_heard_at_once_or_from_as_far_back_as_position_says(render):
    live = CLOUD | {"atomic/sound": "input", "atomic/sigma": 0.008}
    for position, start in ((0, 0), (1 / 3, 1)):
        audio = render(live | {"atomic/position": position}, f"{start} /note/on 60 127\n", start + 2, source=STAIRS)
        steps = [span(audio, start + index / 2 + 0.03, start + index / 2 + 0.48) for index in range(4)]
        assert all(share_near(step, frequency, 150) > 0.999 for step, frequency in zip(steps, STEPS))
    held = render(live | {"atomic/scan": -1}, "0.75 /note/on 60 127\n", 3, source=STAIRS)
    assert share_near(span(held, 1), 800, 150) > 0.999


@pytest.mark.parametrize("key", [36, 84])
def test_the_input_transposes_cleanly_past_the_end_of_its_history(render, key):
    audio = span(render(CLOUD | {"atomic/sound": "input"}, f"4 /note/on {key} 127\n", 6, source=tone(701, 6)), 4.1)
    assert 10 * np.log10(1 - share_near(audio, 701 * hertz(key) / hertz(60), 200)) < -70


def test_changing_the_sound_under_a_note_does_not_click(grains, tmp_path):
    put(tmp_path / "data", "other.wav", tone(250, 2))
    score = note(60) + '0.3013 /atomic/sound other\n0.6027 /atomic/sound ""\n0.9031 /atomic/sound test\n'
    audio = grains(tone(150, 2), {"scan": 1, "density": 4000}, score, 1.2)
    assert [amplitude(span(audio, start, start + 0.2), frequency) for start, frequency in (
        (0.1, 150), (0.35, 250), (0.65, 250), (0.95, 150))] == pytest.approx([0.25, 0.25, 0, 0.25], abs=0.03)
    assert click(span(audio, 0.05)) < 0.002


def test_each_zone_of_a_kit_has_its_own_sound(render, tmp_path):
    zones = []
    for key, frequency in ((36, 400), (38, 800)):
        put(tmp_path / "data", f"{key}.wav", tone(frequency))
        zones.append({"keys": [key, key], "key": 60, "patch": PLAYER | {"atomic/sound": str(key)}})
    audio = render({"zone": zones}, "0 /note/play 36 127 0.2\n0.3 /note/play 38 127 0.2\n", 0.5)
    assert [pitch(span(audio, start, start + 0.2)) for start in (0, 0.3)] == pytest.approx([400, 800], abs=1)


def test_a_render_is_the_same_at_any_buffer_size(grains):
    values = {"scatter": 0.3, "scan": 0.5, "width": 1, "sigma_spread": 0.5, "time_harmonicity": 3}
    score = note(55) + "0.1 /note/on 75 90\n0.2 /atomic/sound textures/bell\n"
    first, second = (grains(NOISE, values, score, 0.4, stereo=True, buffer=size) for size in (17, 1024))
    assert rms(span(first, 0.3)) > 0.01 and np.array_equal(first, second)
