"""rumore under a DAW. The server waits for its clients in every cycle, so a busy machine cannot spoil a take."""
import concurrent.futures
import json
import re
import signal
import socket
import urllib.request

import numpy as np
import pytest

from cards import THROUGH, FakeCard, frequency
from daemon import PATIENCE, until
from jack_takes import A4, A4_OFF, DELAY, delays, first_sound, short_notes, wait_for, wired
from measure import cents, pitch, rms
from program import RATE, SINE, rumore


def latencies(server, port):
    text = server.run("jack_lsp", "-l", port).stdout
    return {kind: (int(low), int(high)) for kind, low, high in re.findall(r"(\w+) latency = \[ (\d+) (\d+) ]", text)}


@pytest.mark.parametrize("period", [48, 256, 1024])
def test_notes_sound_a_constant_time_after_their_frames(jack, synth, attack, period):
    jack.start(period=period)
    daemon = synth(jack)
    frames, events = short_notes(8)
    assert delays(wired(jack).take(50000, events)[0], frames) == {DELAY + attack}
    assert daemon.client.status().items() >= {"midi_delay_frames": DELAY, "late": 0, "buffer": period}.items()


def test_the_delay_is_reported_to_the_server_and_holds_for_the_input_too(jack, synth, render, tmp_path):
    jack.start()
    (tmp_path / "through.json").write_text(json.dumps(THROUGH))
    daemon = synth(jack, "--input", "default", patch=tmp_path / "through.json")
    host = wired(jack)
    speaker = latencies(jack, "system:playback_1")["playback"][1]
    microphone = latencies(jack, "system:capture_1")["capture"][1]
    until(lambda: latencies(jack, "rumore:midi_in")["playback"] == (DELAY, speaker + DELAY), "the playback latency")
    until(lambda: latencies(jack, "rumore:out_1")["capture"] == (DELAY, microphone + DELAY), "the capture latency")
    wait_for(daemon, latency=round((1024 + DELAY + speaker) / RATE + 0.0015, 4))
    host.connect("daw:audio", "rumore:inport 0")
    source = np.concatenate([np.zeros(10000), np.sin(np.arange(4000) / 30) / 4])
    heard = host.take(14000, [(0, A4)], source)[0]
    assert heard[9000:] == pytest.approx(render(THROUGH, seconds=0.3, source=source)[9000:14000], abs=1e-4)
    assert first_sound(heard) - first_sound(source) == pytest.approx(DELAY, abs=1)


def test_a_scene_load_a_save_and_a_fetch_leave_a_note_on_its_frame(jack, synth, attack):
    jack.start(period=256)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    daemon = synth(jack, "--http-port", port)
    client = daemon.client
    client.do("/part/1/setup/channel", 1)
    for scene, patch in (("one", "cloud/first-light"), ("two", "hybrid/radiophonic-choir")):
        for part in range(2, 17):
            client.do(f"/part/{part}/patch/load", patch)
            client.do(f"/part/{part}/setup/channel", part)
            client.do(f"/part/{part}/setup/enabled", 1)
        client.do("/scene/save", scene)
    host = wired(jack)
    frames, events = short_notes(40, spacing=4801)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        take = pool.submit(host.take, 4 * RATE + 2000, events)
        for turn in range(1000):
            client.do("/scene/load", ("one", "two")[turn % 2])
            client.do("/scene/save", "saved")
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    f"http://127.0.0.1:{port}/part/2", timeout=PATIENCE) as answer:
                assert "CONTENTS" in json.load(answer)
            if concurrent.futures.wait([take], 0.25).done:
                break
    assert turn > 0
    assert delays(take.result()[0], frames) == {DELAY + attack}
    assert client.status()["dropped"] == 0


