"""rumore on PipeWire's JACK, where release 1's port names are ports of their own."""
import json

import numpy as np
import pytest

from cards import THROUGH
from daemon import until
from jack_takes import A4, DELAY, delays, short_notes, wait_for, wired
from measure import rms


def slow_down(pipewire, daemon, host):
    """PipeWire 0.3.65 never waits for a late client, even in freewheel. This makes a cycle half a second long."""
    pipewire.force("rate", 16000)
    wait_for(daemon, audio="jack", rate=16000)
    pipewire.force("quantum", 8192)
    wait_for(daemon, audio="jack", buffer=8192)
    host.let_run(1)


@pytest.mark.parametrize("output, midi", [("rumore:out_1", "rumore:midi_in"),
                                          ("rumore:outport 0", "rumore-midi:rumore")])
def test_pipewire_s_jack(pipewire, synth, attack, output, midi):
    pipewire.start()
    daemon = synth(pipewire)
    host = wired(pipewire, [output], midi)
    frames, events = short_notes(4)
    pipewire.force("quantum", 256)
    wait_for(daemon, audio="jack", buffer=256)
    slow_down(pipewire, daemon, host)
    assert delays(host.take(26000, events)[0], frames) == {DELAY + attack}
    assert host.peers("rumore:out_2") == ["speaker:playback_FR"]
    pipewire.stop(kill=True)
    wait_for(daemon, audio="null")
    pipewire.start()
    host = pipewire.host()
    host.listen("speaker:monitor_FR")
    wait_for(daemon, audio="jack")
    until(lambda: "tape:in1" in host.peers(output) and "daw:midi" in host.peers(midi), "the connections")


def test_the_input_s_two_names_add_up_on_pipewire(pipewire, synth, render, tmp_path):
    pipewire.start()
    (tmp_path / "through.json").write_text(json.dumps(THROUGH))
    daemon = synth(pipewire, "--input", "default", patch=tmp_path / "through.json")
    host = wired(pipewire)
    for name in ("rumore:inport 0", "rumore:in_1"):
        host.connect("daw:audio", name)
    slow_down(pipewire, daemon, host)
    source = np.sin(np.arange(20000) / 10) / 20
    heard = host.take(20000, [(0, A4)], source)[0]
    assert rms(heard[9000:]) == pytest.approx(rms(render(THROUGH, source=2 * source, rate=16000)[9000:]), rel=0.01)
