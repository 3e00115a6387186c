"""Real JACK, PulseAudio and PipeWire servers, and what happens when they go."""
import json
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from daemon import until
from measure import cents, pitch, rms
from program import rumore
from servers import PipeWire, Pulse


@pytest.fixture
def pulse(tmp_path):
    if not shutil.which("pulseaudio"):
        pytest.skip("needs pulseaudio, which ./dev does not install because it would displace PipeWire")
    server = Pulse(tmp_path)
    yield server
    server.stop()


@pytest.fixture(params=["jack", "pulse"])
def server(request):
    return request.getfixturevalue(request.param)


def key_heard(server):
    """By the median length of a cycle in one take, which the few cycles that hold a dropout's seam do not move."""
    audio, rate = server.record()
    assert rms(audio) > 0.02
    before = np.flatnonzero((audio[:-1] < 0) & (audio[1:] >= 0))
    rises = before + audio[before] / (audio[before] - audio[before + 1]).astype(float)
    return 69 + cents(rate / np.median(np.diff(rises)), 440) / 100


def playing_on(daemon, system, **more):
    until(lambda: daemon.client.status().items() >= {"audio": system, **more}.items(), f"audio on {system}")


def test_a_note_from_another_jack_client_and_one_from_oscsend(jack, start, sine):
    jack.start()
    daemon = start("--audio", "auto", "--midi", "auto", "--patch", sine, env=jack.env)
    assert daemon.client.status().items() >= {"audio": "jack", "buffer": 1024}.items()
    devices = json.loads(rumore("devices", "--json", env=jack.env).stdout)
    assert ("jack", "system") in [(device["system"], device["name"]) for device in devices["audio"]]
    host = jack.host()
    host.connect("daw:midi", "rumore:midi_in")
    daemon.client.do("/midi/learn", "/cloud/width")
    daemon.client.let_play(0.1)
    host.take(1, [(0, event) for event in ("f8", "b0 28 40", "90 3c 7f")])
    subprocess.run(["oscsend", "127.0.0.1", str(daemon.port), "/note/on", "ii", "81", "127"], check=True)
    daemon.client.voices(2)
    audio, _ = jack.record()
    assert (pitch(audio, high=500), pitch(audio, low=500)) == pytest.approx((261.63, 880), abs=0.1)
    until(lambda: daemon.client.get("/cloud/width") == 0.5, "the learned control")
    host.take(1, [(0, "80 3c 00")])
    daemon.client.voices(1)


def test_a_server_that_comes_late_dies_and_comes_back(server, start, sine):
    daemon = start("--audio", server.system, "--midi", "jack", "--patch", sine, env=server.env)
    daemon.logged("no sound device")
    assert daemon.client.status()["audio"] == "null"
    daemon.client.do("/voice/tune", 3)
    daemon.client.do("/drone/on", 1)
    for again in (False, True):
        server.start(44100) if again and server.system == "jack" else server.start()
        playing_on(daemon, server.system)
        assert key_heard(server) == pytest.approx(72, abs=0.01)
        if server.system == "jack":
            playing_on(daemon, "jack", midi=["rumore (jack)"], rate=44100 if again else 48000)
        server.stop(kill=not again)
        playing_on(daemon, "null")
        frames, began = daemon.client.status()["frames"], time.monotonic()
        time.sleep(0.3)
        assert daemon.client.status()["frames"] - frames < 2 * 48000 * (time.monotonic() - began), "it is running away"
    assert len(daemon.log.splitlines()) < 25, daemon.log


def test_a_server_that_hangs_does_not_hold_up_the_start(server, start):
    server.start()
    server.process.send_signal(signal.SIGSTOP)
    try:
        daemon = start("--audio", server.system, env=server.env)
        daemon.logged("slow to answer")
        assert daemon.client.status()["audio"] == "null"
    finally:
        server.process.send_signal(signal.SIGCONT)
    playing_on(daemon, server.system)