def test_an_export_waits_for_each_patch(jack, synth, render, tmp_path):
    jack.start(period=64)
    programs = []
    for number, tune in enumerate((12, -12, 7)):
        (tmp_path / "data/patches").mkdir(parents=True, exist_ok=True)
        (tmp_path / f"data/patches/p{number}.json").write_text(
            json.dumps(SINE | {"voice/tune": tune, "env/1/release": 0.01}))
        programs.append({"program": number, "bank": 0, "patch": f"p{number}"})
    (tmp_path / "config.json").write_text(json.dumps({"programs": programs}))
    daemon = synth(jack, "--config", tmp_path / "config.json")
    daemon.client.do("/setup/program_change", 1)
    daemon.client.let_play(0.1)
    host = wired(jack)
    events = [(500 + 6400 * turn + after, event) for turn in range(6)
              for after, event in ((0, f"c0 0{turn % 3}"), (0, A4), (3000, A4_OFF))]
    exported = host.take(40000, events, freewheel=True)[0]
    # Each note is compared with `rumore render`. What is left of the note before it is under 0.001.
    for turn in range(6):
        expected = render(tmp_path / f"data/patches/p{turn % 3}.json", f"{(500 + DELAY) / RATE} /note/on 69 127\n", 0.1)
        assert exported[6400 * turn:][:3400] == pytest.approx(expected[:3400], abs=0.001)
    wait_for(daemon, freewheeling=False)
    assert daemon.client.status().items() >= {"audio": "jack", "late": 0, "shed": 0, "dropped": 0}.items()
    assert (host.peers("rumore:out_2"), host.peers("rumore:midi_in")) == (["system:playback_2"], ["daw:midi"])


def test_an_export_that_is_too_heavy_for_real_time_keeps_every_voice(jack, synth):
    jack.start(192000, 256)
    daemon = synth(jack, "--voices", 256, patch="hybrid/radiophonic-choir")
    for part in range(1, 17):
        daemon.client.do(f"/part/{part}/patch/load", "hybrid/radiophonic-choir")
        daemon.client.do(f"/part/{part}/setup/channel", 1)
        daemon.client.do(f"/part/{part}/setup/enabled", 1)
    daemon.client.let_play(0.1)
    chord = [(0, f"90 {key:02x} 7f") for key in range(50, 66)]
    audio = wired(jack).take(40000, chord + [(25000, "b0 78 00")], freewheel=True)[0]
    assert rms(audio[20000:25000]) > 0.01
    assert daemon.client.status().items() >= {"shed": 0, "skipped": 0}.items()


def test_a_long_export_loses_no_control_change_and_none_of_a_recording(jack, synth):
    jack.start(period=4096)
    daemon = synth(jack)
    host = wired(jack)
    daemon.client.do("/setup/channel", 1)
    daemon.client.do("/record/start", "export")
    sweep = [(20 * step, f"b0 0a {step % 128:02x}") for step in range(128 * 150)]
    host.take(12 * RATE, sweep, freewheel=True)
    until(lambda: daemon.client.get("/setup/pan") == 1, "the last value")
    assert daemon.client.status()["dropped"] == 0


def test_stopping_during_an_export_leaves_the_server_running(jack, synth, tmp_path):
    jack.start()
    (tmp_path / "config.json").write_text('{"midi_feedback": ["surface"]}')  # which is a second client
    daemon = synth(jack, "--config", tmp_path / "config.json")
    daemon.client.let_play(0.5)
    host = wired(jack, [])
    host.freewheel(True)
    wait_for(daemon, freewheeling=True)
    daemon.stop()
    host.take(2048)
    assert "rumore:out_1" not in jack.ports()


@pytest.mark.parametrize("sync", [True, False])
def test_a_new_buffer_size_keeps_the_connections_and_the_notes(jack, synth, attack, sync):
    jack.start(sync=sync)
    daemon = synth(jack)
    host = wired(jack)
    frames, events = short_notes(3)
    for size in (2048, 128):
        host.take(100, [(0, A4)], freewheel=True)
        jack.run("jack_bufsize", size)
        wait_for(daemon, audio="jack", buffer=size, voices=1)
        assert pitch(host.take(8192, [(8191, A4_OFF)], freewheel=True)[0]) == pytest.approx(440, abs=0.1)
        daemon.client.voices(0)
        assert delays(host.take(20000, events, freewheel=True)[0], frames) == {DELAY + attack}
    assert "waiting for it" not in daemon.log


