"""A terminal, journal or pipe that stops reading never stops the daemon."""
import contextlib
import os
import re
import socket
import subprocess

import pytest

from daemon import PATIENCE, Client, until
from program import COMMAND


class BlockedPipe:
    """Full from the start, until `read` is called."""

    def __init__(self):
        self.reader, self.writer = os.pipe2(os.O_NONBLOCK)
        self.text = ""
        with contextlib.suppress(BlockingIOError):
            while os.write(self.writer, b"\n" * 4096):
                pass
        os.set_blocking(self.writer, True)

    def read(self):
        with contextlib.suppress(BlockingIOError):
            while True:
                self.text = (self.text + os.read(self.reader, 65536).decode()).lstrip("\n")
        return self.text


@pytest.fixture
def pipe():
    blocked = BlockedPipe()
    yield blocked
    os.close(blocked.reader)
    os.close(blocked.writer)


@pytest.fixture
def launch(tmp_path):
    """Gives a process and its client. The usual fixture reads the port from the log, which these tests block."""
    with contextlib.ExitStack() as stack:
        def start(*flags, **streams):
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", 0))
                client = Client(probe.getsockname()[1])
            words = ["--audio", "null", "--midi", "none", "--osc-port", client.port, "--http-port", 0,
                     "--surface-port", client.server.port, "--data-dir", tmp_path / "data", *flags]
            process = stack.enter_context(subprocess.Popen([*COMMAND, *map(str, words)], **streams))
            stack.callback(process.kill)
            return process, client

        yield start


def wait_for_port(client):
    def bound():
        with open("/proc/net/udp") as sockets:
            return f"0100007F:{client.port:04X} " in sockets.read()

    until(bound, "the daemon's port")


def test_it_starts_plays_and_stops_with_the_log_blocked(launch, pipe):
    process, client = launch(stderr=pipe.writer)
    wait_for_port(client)
    client.error("/no/such/address")
    client.do("/note/on", 60, 100)
    client.voices(1)
    process.terminate()
    assert process.wait(PATIENCE) == 0


def test_a_failed_start_ends_with_the_log_blocked(launch, pipe):
    process, _ = launch("--patch", "no/such/patch", stderr=pipe.writer)
    assert process.wait(PATIENCE) == 1


def test_every_log_line_is_written_or_counted(launch, pipe):
    process, client = launch("--log-level", "debug", stderr=pipe.writer)
    wait_for_port(client)
    client.do("/part/2/patch/json", "{}")
    client.do("/part/2/patch/save", "empty")
    client.do("/part/2/patch/load", "empty")
    for _ in range(15):
        for _ in range(99):
            client.send("/part/3/patch/load", "empty")
        client.do("/part/3/patch/load", "empty")
    lost = int(until(lambda: re.search(r"(\d+) log lines were lost", pipe.read()), "the count")[1])
    assert pipe.text.count("part 3 plays empty") + lost == 1500 and lost < 1500
    process.terminate()
    assert process.wait(PATIENCE) == 0 and pipe.read().endswith("stopped\n")


@pytest.mark.parametrize("unblock", [False, True])
def test_a_score_s_replies_do_not_wait_for_standard_output(launch, pipe, tmp_path, unblock):
    (tmp_path / "score.txt").write_text("".join(f"0 /sync {count}\n" for count in range(2000)) + "0 /macro/8 1\n")
    process, client = launch("--play", tmp_path / "score.txt", stdout=pipe.writer, stderr=subprocess.PIPE, text=True)
    wait_for_port(client)
    until(lambda: client.get("/macro/8") == 1, "the end of the score")
    if unblock:
        until(lambda: pipe.read().splitlines() == [f"/synced {count}" for count in range(2000)], "the replies")
    process.terminate()
    assert ("2000 replies were lost" in process.communicate(timeout=PATIENCE)[1]) != unblock
    assert process.returncode == 0
