"""Few voices are folded into idle lanes, and controls at rest are skipped. Neither may be heard."""
import numpy as np
import pytest
from scipy import signal

from measure import RATE, db, rms
from program import rumore, slots

DELIA = {"delia/level": 1, "delia/ring": 0.5, "delia/osc/2/level": 1, "delia/osc/2/tune": 7,
         "delia/osc/2/shape": "even", "delia/osc/1/saturation": 0.4, "delia/osc/2/saturation": 0.6}
PATCHES = {
    "saws": {"cloud/level": 1, "cloud/spread": 0.3, "cloud/width": 0.7, "cloud/filter": True, "cloud/oversample": 4,
             "cloud/drive": 3, **slots(("lfo/1", "cloud/drive", 0.1), ("key", "cloud/ratio/9", 0.5))},
    "sines": {"cloud/level": 1, "cloud/wave": "sine", "cloud/spread": 0.5, "cloud/lfo_amount": 0.3,
              **slots(("lfo/1", "cloud/width", 0.5))},
    "wind": {"wind/level": 1, "wind/saw/level": 0.7, "wind/square/level": 0.5, "wind/noise/level": 0.1,
             **slots(("lfo/1", "wind/sine/taper", 0.3), ("key", "wind/square/taper", 1))},
    "delia": {**DELIA, **slots(("lfo/1", "delia/osc/2/resonance", 0.1), ("key", "delia/osc/1/saturation", 1))},
    "held delia": {**DELIA, "delia/oversample": 2, "delia/osc/1/resample": "time", "delia/osc/2/resample": "time",
                   "delia/osc/1/resample_time": 0.0003, "delia/osc/2/resample_time": 0.0005},
    "brown wind": {"wind/level": 1, "wind/sine/level": 0, "wind/noise/level": 1, "wind/noise/color": "brown"},
    "pink wind": {"wind/level": 1, "wind/noise/level": 1, "wind/noise/color": "pink", "wind/filter/bandwidth": 0.3},
    "series delia": {**DELIA, "delia/osc/1/filter": "lowpass", "delia/osc/2/filter": "highpass",
                     "delia/osc/2/source": "external"},
    "pulsar": {"pulsar/1/level": 1, "pulsar/1/formant": 500, "pulsar/2/level": 0.5, "pulsar/2/formant": 900,
               "pulsar/2/envelope": "exp_decay", "pulsar/2/pan": 0.5},
    "filters": {"cloud/level": 1, "cloud/width": 0.5, "filter/1/type": "bandpass", "filter/1/slope": 24,
                "filter/1/cutoff": 600, "filter/1/resonance": 0.7, "filter/1/gain": 3, "filter/2/type": "notch",
                "filter/2/slope": 12},
    "parallel filters": {"wind/level": 1, "wind/saw/level": 1, "voice/filter_routing": "parallel",
                         "filter/1/type": "highpass", "filter/1/cutoff": 900, "filter/2/type": "ladder"},
    "layers": {"cloud/level": 0.5, "cloud/filter": True, "wind/level": 0.5, "wind/pan": 0.5, "pulsar/1/level": 0.5,
               **slots(("lfo/1", "wind/level", 0.3))},
}


@pytest.mark.parametrize("simd", [None, "sse"])
@pytest.mark.parametrize("notes", [1, 3])
@pytest.mark.parametrize("name", PATCHES)
def test_a_note_is_the_same_while_others_come_and_go(render, name, notes, simd):
    if simd and rumore("--version", status=None, env={"RUMORE_SIMD": simd}).returncode:
        pytest.skip(f"this machine or build has no {simd}")
    patch = {**PATCHES[name], "voice/level": 0.2, "voice/velocity": 1, "lfo/1/rate": 7, "env/1/release": 0.002}
    heard = "".join(f"0 /note/on {50 + 9 * index} 127\n" for index in range(notes))
    # Eighteen more at 84 dB less, of which the last to come is the first to go.
    faint = "".join(f"{0.02 + 0.005 * index} /note/play {80 + index} 1 {0.2 - 0.01 * index}\n" for index in range(18))
    alone, crowded = (render.stereo(patch, heard + others, 0.3, simd=simd) for others in ("", faint))
    assert rms(alone) > 0.003
    assert -120 < db(np.abs(crowded - alone).max() / np.abs(alone).max()) < -55


