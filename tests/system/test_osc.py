"""Addresses, argument types, errors and time."""
import json
import math
import subprocess
import time

import numpy as np
import pytest
import soundfile

from daemon import Client, bundle, liblo, packet, udp, until
from measure import cents, hertz, pitch
from program import numeric_parameters


def test_every_parameter_is_set_and_read_in_its_unit_and_by_position(client):
    for row in numeric_parameters():
        address = "/" + row["id"]
        if row["type"] == "choice":
            client.send(address, row["choices"][-1].upper())
            assert client.get(address) == row["choices"][-1]
            continue
        client.send(address, 1e9)
        assert client.get(address) == pytest.approx(row["max"]), address
        assert client.get("/norm" + address) == pytest.approx(1), address


@pytest.mark.parametrize("address, position, value", [("/cloud/cutoff", 1 / 3, 200), ("/env/2/attack", 0.5, 3.75),
                                                      ("/mod/1/amount", 0.25, -0.125), ("/cloud/pan", 0.75, 0.5),
                                                      ("/part/9/setup/volume", 0.5, -24), ("/cloud/oversample", 0.9, 4),
                                                      ("/lfo/1/wave", 2, "saw"), ("/master/tempo", 1, 300)])
def test_positions_follow_the_curves(client, address, position, value):
    client.do("/norm" + address, position)
    assert client.get(address) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize("argument", [("i", 1), ("h", 1), ("f", 1.0), ("d", 1.0), ("T", ), ("s", "1")])
def test_any_number_type_will_do(client, argument):
    client.do("/cloud/spread", True if argument == ("T", ) else argument)
    assert client.get("/cloud/spread") == 1


def test_errors_name_the_cause_and_change_nothing(client):
    before = client.get("/patch/json")
    assert "'/cloud/spread'" in client.error("/cloud/spraed", 1)
    assert "'/cloud/spread'" in client.error("/norm/cloud/spraed", 1)
    assert "NaN" in client.error("/cloud/spread", math.nan)
    assert "saw, sine" in client.error("/cloud/wave", "sign")
    assert "by name" in client.error("/mod/1/target", 3)
    assert "voice/polyphony" in client.error("/mod/1/target", "voice/polyphony")
    assert "1 to 16" in client.error("/part/17/cloud/level", 1)
    assert "key velocity" in client.error("/note/on", 60)
    assert "0 to 127" in client.error("/note/on", 300, 100)
    assert "cloud/first-light" in client.error("/patch/load", "cloud/frist-light")
    assert "cloud/level" in client.error("/patch/json", '{"cloud": {"spread": 1, "level": 7}}')
    assert "never closed" in client.error("/cloud/[a", 1)
    assert "not a mode" in client.error("/midi/learn", "/macro/1", "sticky")
    assert client.get("/patch/json") == before


@pytest.mark.parametrize("data", [
    b"hello", b"/cloud/spread", b"/a\0\0,f\0\0\0", b"/a\0\0,b\0\0\xff\xff\xff\xff", b"/a\0\0,[f]\0\0\0\0",
    b"#bundle\0\0", bundle(packet("/cloud/spread", 1.0), packet("/macro/1", 1.0))[:-4]])
def test_a_malformed_packet_gets_an_error_and_none_of_it_counts(daemon, data):
    with udp(daemon.port) as raw:
        raw.send(data)
        assert raw.recv(2000).startswith(b"/error")
    assert daemon.client.get("/cloud/spread") == 0


@pytest.mark.parametrize("bad, address, reason", [
    (b"/tint\0\0\0,r\0\0\1\2\3\4", "/tint", "arguments of type 'r' are not understood"),
    (b"/a\0\0,f\0\0", "/a", "the packet is cut short"),
    (b"junk", "/", "not an OSC packet: it must begin with / or #bundle"),
    (bundle(packet("/macro/3", 1.0), packet("/macro/4", 1.0))[:-4], "/", "the packet is cut short")])
def test_a_bad_message_drops_only_itself_from_its_bundle(daemon, client, bad, address, reason):
    with udp(daemon.port) as raw:
        raw.send(bundle(packet("/macro/1", 1.0), bad, packet("/macro/2", 1.0)))
        assert raw.recv(2000) == packet("/error", address, reason)
        raw.send(bundle(*[bad] * 500, packet("/sync", 1)))
        assert b"499 more" in raw.recv(2000) and raw.recv(2000) == packet("/synced", 1)
    assert [client.get(f"/macro/{number}") for number in (1, 2, 3)] == [1, 1, 0]


def test_a_distant_time_tag_is_reported_to_each_sender_and_logged_once(daemon, client):
    for days in (3, 4):
        with udp(daemon.port) as raw:
            raw.send(bundle(packet("/macro/1", 1.0), packet("/macro/2", 1.0), at=time.time() + days * 86400))
            reply = raw.recv(2000)
            assert reply.startswith(b"/error") and b"/macro/1" in reply and f"{days} days ahead".encode() in reply
            raw.send(bundle(packet("/macro/1", 1.0), at=time.time() + 590))
            raw.send(packet("/macro/1"))
            assert raw.recv(2000) == packet("/macro/1", 0.0)
    daemon.stop()
    assert daemon.log.count("days ahead") == 1


