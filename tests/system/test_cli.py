import json
import socket
import subprocess
from pathlib import Path

import pytest
import soundfile

from daemon import until
from measure import pitch
from program import COMMAND, ROOT, note, rumore

COMMANDS = """run render send status watch devices patches export import params check schema layout bench doctor
    completion""".split()


def test_every_command_has_help():
    assert all(name in rumore("--help").stdout and f"rumore {name}" in rumore(name, "--help").stdout
               for name in COMMANDS)


@pytest.mark.parametrize("words, said", [("rendr", "did you mean 'render'"), ("--bogus", "--bogus"),
                                         ("--rate 5", "8000 to 192000"), ("--audio oss", "jack, alsa"),
                                         ("--listen here", "not an IP address"), ("render", "required"),
                                         ("render a -o b.mp3", ".wav, .flac or .ogg"),
                                         ("render a -o b.wav --duration -1", "--duration"), ("send level", "slash"),
                                         ("schema scene", "patch"), ("watch /clod/*", "matches no parameter")])
def test_wrong_usage_exits_with_2(words, said):
    result = rumore(*words.split(), status=2)
    assert said in result.stderr and not result.stdout


def test_an_unknown_vector_target_is_named():
    assert "RUMORE_SIMD is 'mmx'" in rumore("--version", status=1, env={"RUMORE_SIMD": "mmx"}).stderr


@pytest.mark.parametrize("ending, kind", [("wav", "FLOAT"), ("flac", "PCM_24"), ("ogg", "VORBIS")])
def test_render_writes_each_format_at_the_exact_length(tmp_path, sine, ending, kind):
    file = tmp_path / f"out.{ending}"
    rumore("render", "-", "-o", file, "--patch", sine, "--duration", 0.5001, "--rate", 44100, input=note())
    audio, rate = soundfile.read(file)
    assert (audio.shape, rate, soundfile.info(file).subtype) == ((22054, 2), 44100, kind)
    assert pitch(audio[:, 1], rate) == pytest.approx(440, abs=0.1)


def test_render_stops_30_s_after_the_last_event_and_takes_input_at_another_rate(render, sine, tmp_path):
    assert len(render(sine, "1 /note/on 60 1\n", None, rate=8000)) == 31 * 8000
    soundfile.write(tmp_path / "in.flac", render.stereo(sine, rate=44100), 44100)
    through = {"delia/level": 1, "delia/osc/1/source": "external", "delia/osc/1/filter": "none"}
    assert pitch(render(through, input=tmp_path / "in.flac")) == pytest.approx(440, abs=0.01)


def test_released_parameters_keep_their_range_curve_and_choices():
    now = {row["id"]: row for row in json.loads(rumore("params", "--json").stdout)}
    released = [row for file in ROOT.glob("tests/system/released/parameters*.json")
                for row in json.loads(file.read_text())]
    for ids, (kind, default, curve, *limits) in released:
        for row in (now[each] for each in ids.split()):
            assert (row["type"], row["default"], row["curve"]) == (kind, default, curve), row["id"]
            assert (row["choices"][:len(limits)] if kind == "choice" else [row["min"], row["max"]]) == limits, row["id"]
    assert set(now) == {each for ids, _ in released
                        for each in ids.split()}, "list the new ones in released/parameters-TOPIC.json"


def test_send_status_and_watch(daemon):
    port = ("--port", daemon.port)
    watching = COMMAND + ["watch", "/voice/t*", "--json", "--port", str(daemon.port)]
    with subprocess.Popen(watching, stdout=subprocess.PIPE, text=True) as watch:
        try:
            until(lambda: daemon.client.status()["subscribers"] == 1)
            assert rumore("send", *port, "/cloud/width", 1).stdout == ""
            assert rumore("send", *port, "/voice/tune", "-.35e1").stdout == ""
            assert json.loads(watch.stdout.readline()) == {"address": "/part/1/voice/tune", "arguments": [-3.5]}
        finally:
            watch.terminate()
    assert rumore("send", *port, "/voice/tune").stdout == "/voice/tune -3.5\n"
    assert "did you mean" in rumore("send", *port, "/voice/tun", 1, status=1).stderr
    rumore("send", *port, "/patch/json", "-", input='{"name": "007"}')
    assert json.loads(rumore("send", *port, "/patch/json").stdout) == {"format": 1, "name": "007"}
    rumore("send", *port, "/midi", "0xB0", "0x15", "0x7f")
    assert rumore("send", *port, "/macro/1").stdout == "/macro/1 1\n"
    assert "give a name" in rumore("send", *port, "/patch/save", status=1).stderr
    rumore("send", *port, "/patch/save", "007")
    assert "daemon: running on null" in rumore("doctor", "--osc-port", daemon.port, status=1).stdout
    listed = {
        row["name"]: row["factory"]
        for row in json.loads(rumore("patches", "--json", "--data-dir", daemon.data).stdout)}
    assert listed["cloud/first-light"] and not listed["007"]
    status = json.loads(rumore("status", "--json", *port).stdout)
    assert set("voices load xruns dropped audio rate buffer realtime simd midi version".split()) <= set(status)
    assert "audio        null" in rumore("status", *port).stdout
    daemon.stop()
    assert "no answer" in rumore("send", *port, "/panic", status=1).stderr


