"""Private JACK, PulseAudio and PipeWire servers."""
import functools
import itertools
import json
import os
import select
import subprocess
import sysconfig
import time
from pathlib import Path

import numpy as np

from daemon import PATIENCE, until

NUMBERS = itertools.count()


class Host:
    """Calls the methods of jack_host.Daw, in a process of its own."""

    def __init__(self, server):
        self.file = server.folder / f"take{next(NUMBERS)}.raw"
        self.process = server.spawn("/usr/bin/python3", "-B", Path(__file__).with_name("jack_host.py"),
                                    stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1)

    def call(self, name, *arguments, **options):
        print(json.dumps([name, arguments, options]), file=self.process.stdin)
        assert select.select([self.process.stdout], [], [], 2 * PATIENCE)[0], f"no answer to {name}"
        answer = json.loads(self.process.stdout.readline())
        assert "error" not in answer, answer["error"]
        return answer["result"]

    def __getattr__(self, name):
        return functools.partial(self.call, name)

    def take(self, frames, events=(), source=(), freewheel=False, roll=False):
        """Plays MIDI events of (frame, hex) and audio, and returns a row for each port that it listens to."""
        tracks = self.call("take", str(self.file), frames, events, np.float32(source).tobytes().hex(), freewheel,
                           roll)
        return np.fromfile(self.file, np.float32).reshape(tracks, frames)

    def close(self):
        self.process.kill()
        self.process.communicate()


class Server:
    process = None
    hosts = ()

    def host(self):
        self.hosts += (Host(self), )
        return self.hosts[-1]

    def stop(self, kill=False):
        try:
            if self.process:
                self.process.kill() if kill else self.process.terminate()
                self.process.wait(PATIENCE)
        finally:
            if self.process:
                self.process.kill()
            for host in self.hosts:
                host.close()
            self.hosts = ()

    def run(self, *command):
        return subprocess.run(list(map(str, command)), env={**os.environ, **self.env}, capture_output=True, text=True,
                              timeout=PATIENCE)

    def spawn(self, *command, **options):
        return subprocess.Popen(list(map(str, command)), env={**os.environ, **self.env}, stderr=subprocess.DEVNULL,
                                **{"stdout": subprocess.DEVNULL, **options})


class Jack(Server):
    system = "jack"

    def __init__(self, folder):
        self.folder = folder
        # JACK has room for only eight names, and frees a killed server's only when that name is used again.
        self.name = f"rumore-test-{os.getuid()}"
        self.env = {"JACK_DEFAULT_SERVER": self.name, "JACK_NO_AUDIO_RESERVATION": "1", "JACK_NO_START_SERVER": "1"}

    def start(self, rate=48000, period=1024, sync=True):
        """With `sync` the server waits for a slow client, so no frame is lost. JACK 1 knows no other way."""
        flags = ["--sync"] if sync and "jackdmp" in self.run("jackd", "--version").stdout else []
        self.process = self.spawn("jackd", "-n", self.name, *flags, "--timeout", 4000, "-d", "dummy", "-r", rate, "-p",
                                  period)
        self.rate = rate
        until(lambda: "system:playback_1" in self.ports(), "jackd")

    def ports(self):
        return self.run("jack_lsp").stdout.splitlines()

    def record(self):
        """Half a second of rumore's left channel."""
        host = self.host()
        host.listen("rumore:out_1")
        return host.take(self.rate // 2)[0], self.rate


class Pulse(Server):
    system = "pulse"
    SINK = "module-null-sink rate=48000 norewinds=1"

    def __init__(self, folder):
        self.socket = folder / f"pulse{next(NUMBERS)}"
        self.env = {"PULSE_SERVER": f"unix:{self.socket}"}

    def start(self, sink=True):
        self.socket.unlink(missing_ok=True)
        self.process = self.spawn("pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no",
                                  "--disable-shm=yes", *["-L", self.SINK] * sink, "-L",
                                  f"module-native-protocol-unix socket={self.socket} auth-anonymous=1")
        until(lambda: self.run("pactl", "info").returncode == 0, "pulseaudio")

    def record(self):
        """Half a second of sound. Pulse fills a dropout with zeros and loses nothing, so those are left out."""
        sound, deadline = np.zeros(0), time.monotonic() + PATIENCE
        with self.spawn("parec", "-d", "null.monitor", "--format=float32le", "--rate=48000", "--channels=1",
                        "--latency-msec=50", stdout=subprocess.PIPE) as parec:
            while len(sound) < 24000 and time.monotonic() < deadline:
                piece = np.frombuffer(parec.stdout.read(4 * 2400), np.float32)
                sound = np.append(sound, piece[piece != 0])
            parec.terminate()
        return sound, 48000


class PipeWire(Server):
    """With no session manager, so that it takes no real card. Only JACK clients, which make their own links, play."""

    def __init__(self, folder):
        self.folder = folder
        self.config = folder / "pipewire.conf"
        libjack = f"/usr/lib/{sysconfig.get_config_var('MULTIARCH')}/pipewire-0.3/jack"  # what pw-jack adds
        self.env = {"XDG_RUNTIME_DIR": str(folder), "PULSE_SERVER": f"unix:{folder}/pulse/native",
                    "LD_LIBRARY_PATH": libjack}

    def start(self):
        modules = "protocol-native", "client-node", "adapter", "metadata", "access", "link-factory", "spa-node-factory"
        pulse = {"name": "libpipewire-module-protocol-pulse", "args": {"server.address": ["unix:native"]}}
        sink = {"factory.name": "support.null-audio-sink", "node.name": "speaker", "media.class": "Audio/Sink",
                "audio.position": "FL,FR", "node.driver": True, "priority.driver": 1000,
                "adapter.auto-port-config": {"mode": "dsp", "monitor": True, "position": "preserve"}}
        drivers = [
            {"node.name": "Dummy-Driver", "node.group": "pipewire.dummy", "priority.driver": 20000},
            {"node.name": "Freewheel-Driver", "node.group": "pipewire.freewheel", "priority.driver": 19000,
             "node.freewheel": True}]
        self.config.write_text(json.dumps({
            "context.properties": {"core.daemon": True, "core.name": "pipewire-0", "support.dbus": False},
            "context.spa-libs": {"audio.convert.*": "audioconvert/libspa-audioconvert",
                                 "support.*": "support/libspa-support"},
            "context.modules": [{"name": f"libpipewire-module-{name}"} for name in modules] + [pulse],
            "context.objects": [
                {"factory": "spa-node-factory", "args": {"factory.name": "support.node.driver"} | driver}
                for driver in drivers] + [{"factory": "adapter", "args": sink}]},
            indent=1))  # 0.3.65 stops reading a list at two braces with no space between them
        self.process = self.spawn("pipewire", "-c", self.config)
        until(lambda: "speaker" in self.run("pactl", "list", "short", "sinks").stdout, "pipewire")

    def force(self, setting, value):
        self.run("pw-metadata", "-n", "settings", 0, f"clock.force-{setting}", value)
