"""The password, seen from a second network namespace."""
import http.client
import json
import signal
import socket
import struct
import subprocess
import time
import urllib.parse

import pytest
import websocket

from daemon import PATIENCE, bundle, packet, udp, until
from lan import HOSTS, inside
from program import COMMAND, rumore

SECRET = "007 città+s3cret&%"
BOX, BOX6, GUEST = HOSTS["private"][0], HOSTS["private6"][0], HOSTS["private"][1]


@pytest.fixture
def box(lan, start, tmp_path):
    """Starts the daemon. The test's own sockets are the guest's."""
    def launch(password=SECRET):
        (tmp_path / "config.json").write_text(json.dumps({"format": 2, "lan": True, "password": password}))
        daemon = start("--config", tmp_path / "config.json", "--osc-port", 9030, "--http-port", 9031, "--log-level",
                       "trace", prefix=lan[0], connect=False)
        daemon.send = lambda *words: subprocess.run([*lan[0], *COMMAND, "send", *words], capture_output=True,
                                                    text=True, check=True).stdout
        daemon.logged("the panel is at")
        return daemon

    with inside(lan[1]):
        yield launch


def web(target, method="GET", body=None, host=BOX, **headers):
    connection = http.client.HTTPConnection(host, 9031, timeout=PATIENCE)
    connection.request(method, target, body, headers)
    response = connection.getresponse()
    return response.status, response.read().decode()


def post_login(password, **options):
    return web("/login", "POST", urllib.parse.urlencode({"password": password}), **options)


def open_websocket(path="/"):
    return websocket.create_connection(f"ws://{BOX}:9031{path}", timeout=PATIENCE, http_no_proxy=[BOX])


def over_udp(data):
    with udp(9030, BOX) as connection:
        connection.send(data)
        return connection.recv(2000)


def ways_in():
    """Whether UDP, TCP, a WebSocket and HTTP each get through."""
    with socket.create_connection((BOX, 9030), PATIENCE) as connection:
        connection.sendall(struct.pack(">I", len(packet("/sync"))) + packet("/sync"))
        by_tcp = connection.recv(2000)[4:]
    try:
        open_websocket().close()
        by_websocket = True
    except websocket.WebSocketBadStatusException:
        by_websocket = False
    return [over_udp(packet("/sync")) == packet("/synced"), by_tcp == packet("/synced"), by_websocket,
            web("/?HOST_INFO")[0] == 200]


def test_a_stranger_gets_only_the_login_page_and_one_login_opens_every_way_in(box, tmp_path):
    daemon = box()
    assert ways_in() == [False] * 4
    assert b"/login PASSWORD" in over_udp(packet("/master/tempo", 90))
    assert b"/login PASSWORD" in over_udp(bundle(packet("/master/tempo", 90), *[packet("/sync")] * 200))
    assert daemon.send("/master/tempo") == "/master/tempo 120\n"
    status, page = web("/", Accept="text/html")
    assert status == 401 and 'type="password"' in page and web("/panel/login.css")[0] == 200
    assert {web(target)[0] for target in ("/", "/part/1", "/panel/main.js", "/layout/touchosc", "/login",
                                          "/files/patches/cloud/first-light")} == {401}
    assert web("/files/patches/mine", "PUT", "{}")[0] == 401
    for path in ("/audio", "/panel/login.css"):
        with pytest.raises(websocket.WebSocketBadStatusException):
            open_websocket(path)
    assert "/login PASSWORD" in rumore("status", "--host", BOX, status=1).stderr

    status, page = post_login("<b>", Accept="text/html")
    assert status == 401 and "wrong password" in page and "<b>" not in page
    assert post_login(SECRET, Origin="http://other.example")[0] == 403 and post_login("x" * 2000)[0] == 413
    assert ways_in() == [False] * 4
    assert post_login(SECRET, Accept="text/html", Origin=f"http://{BOX}:9031")[0] == 303
    assert ways_in() == [True] * 4
    assert web("/?HOST_INFO", host=BOX6)[0] == 401

    rumore("send", "--host", BOX, "/logout")
    assert ways_in() == [False] * 4
    assert over_udp(bundle(packet("/login", SECRET), packet("/sync"))) == packet("/synced")
    rumore("send", "--host", BOX, "/logout")
    rumore("send", "--host", BOX, "/login", "-", input=SECRET + "\r\n")
    assert ways_in() == [True] * 4

    said = [over_udp(slip).decode() for slip in (packet("/login " + SECRET), packet("/login/" + SECRET),
                                                 packet("/login", SECRET, 1), b"/login " + SECRET.encode())]
    assert all(answer.startswith("/error") for answer in said)
    said += [daemon.send("/status"), web("/")[1]]
    assert json.loads(said[-2])["password"] is True
    daemon.stop()
    said += [daemon.log] + [file.read_text() for file in daemon.data.glob("*.json")]
    assert "s3cret" not in "".join(said)