def test_send_takes_units_and_note_names_and_gives_hints(daemon, client):
    client.do("/part/3/zone/add")
    for address, typed, value in [
            ("/part/3/zone/1/key", "C2", 36), ("/part/3/zone/1/keys/2", "G8", 115),
            ("/filter/1/cutoff", "2k", 2000), ("/filter/1/cutoff", "1,5 kHz", 1500), ("/filter/1/cutoff", "A3", 220),
            ("/filter/1/cutoff", "50%", 632.456), ("/env/1/attack", "40ms", 0.04), ("/cloud/level", "50%", 0.5),
            ("/master/volume", "-6dB", -6), ("/master/volume", "-.5dB", -0.5), ("/setup/key_low", "C4", 60),
            ("/setup/key_low", "bb2", 46), ("/seq/step/2/key", "F♯3", 54), ("/setup/key_low", "C-1", 0),
            ("/setup/channel", "all", 0), ("/norm/env/1/attack", "25%", 0.25)]:
        rumore("send", "--port", daemon.port, address, typed)
        assert client.get(address) == pytest.approx(value), typed
    for address, typed, said in [("/filter/1/cutoff", "40ms", "in Hz"), ("/env/1/attack", "2k", "in seconds"),
                                 ("/filter/1/cutoff", "1,500", "thousands"), ("/cloud/level", "C4", "a number"),
                                 ("/note/off", "H4", "60 or C4"), ("/note/off", "A9", "0 to 127")]:
        assert said in client.error(address, typed)
    client.do("/note/on", 60, 100)
    client.voices(1)
    client.do("/note/off", "C4")
    client.voices(0)
    assert rumore("send", "--port", daemon.port, "/note/play", "C4", "80%", "40ms").stderr == ""
    off = rumore("send", "--port", daemon.port, "/part/2/note/play", "C4", 100, 1)
    assert "part 2 is off" in off.stderr and "/part/2/setup/enabled 1" in off.stderr and not off.stdout

    assert "'/filter/1/cutoff'" in client.error("/cutoff", 1) and "/note" not in client.error("/cutoff")
    for typed, meant in [("/filter/cutoff", "/filter/1/cutoff"), ("/pnaic", "/panic"), ("/tempo", "/master/tempo"),
                         ("/cloud/spr", "/cloud/spread"), ("/resonanse", "/filter/1/resonance")]:
        assert f"'{meant}'" in client.error(typed), typed
    assert [client.error(typed) for typed in ("/wobble", "/cloud/banana", "/x")] == ["unknown address"] * 3


def test_patches_are_searched_by_name_tag_and_description(tmp_path):
    (tmp_path / "patches").mkdir()
    for name, patch in {"quokka": {}, "tagged": {"tags": ["Quokka", "warm"]}, "other": {"tags": ["warm"]},
                        "described": {"description": "Like a QUOKKA."}}.items():
        (tmp_path / f"patches/{name}.json").write_text(json.dumps(patch))

    def found(*words):
        return [line.split()[0] for line in rumore("patches", *words, "--data-dir", tmp_path).stdout.splitlines()]

    assert found("quokka") == ["described", "quokka", "tagged"] and found("WARM", "quok") == ["tagged"]
    assert "no patch has 'quokka'" in rumore("patches", "quokka").stderr


def test_watch_loses_nothing_while_its_reader_pauses(daemon, client):
    with subprocess.Popen([*COMMAND, "watch", "/mod", "--port", str(daemon.port)], stdout=subprocess.PIPE,
                          text=True, pipesize=4096) as watch:
        try:
            until(lambda: client.status()["subscribers"] == 1)
            changed = {reply[0] for reply in client.ask("/part/*/mod/*/amount")}
            client.do("/part/*/mod/*/amount", 0.25)
            assert len(changed) * 30 > 3 * 4096
            client.let_play(0.5)

            def unread():  # by the kernel's table of sockets
                peer = f"0100007F:{daemon.port:04X}"
                rows = [line.split() for line in Path("/proc/net/udp").read_text().splitlines()]
                return [int(row[4].split(":")[1], 16) for row in rows if row[2] == peer]

            until(lambda: unread() == [0], "the socket to be read although the pipe is full")
            lines = (line for line in watch.stdout if "/patch/modified" not in line)
            assert {next(lines) for _ in changed} == {f"{address} 0.25\n" for address in changed}
        finally:
            watch.terminate()