def test_what_surfaces_and_other_daemons_send_unasked_is_ignored(client):
    for message in [("/cloud/level/z", 0), ("/norm/cloud/level/z", 0), ("/ping", ), ("/accxyz", 0.1, 0.2, 0.3),
                    ("/error", "/x", "y"), ("/end", "/x", 1), ("/synced", 1000), ("/meter", 0, 0, 0, 0),
                    ("/status", "{}"), ("/patches", "a"), ("/patch/name", "a")]:
        assert client.ask(*message) == []
    assert client.get("/cloud/level") == 0.5


def test_a_button_fires_on_its_press_only(client):
    names = [reply[1] for reply in client.ask("/patches")[:-1]]
    client.do("/patch/load", names[0])
    for value in (1.0, 0.0):
        client.do("/patch/next", value)
    assert client.get("/patch/name") == names[1]
    client.do("/patch/previous")
    client.do("/patch/previous", True)
    assert client.get("/patch/name") == names[-1]


def test_notes_by_key_by_id_and_by_button(client):
    for message, voices in [(("/note/on", 60, 100), 1), (("/note/on", 60, 100, 5), 2),
                            (("/note/on", 60.5, 100.0, 6), 3), (("/key/72", 0.8), 4), (("/note/pitch", 5, 1), 4),
                            (("/note/pressure", 5, 1), 4), (("/note/timbre", 5, 1), 4), (("/bend", 1), 4),
                            (("/pressure", 1), 4), (("/note/off", 0, 0, 6), 3), (("/key/72", 0.0), 2),
                            (("/note/off", 60), 0), (("/cc", 64, 127), 0), (("/note/on", 50, 9), 1),
                            (("/note/on", 50, 0), 1), (("/cc", 64, 0), 0), (("/midi", ("m", (0, 0x90, 60, 100))), 1),
                            (("/midi", 0x80, 60, 0), 0), (("/note/play", 60, 100, 1), 1), (("/ping", ), 0),
                            (("/drone/on", True), 1), (("/panic", 0), 1), (("/panic", ), 0)]:
        client.do(*message)
        client.voices(voices)
    assert client.get("/drone/on") == 0


def test_select_belongs_to_the_client(daemon, client):
    other = Client(daemon.port)
    other.do("/select", 4)
    other.do("/cloud/width", 0.25)
    assert (client.get("/cloud/width"), client.get("/part/4/cloud/width"), other.get("/select")) == (0, 0.25, 4)


def test_patterns_match_parameters_only(client):
    client.do("/pulsar/[!2]/{level,width}", 0.5)
    assert client.ask("/pulsar/?/l*") == [
        (f"/pulsar/{train}/level", level) for train, level in enumerate((0.5, 0, 0.5, 0.5), 1)]
    client.do("/part/1?/setup/channel", 3)
    assert [reply[1] for reply in client.ask("/part/*/setup/channel")] == [0] * 9 + [3] * 7
    client.do("/note/on", 60, 100)
    for pattern in ("/pani?", "/*", "/" + "*a" * 400):
        assert "matches no parameter" in client.error(pattern)
    client.voices(1)


def test_two_slashes_stand_for_any_number_of_levels(client):
    client.do("/part/2//spread", 0.5)
    assert [client.get(f"/part/{part}/cloud/spread") for part in (1, 2)] == [0, 0.5]
    assert client.ask("//tempo") == [("/master/tempo", 120)]
    client.do("/norm//setup/pan", 1.0)
    assert [reply[1] for reply in client.ask("/part//setup/pan")] == [1] * 16
    assert "matches no parameter" in client.error("//panic")


def test_a_repeated_pattern_follows_the_selected_part(client):
    for part in (1, 2):
        client.do("/select", part)
        client.do("/macro/[12]", part / 4)
    assert [client.get(f"/part/{part}/macro/2") for part in (1, 2)] == [0.25, 0.5]


def test_messages_after_a_load_wait_for_it(client):
    for spread in (0.25, 0.5, 0.75):
        client.send("/patch/load", "cloud/first-light")
        client.send("/cloud/spread", spread)
    assert client.get("/cloud/spread") == 0.75


def test_replies_leave_from_the_listening_port_on_both_ip_versions(daemon):
    for host in ("127.0.0.1", "::1"):
        with udp(daemon.port, host) as raw:  # a connected socket hears no other port
            raw.send(packet("/part/1/cloud/level"))
            assert raw.recv(100) == packet("/part/1/cloud/level", 0.5)