def test_a_pulse_server_that_has_no_card_at_first(pulse, start):
    pulse.start(sink=False)
    daemon = start("--audio", "pulse", env=pulse.env)
    assert daemon.client.status()["audio"] == "null"
    pulse.run("pactl", "load-module", *pulse.SINK.split())
    playing_on(daemon, "pulse")


@pytest.mark.skipif(not shutil.which("pipewire") or not shutil.which("pactl"), reason="needs PipeWire and pactl")
def test_another_pulse_sink_is_chosen_while_running(pulse, start, sine):
    pulse.start()
    pulse.run("pactl", "load-module", "module-null-sink", "sink_name=stage", "norewinds=1",
              "sink_properties=device.description=Stage")
    daemon = start("--patch", sine, env=pulse.env)
    daemon.client.do("/note/on", 69, 127)
    assert ("/audio/devices", "Stage", "pulse", 2, 0, "") in daemon.client.ask("/audio/devices")
    daemon.client.do("/audio/device", "stage")
    assert daemon.client.ask("/audio/device") == [("/audio/device", "Stage", "pulse")]
    daemon.client.do("/audio/device", "Null Output", "pulse")
    assert "stays on 'Null Output'" in daemon.client.error("/audio/device", "cellar")
    assert key_heard(pulse) == pytest.approx(69, abs=0.1)


def test_a_pipewire_sink_with_no_description_goes_by_its_name(tmp_path):
    server = PipeWire(tmp_path)
    try:
        server.start()
        devices = json.loads(rumore("devices", "--json", env=server.env).stdout)["audio"]
    finally:
        server.stop()
    assert ("pulse", "speaker") in [(device["system"], device["name"]) for device in devices]


def test_a_stall_counts_as_an_xrun(server, start):
    server.start()
    daemon = start("--audio", server.system, env=server.env)
    until(lambda: daemon.client.status()["frames"] > 24000)
    before = daemon.client.status()["xruns"]
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(0.3)
    daemon.process.send_signal(signal.SIGCONT)
    until(lambda: daemon.client.status()["xruns"] > before, "an xrun")
    assert daemon.client.status()["audio"] == server.system


def test_a_device_that_is_not_there_is_named(jack, start):
    jack.start()
    daemon = start("--audio", "jack", "--device", "Scarlett", env=jack.env)
    assert daemon.client.status()["audio"] == "null"
    assert "'Scarlett' is missing or busy; there is 'system'" in daemon.log


def test_pulse_s_input_goes_through_delia(pulse, start, tmp_path):
    pulse.start()
    pulse.run("pactl", "load-module", *pulse.SINK.split(), "sink_name=tone", "sink_properties=device.description=tone")
    pulse.run("pactl", "load-module", "module-sine", "sink=tone", "frequency=440")
    (tmp_path / "through.json").write_text(
        json.dumps({"delia": {"level": 1, "osc": [{"source": "external", "filter": "none"}]}}))
    daemon = start("--audio", "pulse", "--device", "Null", "--input", "Monitor of tone", "--patch",
                   tmp_path / "through.json", "--buffer", 2048, env=pulse.env)
    daemon.client.do("/note/on", 30, 127)
    daemon.logged("input 'Monitor of tone'")
    daemon.client.let_play(1)
    assert key_heard(pulse) == pytest.approx(69, abs=0.11)  # the input's speed may be corrected by up to 0.6%


def test_a_short_dropout_on_pulse_is_counted(pulse, start):
    pulse.start()
    daemon = start("--audio", "pulse", env=pulse.env)
    playing_on(daemon, "pulse")
    daemon.client.let_play(0.5)
    before = daemon.client.status()["xruns"]
    daemon.process.send_signal(signal.SIGSTOP)
    time.sleep(0.035)  # longer than Pulse's queue, and too short for the daemon's own clock to be sure
    daemon.process.send_signal(signal.SIGCONT)
    until(lambda: daemon.client.status()["xruns"] > before, "an xrun")
