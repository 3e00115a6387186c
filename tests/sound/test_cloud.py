"""The cloud's oscillators: pitch, the nine lines, the LFO, phases and width."""
import numpy as np
import pytest

from cloud_model import LINE, PANS, RATIOS, WAVES, cloud
from measure import (RATE, amplitude, between_harmonics, cents, click, db, frequency_track, hertz, pitch, rms, span,
                     spectrum, undo_dc_block)
from program import note, slots


@pytest.mark.parametrize("wave", WAVES)
@pytest.mark.parametrize("rate, key", [(44100, 108), (48000, 69), (96000, 36)])
def test_is_in_tune(render, wave, rate, key):
    audio = render(cloud(wave), note(key), rate=rate)
    assert abs(cents(pitch(audio, rate), hertz(key))) < 0.1


@pytest.mark.parametrize("values, key", [({"octave": -2}, 57), ({"tune": 7}, 88), ({"fine": -30}, 80.7),
                                         ({"keytrack": 0}, 69), ({"keytrack": 0.5, "octave": 1}, 87)])
def test_pitch_controls_add_up(render, values, key):
    assert abs(cents(pitch(render(cloud(**values), note(81), 0.5)), hertz(key))) < 0.05


def test_a_saw_slows_to_a_quarter_of_a_hertz(render):
    audio = render(cloud("saw", octave=-12), note(83), 7)
    steepness = -np.diff(audio)
    first, second = np.argmax(steepness[:4 * RATE]), 4 * RATE + np.argmax(steepness[4 * RATE:])
    assert abs(cents(RATE / (second - first), hertz(83) / 4096)) < 0.05
    assert first / RATE == pytest.approx(0.5 * 4096 / hertz(83), abs=0.001)


@pytest.mark.parametrize("spread", [0.3, 1])
def test_there_are_nine_equal_lines_and_nothing_else(render, spread):
    audio = span(render(cloud(spread=spread, phase="random"), note(81), 1.1), 0.1)
    lines = 880 * RATIOS ** spread
    for line in lines:
        assert abs(cents(pitch(audio, low=line - 8, high=line + 8), line)) < 0.05
        assert amplitude(audio, line) == pytest.approx(LINE, rel=0.005)
    frequencies, sizes = spectrum(audio)
    assert db(sizes[np.abs(frequencies[:, None] - lines).min(axis=1) > 10].max() / LINE) < -85


def test_each_of_the_nine_saws_has_every_harmonic_at_one_over_n(render):
    audio = span(render(cloud("saw", spread=0.7, phase="random"), note(81), 2.1), 0.1)
    for line in 880 * RATIOS ** 0.7:
        for harmonic in (1, 2, 3, 7):
            assert amplitude(audio, harmonic * line) == pytest.approx(LINE * 2 / (np.pi * harmonic), rel=0.02)


@pytest.mark.parametrize("key, amount, rate", [(57, 1, 2), (93, 1, 5), (81, 0.3, 20)])
def test_the_lfo_raises_the_frequency_to_a_power(render, key, amount, rate):
    audio = render(cloud(lfo_amount=amount, lfo_rate=rate), note(key), 1.4)
    law = hertz(key) ** (1 + 0.01 * amount * np.sin(2 * np.pi * rate * np.arange(len(audio)) / RATE))
    track = frequency_track(audio * np.kaiser(len(audio), 8))
    assert np.abs(span(cents(np.abs(track), law), 0.3, 1.1)).max() < 1.5


def test_the_lfo_acts_on_each_detuned_frequency(render):
    # A quarter of the way through the slowest cycle that is quick to render, the exponent stands at 1.01.
    audio = span(render(cloud(spread=1, lfo_amount=1, lfo_rate=0.1), note(81), 2.6), 2.4)
    for line in (880 * RATIOS) ** 1.01:
        assert abs(cents(pitch(audio, low=line - 25, high=line + 25), line)) < 0.3


@pytest.mark.parametrize("rate", [44100, 48000, 96000])
def test_a_clean_saw_at_key_96_does_not_alias(render, rate):
    audio = span(render(cloud("saw"), note(96), 2.3, rate=rate), 0.3, rate=rate)
    assert between_harmonics(audio, hertz(96), rate) < -85


@pytest.mark.parametrize("wave", WAVES)
def test_oscillators_above_nyquist_are_left_out(render, wave):
    audio = span(render(cloud(wave, spread=1, octave=4), note(81), 0.6), 0.1)
    frequencies, sizes = spectrum(audio)
    partials = np.outer(14080 * RATIOS, [1, 2, 3]).ravel()
    strays = (np.abs(frequencies[:, None] - partials).min(axis=1) > 20) & (frequencies > 20) & (frequencies < 16000)
    assert amplitude(audio, 7040) > 0.5 * LINE
    assert db(sizes[strays].max() / LINE) < -75


@pytest.mark.parametrize("wave", WAVES)
def test_reset_starts_every_note_alike_and_random_does_not(render, wave):
    def two_notes(phase):
        # The second starts part of the way through a tick.
        score = f"0 /note/play 57 127 0.1\n{24013 / RATE} /note/on 57 127\n"
        audio = render(cloud(wave, spread=0.2, phase=phase), score, 0.6)
        return rms(audio[:4000] - audio[24013:28013]) / rms(audio[:4000])

    assert two_notes("reset") < 0.005
    assert two_notes("random") > 0.5