def test_routes_follow_their_sources_whether_or_not_anything_else_moves(render):
    patch = {"cloud/level": 0.5, "cloud/filter": True, "cloud/cutoff": 500, "env/1/curve": 0.4, "env/2/decay": 0.1,
             "env/2/sustain": 0.2, "env/2/fall": "exponential", "lfo/1/rate": 9, "lfo/2/retrigger": False,
             "voice/glide": 0.05, "delay/time": 0.02,
             **slots(("env/2", "cloud/cutoff", 0.3), ("wheel", "cloud/spread", 0.2), ("lfo/1", "env/2/decay", 0.05),
                     ("macro/1", "voice/pan", 0.4), ("key", "cloud/width", 1), ("velocity", "delay/mix", 0.3),
                     ("macro/1", "delay/feedback", 0.3), ("lfo/2", "mod/2/amount", 0.2))}
    score = "0 /note/play 60 90 0.3\n0.15 /cc 1 100\n0.2 /macro/1 0.8\n0.25 /note/play 72 120 0.1\n"
    # A macro that no slot reads glides all the time, and so everything is worked out in every tick.
    stirring = "".join(f"{0.01 * step} /macro/8 {(step + 1) % 2}\n" for step in range(50))
    calm, stirred = (render.stereo(patch, score + more, 0.5) for more in ("", stirring))
    assert rms(calm) > 0.01
    assert np.abs(calm - stirred).max() < 1e-5


TRAINS = {"pulsar/1/level": 0.6, "pulsar/1/formant": 300, "pulsar/2/level": 0.4, "pulsar/2/formant": 700,
          "pulsar/3/level": 0.3, "pulsar/3/formant": 1900}
# Each has a patch, and what is done to it in mid-note.
AT_REST = {
    "wind": ({"wind/level": 1, "wind/saw/level": 0.7, "wind/square/level": 0.5,
              **slots(("wheel", "wind/saw/taper", 0.4), ("wheel", "wind/filter/frequency", 0.2))},
             "0.2 /wind/square/level 0.1\n0.3 /wind/octave 2\n"),
    "delia": ({**DELIA, **slots(("wheel", "delia/osc/2/fine", 0.2))}, "0.2 /delia/osc/1/resonance 0.3\n"),
    "sines in unison": ({**TRAINS, **slots(("wheel", "pulsar/2/formant", 0.1))}, "0.2 /pulsar/1/formant 450\n"),
    "tables in unison": ({**TRAINS, "pulsar/1/envelope": "gauss", "pulsar/1/cycles": 3, "pulsar/3/pan": -0.6,
                          "pulsar/2/wave": "triangle"}, ""),
    "vibrato in unison": ({**TRAINS, **slots(("lfo/1", "voice/fine", 0.2))}, ""),
    "one train apart": ({**TRAINS, **slots(("lfo/1", "pulsar/2/formant", 0.1), ("key", "pulsar/3/level", 1))}, ""),
    "a late mask": (TRAINS, "0.2 /pulsar/2/pattern/2 0\n0.3 /pulsar/3/width 0.5\n"),
}


@pytest.mark.parametrize("keys", [(57,), (45, 70, 93), range(40, 80, 2)])
@pytest.mark.parametrize("name", AT_REST)
def test_a_source_at_rest_sounds_as_one_that_is_worked_out_in_every_tick(render, name, keys):
    patch, edits = AT_REST[name]
    patch = {**patch, "voice/level": 0.03, "lfo/1/rate": 7}
    score = "".join(f"0 /note/on {key} 100\n" for key in keys) + "0.1 /cc 1 100\n" + edits
    stirring = "".join(f"{0.01 * step} /macro/8 {(step + 1) % 2}\n" for step in range(40))
    calm, stirred = (render.stereo(patch, score + more, 0.4) for more in ("", stirring))
    assert rms(calm) > 0.001
    # A table that is stretched to a pulsaret's length has its band limit stretched too.
    error = np.abs(signal.sosfilt(signal.butter(12, 16000, fs=RATE, output="sos"), calm - stirred, axis=0))
    if name == "a late mask":
        error[round(0.2 * RATE):round(0.21 * RATE)] = 0  # the prediction that hides a switch magnifies any difference
    assert db(error.max() / np.abs(calm).max()) < -65
