"""Pitch, loudness, voice modes, stealing and patch changes."""
import json

import numpy as np
import pytest

from measure import RATE, amplitude, analytic, cents, click, db, frequency_track, hertz, pitch, rms, span
from program import ROOT, SINE, note, rumore


def sounding(audio, keys):
    return [key for key in keys if amplitude(audio, hertz(key)) > 0.01]


def test_every_default_is_silent(render):
    assert not render({}).any()


def test_the_five_sources_are_about_equally_loud(render):
    sources = ("delia", "atomic", "wind", "pulsar/1", "cloud")
    levels = [db(rms(render({f"{source}/level": 0.5, "voice/level": 0.5}, seconds=3))) for source in sources]
    assert max(levels) - min(levels) < 6


@pytest.mark.parametrize("rate", [44100, 48000, 96000, 192000])
def test_key_tune_fine_and_bend_add_up(render, rate):
    patch = SINE | {"voice/tune": 7, "voice/fine": -30, "voice/bend_range": 12}
    audio = render(patch, "0 /bend -0.5\n" + note(60.25), rate=rate)
    assert abs(cents(pitch(audio, rate), hertz(60.25 + 7 - 0.3 - 6))) < 0.1


@pytest.mark.parametrize("amount, velocity", [(1, 64), (0.5, 20), (0, 1)])
def test_velocity_law(render, amount, velocity):
    gain = rms(render(SINE | {"voice/velocity": amount}, note(69, velocity))) / rms(render(SINE))
    assert gain == pytest.approx(1 - amount + amount * (velocity / 127)**2, rel=1e-3)


@pytest.mark.parametrize("setting", ["0 /voice/pan {}", "0 /cloud/pan {}", "0 /setup/pan {}"])
def test_pan_keeps_the_power_and_is_unity_at_the_centre(render, setting):
    centre = rms(render(SINE))
    for pan in (-1, 0.5):
        left, right = render.stereo(SINE, setting.format(pan) + "\n" + note()).T
        assert rms(left)**2 + rms(right)**2 == pytest.approx(2 * centre**2, rel=1e-3)
        assert np.arctan2(rms(right), rms(left)) == pytest.approx((pan + 1) * np.pi / 4, abs=1e-3)


@pytest.mark.parametrize("frame", [0, 1, 31, 32, 4811])
def test_a_note_starts_and_ends_on_its_frame(render, frame):
    patch = {"atomic/level": 0.5, "atomic/mode": "dice", "env/1/attack": 0, "env/1/release": 0}
    audio = render(patch, f"{frame / RATE} /note/play 60 127 {1000 / RATE}\n", 0.2)
    assert np.flatnonzero(audio)[0] == frame
    assert np.flatnonzero(np.abs(np.diff(audio)) > 1e-4)[-1] == frame + 999


def test_glide_is_straight_in_pitch(render):
    patch = SINE | {"voice/mode": "legato", "voice/glide": 0.4}
    track = frequency_track(render(patch, note(69) + "0.3 /note/on 81 127\n"))
    for time, key in [(0.25, 69), (0.4, 72), (0.6, 78), (0.8, 81)]:
        assert abs(cents(span(track, time - 0.002, time + 0.002).mean(), hertz(key))) < 3


@pytest.mark.parametrize("mode, struck", [("mono", True), ("legato", False)])
def test_one_voice_plays_the_newest_key_and_falls_back(render, mode, struck):
    patch = SINE | {"voice/mode": mode, "env/1/decay": 0.1, "env/1/sustain": 0.3}
    audio = render(patch, note(69) + "0.3 /note/on 76 127\n0.6 /note/off 76\n")
    assert sounding(span(audio, 0.4, 0.6), (69, 76)) == [76]
    assert sounding(span(audio, 0.7, 0.9), (69, 76)) == [69]
    assert (rms(span(audio, 0.305, 0.32)) > 2 * rms(span(audio, 0.5, 0.6))) == struck
    assert click(span(audio, 0.1)) < 0.005


@pytest.mark.parametrize("limit", [{"voices": 2}, {}])
def test_stealing_takes_the_oldest_and_fades_it_in_5_ms(render, limit):
    patch = SINE | ({} if limit else {"voice/polyphony": 2})
    audio = render(patch, note(48) + "0.1 /note/on 55 127\n0.5 /note/on 64 127\n", **limit)
    assert sounding(span(audio, 0.506, 0.8), (48, 55, 64)) == [55, 64]
    assert click(span(audio, 0.2)) < 0.002


