"""A running daemon, and clients for it. The client is liblo's, which we did not write."""
import contextlib
import json
import os
import re
import signal
import socket
import struct
import subprocess
import time

from program import COMMAND

try:
    import liblo
except ImportError:  # its name from Debian 13 on
    import pyliblo3 as liblo

PATIENCE = 20


def until(condition, what="the condition", seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.01)
    return result


def packet(address, *arguments):
    def text(value):
        return value.encode() + b"\0" * (4 - len(value.encode()) % 4)

    tags = "".join({int: "i", float: "f", str: "s"}[type(value)] for value in arguments)
    return text(address) + text("," + tags) + b"".join(
        text(value) if tag == "s" else struct.pack(">" + tag, value) for tag, value in zip(tags, arguments))


def bundle(*packets, at=None):
    tag = 1 if at is None else round((at + 2208988800) * 2**32)
    return b"#bundle\0" + struct.pack(">Q", tag) + b"".join(struct.pack(">I", len(each)) + each for each in packets)


def udp(port, host="127.0.0.1"):
    connection = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM)
    connection.settimeout(PATIENCE)
    connection.connect((host, port))
    return connection


def make_room(descriptor):
    """A socket's usual buffer holds a tenth of a second of feedback, and a busy machine pauses a test for longer."""
    past_the_system_s_limit = 33  # SO_RCVBUFFORCE, which only root may use
    with socket.socket(fileno=os.dup(descriptor)) as same:
        for option in (socket.SO_RCVBUF, past_the_system_s_limit):
            with contextlib.suppress(PermissionError):
                same.setsockopt(socket.SOL_SOCKET, option, 4 << 20)


class Client:
    def __init__(self, port=None):
        self.server = liblo.Server()
        self.server.add_method(None, None, lambda address, arguments: self.heard.append((address, *arguments)))
        make_room(self.server.fileno())
        self.port = port
        self.heard = []
        self.count = 0

    def send(self, *message):
        self.server.send(("127.0.0.1", self.port), *message)

    def listen(self):
        while self.server.recv(0):
            pass
        return self.heard

    def expect(self, *start):
        """Waits for a message that begins so, and returns it."""
        deadline = time.monotonic() + PATIENCE
        for index in range(10**7):
            while index == len(self.heard):
                assert time.monotonic() < deadline, f"no {start}; the last were {self.heard[-5:]}"
                self.server.recv(100)
            if self.heard[index][:len(start)] == start:
                return self.heard[index]

    def ask(self, *message):
        """What comes, but for meters, until the message has been handled."""
        self.heard.clear()
        self.listen()  # or unread feedback could leave the socket no room for the answer
        self.count += 1
        self.send(*message)
        self.send("/sync", self.count)
        done = self.expect("/synced", self.count)
        return [each for each in self.heard[:self.heard.index(done)] if each[0] not in ("/meter", "/midi/activity")]

    def do(self, *message):
        assert [each for each in self.ask(*message) if each[0] == "/error"] == []

    def get(self, address):
        return [each[1] for each in self.ask(address) if each[0] == address][-1]

    def error(self, *message):
        (reply, ) = self.ask(*message)
        assert reply[:2] == ("/error", message[0])
        return reply[2]

    def status(self):
        return json.loads(self.get("/status"))

    def voices(self, count):
        until(lambda: self.status()["voices"] == count, f"{count} voices")

    def let_play(self, seconds):
        """Waits by the daemon's own clock, which a busy machine slows."""
        began = self.status()
        until(lambda: self.status()["frames"] > began["frames"] + seconds * began["rate"], "the audio to go on")


class Daemon:
    def __init__(self, folder, *flags, prefix=(), env=None, connect=True, **options):
        folder.mkdir(exist_ok=True)
        self.data = folder / "data"
        self.log_file = folder / "log"
        self.surface = Client()
        defaults = {
            "--audio": "null", "--midi": "none", "--osc-port": 0, "--http-port": 0,
            "--surface-port": self.surface.server.port, "--data-dir": self.data}
        words = [word for flag, value in defaults.items() if flag not in flags for word in (flag, value)] + list(flags)
        with open(self.log_file, "w") as log:
            self.process = subprocess.Popen([*prefix, *COMMAND, *map(str, words)], stderr=log, stdin=subprocess.DEVNULL,
                                            env={**os.environ, **(env or {})}, **options)
        try:
            self.port = int(self.logged(r"port (\d+), UDP")[1])
            self.client = Client(self.port)
            if connect:
                self.client.ask("/ping")
        except BaseException:
            self.kill()
            raise

    @property
    def log(self):
        return self.log_file.read_text()

    def logged(self, pattern):
        def found():
            alive = self.process.poll() is None
            match = re.search(pattern, self.log)
            assert match or alive, self.log
            return match

        return until(found, f"'{pattern}' in the log")

    def stop(self, number=signal.SIGTERM):
        if self.process.poll() is None:
            self.process.send_signal(number)
        try:
            assert self.process.wait(PATIENCE) == 0, self.log
        finally:
            self.kill()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def own_memory(self):
        """Megabytes, without the libraries that it shares."""
        with open(f"/proc/{self.process.pid}/status") as status:
            return int(re.search(r"RssAnon:\s+(\d+)", status.read())[1]) * 1.024e-3

    def cpu_share(self, seconds=1):
        def used():
            with open(f"/proc/{self.process.pid}/stat") as stat:
                return sum(map(int, stat.read().rsplit(")")[1].split()[11:13])) / os.sysconf("SC_CLK_TCK")

        before = used()
        time.sleep(seconds)
        return (used() - before) / seconds
