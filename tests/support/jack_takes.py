"""Plays notes at rumore through JACK, and finds the frames on which they sound."""
import numpy as np

from daemon import until

DELAY = 96
A4, A4_OFF = "90 45 7f", "80 45 00"


def wait_for(daemon, **status):
    until(lambda: daemon.client.status().items() >= status.items(), f"the status {status}")


def wired(server, outputs=("rumore:out_1", ), midi="rumore:midi_in"):
    host = server.host()
    host.connect("daw:midi", midi)
    host.listen(*outputs)
    return host


def short_notes(count, spacing=6007):
    """Their frames, which fall all over the buffer, and their events."""
    frames = [500 + spacing * index for index in range(count)]
    return frames, [event for frame in frames for event in ((frame, A4), (frame + 1000, A4_OFF))]


def first_sound(audio):
    """By its first step, since the last note leaves a slowly fading offset."""
    return int(np.flatnonzero(np.abs(np.diff(audio)) > 2e-5)[0]) + 1


def delays(audio, frames):
    return {first_sound(audio[frame - 200:]) - 200 for frame in frames}