def test_a_long_reply_comes_whole_through_a_pipe_that_is_read_late(daemon, client):
    client.do("/part/2/setup/enabled", 1)
    with subprocess.Popen([*COMMAND, "send", "--port", str(daemon.port), "/dump"], stdout=subprocess.PIPE,
                          pipesize=4096) as send:
        for _ in range(2):  # by which time the daemon has sent all of the other reply
            replies = client.ask("/dump")
        assert len(send.stdout.readlines()) == len(replies) and send.wait() == 0


@pytest.mark.parametrize("kind", [socket.SOCK_DGRAM, socket.SOCK_STREAM])
def test_a_busy_port_is_named_by_the_daemon_and_the_doctor(kind):
    with socket.socket(socket.AF_INET, kind) as holder:
        holder.bind(("127.0.0.1", 0))
        port = holder.getsockname()[1]
        refusal = rumore("--osc-port", port, "--audio", "null", "--midi", "none", status=1).stderr
        assert f"port {port}: Address already in use" in refusal
        findings = {
            row["check"]: row for row in json.loads(
                rumore("doctor", "--http-port", 0, "--json", "--audio", "jack", "--osc-port", port, status=1).stdout)}
    assert findings[f"port {port}"]["level"] == findings["audio device"]["level"] == "problem"
    assert {"real-time priority", "locked memory", "audio group", "CPU governor"} < set(findings)
    assert "free" in rumore("doctor", "--http-port", 0, "--audio", "null", "--osc-port", port).stdout


def test_a_bad_patch_or_score_stops_the_start():
    quiet = ("--osc-port", 0, "--http-port", 0, "--audio", "null", "--midi", "none")
    assert "did you mean" in rumore(*quiet, "--patch", "cloud/first", status=1).stderr
    assert "none.mid: No such file" in rumore(*quiet, "--play", "none.mid", status=1).stderr


def test_the_demo_plays_at_once_and_leaves_the_state_alone(start):
    daemon = start("--demo")
    assert "try: rumore send" in daemon.log
    until(lambda: daemon.client.status()["voices"] > 0)
    daemon.stop()
    assert not (daemon.data / "state.json").exists()


def test_a_repeated_warning_is_logged_once_and_counted(daemon, client):
    for _ in range(50):
        client.ask("/cloud/wave", "a\nb")
    daemon.stop()
    assert daemon.log.count("a\\x0ab") == 2 and "49 more" in daemon.log


@pytest.mark.parametrize("line, expected", [("rumore re", "render"), ("rumore --su", "--surface-port"),
                                            ("rumore run --audio j", "jack"), ("rumore render --no", "--no-gm"),
                                            ("rumore send /cloud/sp", "/cloud/spread"),
                                            ("rumore send /norm/part/2/cloud/sp", "/norm/part/2/cloud/spread"),
                                            ("rumore send /cloud/wave si", "sine"),
                                            ("rumore export cloud/first", "cloud/first-light"),
                                            ("rumore send /patch/load cloud/first", "cloud/first-light"),
                                            ("rumore render a --patch cloud/first", "cloud/first-light")])
def test_completion_in_bash(line, expected):
    script = f'rumore() {{ {" ".join(COMMAND)} "$@"; }}; source <(rumore completion bash); '
    script += f'COMP_LINE="{line}"; COMP_POINT={len(line)}; _rumore rumore; echo "${{COMPREPLY[@]}}"'
    assert subprocess.run(["bash", "-c", script], capture_output=True, text=True).stdout == expected + "\n"


def test_bench_measures_a_workload_or_a_patch(sine):
    for flags, name in [(("--only", "wind"), "wind"), (("--patch", sine), str(sine))]:
        (result, ) = json.loads(rumore("bench", "--json", "--seconds", 0.01, "--voices", 4, *flags).stdout)
        assert result["workload"] == name and result["voices"] == 4 and result["voices_per_core"] > 0


def test_bench_says_how_many_parts_of_the_band_fit():
    (band, ) = json.loads(rumore("bench", "--json", "--seconds", 0.01, "--only", "band").stdout)
    assert band["workload"] == "band" and band["voices"] == 64
    assert band["parts"] == pytest.approx(16 * 0.7 / band["share_of_a_core"], rel=0.02, abs=1)