@pytest.mark.parametrize("kill", [True, False])
def test_a_server_that_returns_gets_the_user_s_connections(jack, synth, kill):
    jack.start()
    daemon = synth(jack)
    host = wired(jack)
    host.disconnect("rumore:out_2", "system:playback_2")
    host.connect("rumore:out_2", "system:playback_1")
    daemon.client.let_play(1.5)
    jack.stop(kill)
    wait_for(daemon, audio="null", midi=[])
    jack.start(44100)
    wait_for(daemon, audio="jack", rate=44100, midi=["rumore (jack)"])
    host = jack.host()  # the DAW is started later than rumore is back
    host.listen("system:capture_1")
    expected = [["system:playback_1", "tape:in1"], ["system:playback_1"], ["daw:midi"]]
    until(lambda: [host.peers(f"rumore:{port}") for port in ("out_1", "out_2", "midi_in")] == expected, "connections")
    assert pitch(host.take(8192, [(0, A4)])[0], 44100) == pytest.approx(440, abs=0.1)


def test_a_server_that_freezes_is_left_and_taken_up_again(jack, synth):
    jack.start()
    daemon = synth(jack)
    host = wired(jack)
    jack.process.send_signal(signal.SIGSTOP)
    try:
        wait_for(daemon, audio="null")
    finally:
        jack.process.send_signal(signal.SIGCONT)
    wait_for(daemon, audio="jack")
    assert pitch(host.take(8192, [(0, A4)])[0]) == pytest.approx(440, abs=0.1)


def test_a_card_with_brackets_in_its_name_is_played_and_found_again(jack, synth):
    card = "Scarlett 2i2 (3rd Gen.) [USB"
    jack.start()
    host = jack.host()
    host.plug(card, speakers=4, microphones=2)
    listed = json.loads(rumore("devices", "--json", env=jack.env).stdout)["audio"]
    assert (card, 4, 2) in [(each["name"], each["outputs"], each["inputs"]) for each in listed]
    daemon = synth(jack, "--device", "(3rd gen.)", "--input", "[USB", "--outputs", 3)
    assert daemon.client.status()["device"] == card
    ports = [f"rumore:out_{number}" for number in range(1, 7)] + ["rumore:in_1"]
    expected = [[f"{card}:playback (#{number})"] for number in range(1, 5)] + [[], [], [f"{card}:capture [1]"]]
    until(lambda: [host.peers(port) for port in ports] == expected, "the connections")
    host.unplug(card)
    daemon.client.let_play(1)
    host.plug(card, speakers=4, microphones=2)
    until(lambda: [host.peers(port) for port in ports] == expected, "the connections to come back")


@pytest.mark.parametrize("kind", ["jack", "pipewire"])
def test_midi_devices_attach_and_take_only_their_own_keys_when_they_go(request, kind, synth):
    server = request.getfixturevalue(kind)
    server.start()
    daemon = synth(server)
    if len(daemon.client.status()["midi"]) > 1 or "alsa input" in daemon.log:
        pytest.skip("this machine has MIDI devices of its own")
    host = server.host()
    host.plug("Piano (USB)", key=60)
    host.plug("Pads", key=81)
    until(lambda: len(daemon.client.status()["midi"]) == 3, "both devices")
    daemon.client.let_play(0.3)
    wait_for(daemon, voices=2)
    host.unplug("Piano (USB)")
    wait_for(daemon, voices=1, midi=["rumore (jack)", "Pads:keys (1) (jack)"])
    daemon.client.let_play(0.3)
    assert daemon.client.status()["voices"] == 1
    host.unplug("Pads")
    wait_for(daemon, voices=0, midi=["rumore (jack)"])
    daemon.stop()


def test_the_names_of_release_1_still_connect(jack, synth):
    jack.start()
    synth(jack, "--input", "default")
    assert sorted(port for port in jack.ports() if port.startswith("rumore")) == [
        "rumore:in_1", "rumore:midi_in", "rumore:out_1", "rumore:out_2"]
    assert jack.run("jack_connect", "system:capture_2", "rumore:inport 0").returncode == 0
    host = wired(jack, ["rumore:outport 0", "rumore:outport 1"], "rumore-midi:rumore")
    left, right = host.take(16384, [(0, "b0 0a 00"), (4096, A4)])[:, 8192:]
    assert rms(left) > 0.1 > 100 * rms(right)
    assert host.peers("rumore:in_1") == ["system:capture_1", "system:capture_2"]


