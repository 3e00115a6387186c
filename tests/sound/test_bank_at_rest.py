"""The patches that were released first keep their sound at rest, but for their level and the faults named here.

Each is rendered beside its frozen copy in released/, with the same random numbers.
"""
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from bank import BANK, FIRST, Take, first_version
from hearing import colour_difference, difference, loudness
from measure import RATE, db, rms, span
from program import ROOT

# These had a rumble under their high notes, and have gained a high-pass two octaves below the note.
RUMBLED = ("atomic/harmonic-geiger", "cloud/driven-lead", "cloud/stepping-stones", "cloud/thunder-bass",
           "delia/almost-saw", "hybrid/crushed-cloud", "hybrid/pulsar-lighthouse", "hybrid/radiophonic-choir",
           "hybrid/rain-cloud", "pulsar/burst-mask", "pulsar/stochastic-mask")
# These could be silent at a note's start, and now make sure of a first event. In the atomic source that also changes
# which random events follow.
STARTED_SILENT = ("delia/crackle", "delia/mumble", "delia/random-arpeggio", "delia/rhythm-and-pad", "delia/ring-pulse",
                  "hybrid/atom-marimba", "hybrid/pulsar-mallets", "hybrid/radiophonic-train")
STARTED_SILENT_ATOMIC = ("atomic/crescendo-density", "atomic/crescendo-shatter", "atomic/geiger", "atomic/glass-rain",
                         "atomic/grain-stream", "hybrid/russolo-burster")
# Six keys of these met the limiter at any level that matched the bank's, as their taps fall together.
PEAKED = {"hybrid/pulsar-lighthouse": "/pulsar/1/level 0.65", "pulsar/channel-mask": "/env/1/attack 0.008",
          "pulsar/cosmic": "/env/1/attack 0.07", "pulsar/microsequence": "/env/1/attack 0.008"}


def now_and_then(name, folder, *messages):
    """A hard and a soft note on middle C."""
    takes = [Take(held=1.5, tail=0.5, messages=messages), Take(velocity=50, held=1, messages=messages)]
    # A reverb wakes at a threshold, and its delays wander from then on, so both must be fed alike.
    alike = [f"/voice/level {BANK[name].values['voice']['level']}"] + ([PEAKED[name]] if name in PEAKED else [])
    frozen = first_version(name, folder)
    return BANK[name].play(takes), frozen.play([replace(take, messages=(*messages, *alike)) for take in takes])


def test_keep_their_names_program_numbers_and_routes():
    lines = (ROOT / "config/programs.txt").read_text().splitlines()
    programs = [line.split() for line in lines if not line.startswith("#")]
    released = (ROOT / "tests/sound/released/programs.txt").read_text().splitlines()
    assert programs[:len(FIRST)] == [line.split() for line in released]
    for name, values in FIRST.items():
        assert [BANK[name].values[key] for key in ("name", "macro_names")] == [values["name"], values["macro_names"]]
        assert BANK[name].values["mod"][:len(values["mod"])] == values["mod"]


@pytest.mark.parametrize("name", [name for name in FIRST if name not in RUMBLED + STARTED_SILENT_ATOMIC])
def test_differs_only_by_a_gain(name, tmp_path):
    # A changed start is left out, and so is the reverb that would carry it on.
    skip, messages = (0.7, ["/reverb/mix 0"]) if name in STARTED_SILENT else (0, [])
    now, then = (np.concatenate([span(audio, skip) for audio in notes])
                 for notes in now_and_then(name, tmp_path, *messages))
    gain = np.vdot(now, then) / np.vdot(now, now)
    assert db(rms(gain * now - then) / rms(then)) < -50


@pytest.mark.parametrize("name", RUMBLED)
def test_differs_only_by_a_gain_from_the_note_up(name, tmp_path):
    from_the_note = signal.butter(4, 130, "highpass", fs=RATE, output="sos")
    now, then = (signal.sosfilt(from_the_note, np.concatenate(notes), axis=0) for notes in now_and_then(name, tmp_path))
    assert difference(now * 10 ** ((loudness(then) - loudness(now)) / 20), then) < 0.5


@pytest.mark.parametrize("name", STARTED_SILENT_ATOMIC)
def test_differs_after_its_start_no_more_than_by_chance(name, tmp_path):
    def sound(patch, seed):
        return np.concatenate([span(audio, 1) for audio in patch.play([Take()] * 4, seed)])

    frozen = first_version(name, tmp_path)
    then = sound(frozen, 1)
    assert colour_difference(sound(BANK[name], 2), then) < colour_difference(sound(frozen, 2), then) + 0.5