def test_liblo_s_tools_over_udp_and_tcp(daemon, client):
    for protocol, value in (("udp", 0.25), ("tcp", 0.75)):
        subprocess.run(["oscsend", f"osc.{protocol}://127.0.0.1:{daemon.port}", "/cloud/spread", "f",
                        str(value)], check=True)
        until(lambda: client.get("/cloud/spread") == value)


def record_clicks(daemon, name, play):
    """The frames on which a recording of what `play` sends moves, with a patch that starts and ends at once."""
    client = daemon.client
    client.do("/patch/json",
              json.dumps({"atomic": {"level": 0.5, "mode": "dice"}, "env": [{"attack": 0, "release": 0}]}))
    client.do("/record/start", name)
    with udp(daemon.port) as raw:
        play(raw)
    client.let_play(0.7)
    client.do("/record/stop")
    return np.flatnonzero(np.abs(np.diff(soundfile.read(daemon.data / f"recordings/{name}.wav")[0][:, 0])) > 5e-5)


def onsets_of(moving):
    return moving[np.diff(moving, prepend=-1000) > 100]


def test_a_time_tag_is_read_by_the_wall_clock_and_never_early(daemon, client):
    """A busy machine can only make it later. tests/unit/io/osc checks the exact sample, on a clock of its own."""
    due = time.time() + 0.6
    with udp(daemon.port) as raw:
        raw.send(bundle(packet("/macro/1", 1.0), packet("/macro/1"), at=due))
        assert raw.recv(100) == packet("/macro/1", 1.0)
    assert time.time() > due - 0.1  # it is handled ahead of its time, by the latency and 30 ms


def test_a_short_note_whose_time_has_passed_still_sounds(start):
    daemon = start("--buffer", 4096)

    def play(raw):
        for _ in range(3):
            raw.send(bundle(packet("/note/play", 60, 127, 0.005), at=time.time() - 1))
            daemon.client.let_play(0.4)

    assert len(onsets_of(record_clicks(daemon, "take", play))) == 3


def test_limits_on_bundles_and_the_schedule(daemon, client):
    nested = packet("/cloud/spread", 0.5)
    with udp(daemon.port) as raw:
        for _ in range(8):
            nested = bundle(nested)
        raw.send(nested)
        raw.send(bundle(nested))
        assert b"8 levels" in raw.recv(2000)
        assert client.get("/cloud/spread") == 0.5
        for _ in range(64):
            raw.send(bundle(*[packet("/macro/1", 1)] * 1024, at=time.time() + 590))
            client.do("/ping")
        raw.send(bundle(packet("/macro/1", 1), at=time.time() + 590))
        assert b"65536" in raw.recv(2000)
    client.do("/panic")
    client.send(liblo.Bundle(liblo.time() + 0.2, liblo.Message("/macro/2", 1)))
    until(lambda: client.get("/macro/2") == 1)


def test_a_flood_ends_on_the_last_value_with_no_note_hanging(daemon, client):
    with udp(daemon.port) as raw:
        for step in range(200):
            values = [packet("/cloud/spread", (100 * step + each) / 20000) for each in range(1, 101)]
            raw.send(
                bundle(packet("/note/on", step % 100, 100), *values, packet("/note/off", step % 100),
                       packet("/sync", step)))
            raw.recv(100)
    assert client.get("/cloud/spread") == 1
    client.voices(0)
    assert client.status()["dropped"] == 0


def test_the_recording_flag_and_a_fade_on_exit(start, sine, tmp_path):
    (tmp_path / "score.txt").write_text("0 /note/on 57 127\n")
    daemon = start("--patch", sine, "--record", tmp_path / "all.wav", "--play", tmp_path / "score.txt")
    daemon.client.voices(1)
    daemon.client.let_play(1)
    daemon.stop()
    audio = soundfile.read(tmp_path / "all.wav")[0][:, 0]
    assert abs(cents(pitch(audio), hertz(57))) < 0.5
    assert audio[-1] == 0 and np.abs(np.diff(audio)).max() < 0.02


@pytest.mark.parametrize("name, file, kind", [("a.FLAC", "a.flac", "FLAC"), ("a.ogg", "a.ogg", "OGG"),
                                              ("take.2", "take.2.wav", "WAV")])
def test_a_recording_s_name_chooses_its_format(daemon, client, name, file, kind):
    client.do("/record/start", name)
    client.do("/note/on", 69, 127)
    client.let_play(0.5)
    client.do("/record/stop")
    path = daemon.data / "recordings" / file
    assert soundfile.info(path).format == kind and soundfile.read(path)[0].max() > 0.05


def test_a_run_of_one_mistyped_address_in_a_bundle_gets_one_answer(daemon):
    wrong, other = packet("/norm/cloud/spraed", 0.5), packet("/clod", 1)
    with udp(daemon.port) as raw:
        for datagram in (bundle(wrong, wrong, wrong, other), wrong, packet("/sync", 1)):
            raw.send(datagram)
        replies = list(iter(lambda: raw.recv(2000), packet("/synced", 1)))
    assert [b"spraed" in reply for reply in replies] == [True, False, True]
