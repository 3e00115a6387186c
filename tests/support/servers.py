"""Private JACK, PulseAudio and PipeWire servers."""
import itertools
import json
import os
import subprocess

import numpy as np
import soundfile

from daemon import PATIENCE, until

NUMBERS = itertools.count()


class Server:
    process = None

    def stop(self, kill=False):
        if self.process and self.process.poll() is None:
            self.process.kill() if kill else self.process.terminate()
            self.process.wait(PATIENCE)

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

    def start(self, rate=48000):
        self.process = self.spawn("jackd", "-n", self.name, "-d", "dummy", "-r", rate, "-p", 1024)
        until(lambda: "system:playback_1" in self.ports(), "jackd")

    def ports(self):
        return self.run("jack_lsp").stdout.splitlines()

    def record(self):
        file = self.folder / "jack.wav"
        self.run("jack_rec", "-f", file, "-d", 1, "-b", 32, "-B", 200000,
                 *[port for port in self.ports() if port.startswith("rumore:out")])
        audio, rate = soundfile.read(file)
        return audio[:, 0], rate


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
        with self.spawn("parec", "-d", "null.monitor", "--format=float32le", "--rate=48000", "--channels=1",
                        "--latency-msec=50", stdout=subprocess.PIPE) as parec:
            data = parec.stdout.read(4 * 48000)
            parec.terminate()
        return np.frombuffer(data, np.float32), 48000


class PipeWire(Server):
    """With no session manager, so that it takes no real card. It can list its sink, but links nothing to it."""

    def __init__(self, folder):
        self.config = folder / "pipewire.conf"
        self.env = {"XDG_RUNTIME_DIR": str(folder), "PULSE_SERVER": f"unix:{folder}/pulse/native"}

    def start(self):
        modules = "protocol-native", "client-node", "adapter", "metadata", "access"
        pulse = {"name": "libpipewire-module-protocol-pulse", "args": {"server.address": ["unix:native"]}}
        sink = {"factory.name": "support.null-audio-sink", "node.name": "speaker", "media.class": "Audio/Sink",
                "audio.position": "FL,FR"}
        self.config.write_text(json.dumps({
            "context.properties": {"core.daemon": True, "core.name": "pipewire-0", "support.dbus": False},
            "context.spa-libs": {"audio.convert.*": "audioconvert/libspa-audioconvert",
                                 "support.*": "support/libspa-support"},
            "context.modules": [{"name": f"libpipewire-module-{name}"} for name in modules] + [pulse],
            "context.objects": [{"factory": "adapter", "args": sink}]}))
        self.process = self.spawn("pipewire", "-c", self.config)
        until(lambda: "speaker" in self.run("pactl", "list", "short", "sinks").stdout, "pipewire")
