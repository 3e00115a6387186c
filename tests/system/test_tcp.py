import socket
import struct

import pytest

from daemon import PATIENCE, Client, bundle, packet, until


def connect(daemon, host="127.0.0.1"):
    return socket.create_connection((host, daemon.port), PATIENCE)


def sized(data):
    return struct.pack(">I", len(data)) + data


def slip(data):
    return b"\xc0" + data.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


def rest_of(connection):
    try:
        return connection.makefile("rb").read()
    except ConnectionResetError:
        return b""


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
@pytest.mark.parametrize("frame", [sized, slip])
def test_either_framing_byte_by_byte_gets_replies_in_kind(daemon, frame, host):
    value = struct.unpack(">f", b"\xc0\xdb\0\0")[0]  # both of SLIP's special bytes
    with connect(daemon, host) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for byte in frame(packet("/patch/load", "cloud/first-light")) + frame(
                bundle(packet("/voice/tune", value), packet("/voice/tune"))):
            connection.send(bytes([byte]))
        connection.shutdown(socket.SHUT_WR)
        assert rest_of(connection) == frame(packet("/voice/tune", value))


def test_a_web_page_cannot_post_commands(daemon, client):
    with connect(daemon) as connection:
        connection.sendall(b"POST / HTTP/1.1\r\n\r\n" + slip(packet("/cloud/spread", 1.0)))
        assert rest_of(connection) == b""
    assert client.get("/cloud/spread") == 0


def test_a_frame_over_the_limit_is_refused_at_once(daemon):
    with connect(daemon) as connection:
        connection.sendall(struct.pack(">I", 2**20 + 1))
        assert b"1 MiB" in rest_of(connection)


def test_64_connections_and_no_more(daemon):
    def served(connection):
        try:
            connection.sendall(sized(packet("/sync", 1)))
            return b"/synced" in connection.recv(100)
        except ConnectionError:
            return False

    connections = [connect(daemon) for _ in range(65)]
    assert [served(each) for each in connections] == [True] * 64 + [False]
    for each in connections:
        each.close()
    until(lambda: served(connect(daemon)))


def test_a_subscriber_that_stops_reading_holds_nobody_up(daemon, client):
    stalled = socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    stalled.connect(("127.0.0.1", daemon.port))
    stalled.sendall(
        sized(packet("/subscribe")) + sized(packet("/dump", "/part")) * 2 + sized(packet("/patch/json")) * 9000)
    watcher = Client(daemon.port)
    watcher.do("/subscribe")
    for step in range(1, 9):
        client.do("/macro/1", step / 8)
        watcher.expect("/part/1/macro/1", step / 8)
    assert client.status()["subscribers"] == 2
    stalled.close()
    until(lambda: client.status()["subscribers"] == 1)