def test_a_parameter_glides_for_20_ms_but_a_new_note_starts_at_it(render):
    patch = SINE | {"env/1/attack": 0}
    level = np.abs(analytic(render(patch, note(96) + "0.5 /voice/level 0.1\n")))
    assert [level[round(time * RATE)] / level[RATE // 4]
            for time in (0.499, 0.51, 0.522)] == pytest.approx([1, 0.6, 0.2], abs=0.03)
    both = render(patch, note(48) + "0.5 /voice/level 0.1\n0.5 /note/on 96 127\n")
    new = both - render(patch, note(48) + "0.5 /voice/level 0.1\n")
    assert np.abs(span(new, 0.5, 0.505)).max() == pytest.approx(np.abs(span(new, 0.8)).max(), rel=0.03)


def test_the_limiter_leaves_quiet_sound_alone_and_lets_nothing_past_full_scale(render):
    quiet = render(SINE)
    scale = 0.7 / np.abs(quiet).max()
    assert render(SINE, f"0 /master/volume {db(scale)}\n" + note()) == pytest.approx(quiet * scale, abs=1e-5)
    chord = "0 /master/volume 12\n" + "".join(f"0.1 /note/play {key} 127 0.3\n" for key in range(40, 80))
    loud = render(SINE | {"voice/level": 2}, chord + "1.5 /master/volume 0\n1.6 /voice/level 0.5\n2 /note/on 69 127\n",
                  3)
    assert 0.9 < np.abs(loud).max() <= 1
    assert rms(span(loud, 2.5)) == pytest.approx(rms(span(quiet, 0.5)), rel=1e-3)


def test_the_master_blocks_dc_and_passes_20_hz(render):
    patch = SINE | {"distortion/shape": "even", "distortion/amount": 1, "distortion/mix": 1}
    assert abs(span(render(patch, seconds=2), 1).mean()) < 1e-4
    low = amplitude(span(render(SINE, "0 /drone/frequency 20\n0 /drone/on 1\n", 3), 1), 20)
    assert db(low / amplitude(span(render(SINE, note(69, 100)), 0.2), 440)) > -0.3


def write_patch(render, name, patch):
    folder = render.folder / "data/patches"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.json").write_text(json.dumps(patch))


def test_a_load_cuts_neither_notes_nor_tails(render):
    write_patch(render, "high", SINE | {"voice/tune": 12})
    patch = SINE | {"reverb/mix": 0.5}
    first = "0 /note/play 60 127 0.6\n"
    assert np.array_equal(render(patch, first + "0.3 /patch/load high\n"), render(patch, first))
    audio = render(SINE, note(60) + "0.3 /patch/load high\n0.3 /note/on 64 127\n")
    assert sounding(span(audio, 0.5), (60, 64, 72, 76)) == [60, 76]


def test_panic_fades_notes_tails_drone_and_what_is_scheduled(render):
    patch = SINE | {"reverb/mix": 0.5, "reverb/decay": 20, "delay/mix": 0.5, "env/1/release": 9}
    audio = render(patch, "0 /cc 64 127\n0 /drone/on 1\n0 /seq/run 1\n" + note(50) + "0.5 /panic\n", 1.5)
    assert rms(span(audio, 0.4, 0.5)) > 0.02
    assert np.abs(span(audio, 0.9)).max() < 1e-5
    assert click(span(audio, 0.499)) < 0.01


def everything():
    patch = {f"{source}/level": 0.3 for source in ("cloud", "wind", "delia", "atomic", "pulsar/1")}
    patch |= {
        "filter/1/type": "lowpass", "delay/mix": 0.2, "delay/time": 0.05, "reverb/mix": 0.2, "voice/level": 0.3,
        "mod/1/source": "lfo/1", "mod/1/target": "filter/1/cutoff", "mod/1/amount": 0.2, "lfo/1/wave": "drift"}
    score = "".join(f"{0.0137 * step} /note/play {40 + 3 * step} 90 0.21\n" for step in range(20))
    return patch, score + "0.1001 /cloud/spread 0.4\n0.2 /bend 0.3\n0.3 /seq/run 1\n"


def test_the_samples_are_the_same_at_any_buffer_size_and_differ_by_seed(render):
    usual = render.stereo(*everything(), 0.6, voices=12)
    for buffer in (1, 37, 4096):
        assert np.array_equal(render.stereo(*everything(), 0.6, voices=12, buffer=buffer), usual)
    assert rms(render.stereo(*everything(), 0.6, voices=12, seed=2) - usual) > 0.3 * rms(usual)


@pytest.mark.parametrize("simd", ["avx512", "avx2", "sse", "neon"])
def test_vector_targets_agree_with_scalar_code(render, simd):
    if any(rumore("--version", status=None, env={"RUMORE_SIMD": name}).returncode for name in (simd, "scalar")):
        pytest.skip(f"this machine or build has no {simd}, or no scalar code")
    assert simd in rumore("--version", env={"RUMORE_SIMD": simd}).stdout
    scalar = render.stereo(*everything(), 0.6, simd="scalar")
    assert db(rms(render.stereo(*everything(), 0.6, simd=simd) - scalar) / rms(scalar)) < -50


@pytest.mark.parametrize("file", sorted((ROOT / "config/workloads").glob("*.json")), ids=lambda file: file.stem)
def test_each_benchmark_workload_sounds(render, file):
    assert rms(render(file, seconds=0.3)) > 1e-3