def test_parts_leave_by_their_own_outputs(jack, synth, sine):
    jack.start()
    daemon = synth(jack, "--outputs", 8)
    assert daemon.client.status()["outputs"] == 8
    daemon.client.do("/part/2/patch/json", sine.read_text())
    daemon.client.do("/part/1/setup/channel", 1)
    for name, value in (("channel", 2), ("output", 8), ("enabled", 1)):
        daemon.client.do("/part/2/setup/" + name, value)
    daemon.client.let_play(0.2)
    tracks = wired(jack, [f"rumore:out_{number}" for number in range(1, 17)]).take(8192, [(0, A4), (0, "91 51 7f")])
    assert [round(pitch(track)) for track in tracks[[0, 1, 14, 15]]] == [440, 440, 880, 880]
    assert not tracks[2:14].any()


def test_midi_from_jack_with_audio_on_alsa(jack, synth, tmp_path):
    jack.start()
    card = FakeCard(tmp_path, "fake")
    daemon = synth(jack, "--audio", "alsa", "--device", "fake")
    wait_for(daemon, midi=["rumore (jack)"])
    assert [port for port in jack.ports() if port.startswith("rumore")] == ["rumore:midi_in"]
    wired(jack, [], "rumore-midi:rumore").take(100, [(50, A4)])
    daemon.client.voices(1)
    assert frequency(card.listen(), RATE) == pytest.approx(440, abs=0.1)
    jack.stop(kill=True)
    wait_for(daemon, audio="alsa", voices=0, midi=[])


def test_midi_from_jack_with_no_audio_there(jack, synth):
    """The bytes cross from JACK's thread to the audio thread, and the controllers go on to the control thread."""
    jack.start()
    daemon = synth(jack, "--audio", "null")
    wait_for(daemon, midi=["rumore (jack)"], midi_delay_frames=128 + DELAY + 72)
    sweep = [(50 * value, f"b0 15 {value:02x}") for value in range(128)]
    wired(jack, []).take(7000, sweep + [(key, f"90 {key:02x} 40") for key in (60, 64, 67)] + [(6500, "80 40 00")])
    until(lambda: daemon.client.get("/macro/1") == 1, "the last value")
    daemon.client.voices(2)


@pytest.mark.parametrize("meter, tempo", [((3, 4), 150), ((6, 8), 100), (None, 120)])
def test_sequencers_follow_the_transport(jack, synth, tmp_path, meter, tempo):
    keys = [72, 74, 76, 77, 79, 81, 83]
    (tmp_path / "steps.json").write_text(json.dumps(SINE | {
        "env/1/release": 0.005, "seq": {"sync": "1/8", "length": 7, "gate": 0.4, "step": [{"key": k} for k in keys]}}))
    jack.start(period=256)
    daemon = synth(jack, patch=tmp_path / "steps.json")
    host = wired(jack)
    if meter:
        host.keep_time(*meter, tempo)
    daemon.client.do("/master/tempo", 60)
    daemon.client.do("/master/clock", "jack")
    until(lambda: daemon.client.get("/master/tempo") == tempo, "the tempo")
    step = RATE * 30 // tempo
    for first in (0, 9):
        host.locate(first * step)
        audio = host.take(4 * step, roll=True, freewheel=True)[0]
        start = host.rolled_at()
        for index in range(3):
            due = start + index * step
            assert first_sound(audio[due - 200:]) - 200 == pytest.approx(DELAY + 1, abs=16)
            key = 69 + cents(pitch(audio[due + 500:][:3000]), 440) / 100
            assert key == pytest.approx(keys[(first + index) % 7], abs=0.05)
        until(lambda: not daemon.client.get("/seq/run"), "the sequencer to stop")
        daemon.client.voices(0)


def test_audio_on_jack_with_midi_from_alsa_has_no_midi_port(jack, synth):
    jack.start()
    daemon = synth(jack, "--midi", "alsa")
    assert sorted(port for port in jack.ports() if port.startswith("rumore")) == ["rumore:out_1", "rumore:out_2"]
    daemon.client.do("/note/on", 69, 127)
    daemon.client.voices(1)
    assert pitch(jack.record()[0]) == pytest.approx(440, abs=0.1)
