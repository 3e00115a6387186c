"""OSCQuery, WebSocket, and the guards on the HTTP port."""
import contextlib
import http.client
import json
import os
import signal
import socket
import zlib

import numpy as np
import pytest
import websocket

from daemon import PATIENCE, packet, until
from measure import pitch


@pytest.fixture
def port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def client(start, sine, port):
    return start("--patch", sine, "--http-port", port).client


@pytest.fixture
def get(client, port):
    def request(target, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        connection.request(method, target, headers=headers)
        response = connection.getresponse()
        body = response.read()
        return response.status, json.loads(body) if body and "json" in response.headers["Content-Type"] else body

    return request


def connect(port, path="/", **options):
    return websocket.create_connection(f"ws://127.0.0.1:{port}{path}", timeout=PATIENCE, http_no_proxy=["127.0.0.1"],
                                       **options)


def test_nodes_attributes_and_host_info(get, client, port):
    status, node = get("/part/1/cloud/cutoff")
    assert status == 200 and node.items() >= {
        "FULL_PATH": "/part/1/cloud/cutoff", "TYPE": "f", "ACCESS": 3, "VALUE": [5000],
        "RANGE": [{"MIN": 20, "MAX": 20000}], "UNIT": ["time.hz"]}.items()
    assert get("/cloud/wave?VALUE") == (200, {"VALUE": ["sine"]})
    targets = "/part/1/clod", "/part/1/cloud?COLOUR", "/part/1/cloud?VALUE", "/panel/../../config/rumore.json"
    assert [get(target)[0] for target in targets] == [404, 400, 204, 404]
    info = get("/?HOST_INFO")[1]
    assert (info["OSC_PORT"], info["WS_PORT"], info["EXTENSIONS"]["LISTEN"]) == (client.port, port, True)
    root = get("/")[1]["CONTENTS"]
    first, second = (root["part"]["CONTENTS"][number]["CONTENTS"] for number in "12")
    assert "cloud" in first and "cloud" not in second
    assert root["panic"]["ACCESS"] == 2 and first["note"]["CONTENTS"]["play"]["TYPE"] == "fff"


def test_a_browser_gets_the_panel_and_the_layouts(get):
    assert get("/", Accept="text/html,*/*")[1] == get("/?HTML")[1] and b"<title>rumore" in get("/?HTML")[1]
    assert b"<lexml" in zlib.decompress(
        get("/layout/touchosc")[1]) and get("/layout/open-stage-control")[1]["type"] == "session"


def test_listen_ignore_and_path_changed(client, port):
    channel = connect(port)

    def command(name, path):
        channel.send(json.dumps({"COMMAND": name, "DATA": path}))
        channel.send_binary(packet("/sync", 1))
        assert channel.recv() == packet("/synced", 1)

    command("LISTEN", "/part/1/cloud/spread")
    command("LISTEN", "/master/tempo")
    client.do("/cloud/width", 1)
    client.do("/cloud/spread", 0.5)
    assert channel.recv() == packet("/part/1/cloud/spread", 0.5)
    command("IGNORE", "/part/1/cloud/spread")
    client.do("/cloud/spread", 1)
    client.do("/master/tempo", 90)
    assert channel.recv() == packet("/master/tempo", 90.0)
    channel.send_binary(packet("/part/2/setup/enabled", 1))
    assert json.loads(channel.recv()) == {"COMMAND": "PATH_CHANGED", "DATA": "/part"}
    channel.send("nonsense")
    assert channel.recv().startswith(b"/error")
    channel.send(json.dumps({"COMMAND": "LISTEN", "DATA": "/" * 5000}))
    assert b"4 KiB" in channel.recv()


def test_the_audio_tap_and_the_notes_of_a_socket_that_drops(client, port):
    keys, tap = connect(port), connect(port, "/audio")
    keys.send_binary(packet("/note/on", 69, 127))
    client.voices(1)
    frames = [np.frombuffer(tap.recv(), "<f4") for _ in range(12)]
    assert frames[0][0] == 48000
    assert pitch(np.concatenate([frame[1::2] for frame in frames[4:]])) == pytest.approx(440, abs=2)
    keys.sock.close()
    client.voices(0)


def test_foreign_hosts_and_origins_are_refused(get, port):
    assert [
        get("/?HOST_INFO", Host=f"{name}:{port}")[0]
        for name in ("localhost", "[::1]", socket.gethostname() + ".local", "rebound.example")] == [200, 200, 200, 403]
    assert [
        get("/?HOST_INFO", Origin=origin)[0]
        for origin in (f"http://127.0.0.1:{port}", "http://127.0.0.1:1", "null")] == [200, 403, 403]
    with pytest.raises(websocket.WebSocketBadStatusException):
        connect(port, origin="http://other.example")


def test_another_site_may_link_to_the_panel_and_nothing_else(get):
    def status(target, site, destination):
        return get(target, Accept="text/html", **{"Sec-Fetch-Site": site, "Sec-Fetch-Dest": destination})[0]

    for site in ("cross-site", "same-site"):
        assert [status(target, site, "document") for target in ("/", "/?HTML")] == [200, 200]
        assert [status("/", site, kind) for kind in ("iframe", "image", "script", "empty")] == [403] * 4
        assert {status(target, site, "document") for target in ("/part", "/?HOST_INFO", "/layout/touchosc")} == {403}
    assert [status("/part/1/macro", site, "empty") for site in ("same-origin", "none")] == [200, 200]


def test_large_and_slow_requests_are_cut_off(get, client, port):
    with socket.create_connection(("127.0.0.1", port), PATIENCE) as slow:
        slow.sendall(b"GET / HT")
        assert get("/", Padding="x" * 8200)[0] == 431 and get("/", "POST")[0] == 405
        channel = connect(port)
        channel.send_binary(packet("/subscribe"))
        until(lambda: client.status()["subscribers"] == 1)
        channel.sock.sendall(b"\x82\xff" + (2**20 + 1).to_bytes(8, "big") + bytes(4))
        channel.sock.shutdown(socket.SHUT_WR)
        until(lambda: client.status()["subscribers"] == 0)
        assert slow.recv(100) == b""


def test_an_answer_does_not_wait_for_the_disk(start, port, tmp_path):
    config = tmp_path / "config.json"
    config.write_text("{}")
    daemon = start("--config", config, "--http-port", port)
    config.unlink()
    os.mkfifo(config)
    daemon.process.send_signal(signal.SIGHUP)

    def being_read():
        with contextlib.suppress(OSError):
            return os.open(config, os.O_WRONLY | os.O_NONBLOCK)

    waiting = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
    with open(until(being_read), "w") as disk:  # the daemon's reading of it lasts until this is closed
        waiting.request("GET", "/master/tempo?VALUE")
        assert json.load(waiting.getresponse()) == {"VALUE": [120]}
        disk.write("{}")


def test_the_tree_has_a_kit_s_settings_and_on_request_a_zone_s_patch(client, get):
    for message in [("/zone/add", ), ("/zone/1/choke", 2), ("/zone/1/patch/cloud/level", 0.5)]:
        client.do(*message)
    zone = get("/part/1/zone")[1]["CONTENTS"]["1"]["CONTENTS"]
    assert zone["choke"]["VALUE"] == [2] and "patch" not in zone
    assert get("/part/1/zone/1/patch/cloud/level")[1]["VALUE"] == [0.5]
    assert get("/part/1/zone/2")[0] == 404


def test_a_socket_that_drops_lets_go_of_its_midi_keys_pedal_and_bend(client, port):
    def hands():
        sent = [each for each in client.listen() if each[0] == "/live/modulators"]
        return sent and [sent[-1][sent[-1].index(name) + 1] for name in ("bend", "sustain")]

    keys = connect(port)
    keys.send_binary(packet("/midi", 0xB0, 64, 127, 0xE0, 0, 0, 0x90, 60, 100, 60, 0, 64, 100))
    client.voices(2)
    client.send("/live", 1)
    until(lambda: hands() == [-1, 1])
    keys.sock.close()
    until(lambda: hands() == [0, 0])
    client.voices(0)