@pytest.mark.parametrize("wave", WAVES)
def test_reset_starts_where_the_wave_rises_through_zero(render, wave):
    audio = undo_dc_block(render({**cloud(wave), "env/1/attack": 0}, note(45), 0.05))
    sound = audio[np.argmax(np.abs(audio) > 1e-4):][:200]
    assert abs(sound[0]) < 0.02 and sound[100] > 0.15


@pytest.mark.parametrize("wave, size", [("sine", LINE), ("saw", LINE * 2 / np.pi)])
@pytest.mark.parametrize("width", [0.5, 1])
def test_width_pans_each_line_at_constant_power(render, wave, size, width):
    audio = span(render.stereo(cloud(wave, spread=0.7, width=width), note(81), 1.1), 0.1)
    for line, pan in zip(880 * RATIOS ** 0.7, width * PANS):
        angle = (pan + 1) * np.pi / 4
        sides = [amplitude(audio[:, side], line) / size for side in (0, 1)]
        assert sides == pytest.approx(np.sqrt(2) * np.array([np.cos(angle), np.sin(angle)]), abs=0.01)


def test_pan_and_level_scale_the_whole_source(render):
    left, right = span(render.stereo(cloud(level=0.1, pan=1), seconds=0.3), 0.1).T
    assert rms(left) < 1e-6
    assert amplitude(right, 440) == pytest.approx(0.1 * 1.8 * np.sqrt(2), rel=0.002)


@pytest.mark.parametrize("name, value", [("spread", 1), ("width", 1), ("lfo_amount", 1), ("lfo_rate", 20),
                                         ("drive", 1), ("level", 0), ("pan", -1), ("tune", 12)])
def test_a_change_in_mid_note_does_not_click(render, name, value):
    patch = cloud(spread=0.3, lfo_amount=0.2, phase="random", oversample=2, filter=True, cutoff=10000)
    score = note(45) + f"0.2 /cloud/{name} {value}\n0.4 /cloud/{name} {patch.get(f'cloud/{name}', 0)}\n"
    audio, steady = (span(render.stereo(patch, events, 0.6), 0.1) for events in (score, note(45)))
    assert rms(audio - steady) > 0.001
    assert max(click(audio[:, 0]), click(audio[:, 1])) < 0.001


def test_saws_widen_in_mid_note_without_a_click(render):
    # So low that no saw wraps meanwhile, which leaves any step to be seen.
    patch = cloud("saw", spread=1, octave=-8, filter=True, cutoff=10000)
    audio = span(render.stereo(patch, note(57) + "0.15 /cloud/width 1\n", 0.25), 0.1)
    assert np.array_equal(audio[:2000, 0], audio[:2000, 1])
    assert abs(audio[-1, 0] - audio[-1, 1]) > 0.002
    assert np.abs(np.diff(audio, axis=0)).max() < 5e-5


def test_spread_follows_a_modulator_for_each_voice(render):
    patch = {**cloud(), **slots(("velocity", "cloud/spread", 1)), "voice/velocity": 0}
    audio = span(render(patch, note(57, 127) + note(96, 32), 1.1), 0.1)
    for line in np.concatenate([220 * RATIOS, hertz(96) * RATIOS ** (32 / 127)]):
        assert amplitude(audio, line) == pytest.approx(LINE, rel=0.01)


@pytest.mark.parametrize("wave", WAVES)
def test_a_chord_is_the_sum_of_its_notes(render, wave):
    patch = cloud(wave, spread=0.4, level=0.02, drive=3, filter=True, lfo_amount=0.5)
    notes = [f"{index * 0.0031} /note/on {30 + 4 * index} 127\n" for index in range(19)]
    parts = sum(render(patch, "".join(notes[first::3]), 0.2) for first in range(3))
    assert db(rms(render(patch, "".join(notes), 0.2) - parts) / rms(parts)) < -70


@pytest.mark.parametrize("spread", [0.5, 1])
def test_each_oscillator_takes_its_own_ratio(render, spread):
    ratios = np.array([0.25, 0.4, 0.75, 1.1, 1.41, 2.2, 2.76, 3.3, 4])
    patch = cloud(spread=spread, phase="random") | {f"cloud/ratio/{n}": ratio for n, ratio in enumerate(ratios, 1)}
    audio = span(render(patch, note(81), 1.1), 0.1)
    for line in 880 * ratios ** spread:
        assert abs(cents(pitch(audio, low=line - 8, high=line + 8), line)) < 0.05
        assert amplitude(audio, line) == pytest.approx(LINE, rel=0.005)


def test_a_ratio_can_be_modulated_for_each_voice(render):
    """The control spans four octaves, so velocity 127 moves oscillator 8 up by 0.4 of one."""
    patch = cloud(spread=1, phase="random") | slots(("velocity", "cloud/ratio/8", 0.1)) | {"voice/velocity": 0}
    audio = span(render(patch, note(57, 127) + note(93, 63.5), 1.1), 0.1)
    for line in (440 * 2**0.4, 3520 * 2**0.2):
        assert amplitude(audio, line) == pytest.approx(LINE, rel=0.01)