def test_a_login_outlasts_a_restart_but_not_a_day_or_a_new_password(box, tmp_path):
    daemon = box()
    logins = daemon.data / "logins.json"
    assert post_login(SECRET)[0] == 200
    until(logins.exists, "the login to be saved")
    daemon.kill()
    assert logins.stat().st_mode & 0o077 == 0
    saved = json.loads(logins.read_text())
    assert saved["last_heard"][GUEST] == pytest.approx(time.time(), abs=PATIENCE)
    for hours, password, admitted in [(24.1, SECRET, False), (0, "another", False), (23.9, SECRET, True)]:
        daemon.kill()
        logins.write_text(json.dumps(saved | {"last_heard": {GUEST: time.time() - hours * 3600}}))
        daemon = box(password)
        assert ways_in() == [admitted] * 4

    panel, tap = open_websocket(), open_websocket("/audio")
    assert over_udp(packet("/subscribe")).startswith(b"/meter")
    (tmp_path / "config.json").write_text(json.dumps({"lan": True, "password": 1234}))
    daemon.process.send_signal(signal.SIGHUP)
    for channel in (panel, tap):
        with pytest.raises((websocket.WebSocketConnectionClosedException, ConnectionError)):
            for _ in range(1000):
                channel.recv()
    until(lambda: json.loads(daemon.send("/status"))["subscribers"] == 0, "the subscription to end")
    assert ways_in() == [False] * 4
    assert over_udp(bundle(packet("/login", 1234.0), packet("/sync"))) == packet("/synced")


def test_guessing_is_slowed_and_leaves_room_for_a_player(box):
    daemon = box()
    with udp(9030, BOX) as guesser:
        guesser.send(bundle(*[packet("/login", guess) for guess in ("a", "b", "c", "d", SECRET)]))
        answers = [guesser.recv(2000) for _ in range(5)]
    assert [b"too many" in answer for answer in answers] == [False] * 3 + [True] * 2
    assert ways_in() == [False] * 4 and f"a wrong password came from {GUEST}" in daemon.logged("wrong").string
    idle = [socket.create_connection((BOX, port), PATIENCE) for port in (9030, 9031) for _ in range(70)]
    assert post_login(SECRET, host=BOX6)[0] == 200 and web("/?HOST_INFO", host=BOX6)[0] == 200
    for connection in idle:
        connection.close()


@pytest.mark.parametrize("text", [
    '{"password": "s3cret\n}', '{"password": s3cret}', '{"password": "s3cret\\q"}', '{"password": ["s3cret"]}',
    '[{"password": "s3cret"}]', '{"allow": {"password": "s3cret"}}', '{"password": "s3cret" x}',
    '{"password": "s3cret\\t"}', '{"password": "' + "s3cret" * 50 + '"}'], ids=range(9))
def test_no_complaint_about_the_config_shows_the_password(tmp_path, text):
    config = tmp_path / "config.json"
    config.write_text(text)
    quiet = "--config", config, "--audio", "null", "--osc-port", 0, "--http-port", 0
    for words in (("check", config), ("run", *quiet, "--midi", "none"), ("doctor", *quiet)):
        result = rumore(*words, status=1)
        assert "config.json" in result.stdout + result.stderr and "s3c" not in result.stdout + result.stderr
