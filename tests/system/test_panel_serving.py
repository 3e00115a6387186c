"""What the panel fetches: its files, the tables and /doctor."""
import gzip
import http.client
import json
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

from daemon import PATIENCE, Daemon
from program import ROOT, rumore


@pytest.fixture
def port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def daemon(start: Callable[..., Daemon], sine: Path, port: int) -> Daemon:
    return start("--patch", sine, "--http-port", port)


@pytest.fixture
def browser(daemon: Daemon, port: int) -> http.client.HTTPConnection:
    return http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)


def fetch(browser: http.client.HTTPConnection, target: str, headers: dict[str, str] = {}) -> tuple[int, Any, bytes]:
    browser.request("GET", target, headers=headers)
    response = browser.getresponse()
    return response.status, response.headers, response.read()


def test_every_file_comes_compressed_over_one_connection_and_then_not_again(browser: Any) -> None:
    types = {".js": "text/javascript", ".css": "text/css", ".html": "text/html", ".svg": "image/svg+xml"}
    browser.connect()
    connection, tags = browser.sock, set()
    files = [file for file in (ROOT / "src/panel").rglob("*") if file.suffix in types]
    for file in files:
        target = f"/{file.relative_to(ROOT / 'src')}"
        status, headers, body = fetch(browser, target, {"Accept-Encoding": "br, gzip;q=0.8"})
        assert (status, headers.get_content_type(), headers["Content-Encoding"]) == (200, types[file.suffix], "gzip")
        assert gzip.decompress(body) == fetch(browser, target)[2] == file.read_bytes()
        assert fetch(browser, target, {"If-None-Match": headers["ETag"]})[::2] == (304, b"")
        tags.add(headers["ETag"])
    assert browser.sock is connection and len(tags) == len(files)
    status, headers, body = fetch(browser, "/?HTML", {"If-None-Match": 'W/"old"', "Accept-Encoding": "gzip;q=0"})
    assert status == 200 and b"<title>" in body and "no-cache" in headers["Cache-Control"]
    assert fetch(browser, "/master/tempo", {"Connection": "close"})[1]["Cache-Control"] == "no-store"
    assert browser.sock is None


def test_idle_connections_leave_room_for_others(daemon: Daemon, port: int) -> None:
    browsers = [http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE) for _ in range(80)]
    assert {fetch(browser, "/master/tempo")[0] for browser in browsers} == {200}


def test_the_tables_have_a_zone_s_settings_and_the_text_parameters(browser: Any) -> None:
    _, headers, body = fetch(browser, "/panel/parameters.json")
    tables = json.loads(body)
    assert headers.get_content_type() == "application/json"
    assert tables["text"] == [row for row in json.loads(rumore("params", "--json").stdout) if row["type"] == "text"]
    assert {"keys/1", "choke", "one_shot"} < {row["id"] for row in tables["zone"]}
    assert len({tuple(row) for table in tables.values() for row in table}) == 1


def test_doctor_says_what_the_command_says(daemon: Daemon, browser: Any, tmp_path: Path) -> None:
    daemon.client.do("/note/on", 60, 100)
    daemon.client.voices(1)
    served = {each["check"]: each for each in json.loads(fetch(browser, "/doctor")[2])}
    (tmp_path / "config.json").write_text("{}")
    said = json.loads(rumore("doctor", "--json", "--config", tmp_path / "config.json", "--osc-port", daemon.port,
                             "--data-dir", daemon.data, status=1).stdout)
    assert {name: each["state"] for name, each in served.items()} == {
        each["check"]: each["level"] for each in said if each["check"] != "config"}
    assert served["daemon"]["state"] == "problem" and "no sound device" in served["daemon"]["text"]
    assert daemon.client.status()["voices"] == 1
