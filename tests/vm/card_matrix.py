"""Each kind of card under a real kernel. The guest has a clock of its own, so no dropout is excused.

A loopback card offers its playback side only the format that its capture side was opened with, so it can pose as a HAT
or a USB interface. Arguments choose cases by a part of their names.
"""
import array
import contextlib
import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
import daemon as daemon_module  # noqa: E402
from cards import LAYOUTS, MIDI_FILE, THROUGH, FakeCard, breaks, decode, define, frequency  # noqa: E402
from daemon import Daemon, until  # noqa: E402
from program import SINE, rumore  # noqa: E402

RATE, BUFFER = 8000, 128  # The rate is low because the processor is emulated.
CASES = {}


def case(*variants):
    """Registers a function once for each tuple of arguments."""
    def register(function):
        for arguments in variants or [()]:
            CASES[" ".join([function.__name__, *map(str, arguments)])] = (function, arguments)
    return register


class Machine(contextlib.ExitStack):
    """The cards and programs of one case, which all go when it ends."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        os.environ["HOME"] = str(self.folder / "home")
        (self.folder / "a.mid").write_bytes(MIDI_FILE)

    def plug(self, module, *cards):
        """Each card is (number, id). A dummy card has one device, so a miscount cannot land on its second."""
        options = {"index": [number for number, _ in cards], "id": [name for _, name in cards]}
        for name in ["enable", "pcm_substreams"] + ["pcm_devs"] * (module == "dummy"):
            options[name] = [1] * len(cards)
        words = [f"{name}={','.join(map(str, values))}" for name, values in options.items()]
        subprocess.run(["modprobe", "-d", "/modules", f"snd-{module}", *words], check=True)
        self.callback(subprocess.run, ["rmmod", f"snd-{module}"], check=True)

    def spawn(self, *command):
        process = self.enter_context(subprocess.Popen(list(map(str, command))))
        self.callback(process.kill)
        return process

    def record(self, card, form="S16_LE", channels=2, rate=RATE):
        """Fixes a loopback card's format. Returns a function that gives one channel of what it plays next."""
        file = self.folder / "heard.raw"
        self.spawn("arecord", "-q", "-D", f"hw:{card},1", "-f", form, "-c", channels, "-r", rate, "-t", "raw",
                   "--period-time=50000", file)
        until(lambda: file.exists() and file.stat().st_size, "the recording to start")

        def listen(seconds=0.25, channel=0):
            frame = LAYOUTS[form][0] * channels
            first = (file.stat().st_size // frame + rate // 4) * frame
            last = first + int(seconds * rate) * frame
            until(lambda: file.stat().st_size >= last, "the recording to grow")
            return decode(file.read_bytes()[first:last], form, channels, channel)
        return listen

    def play(self, *flags, patch=SINE, rate=RATE, buffer=BUFFER):
        (self.folder / "patch.json").write_text(json.dumps(patch))
        daemon = Daemon(self.folder, "--audio", "alsa", "--rate", rate, "--buffer", buffer, "--voices", 2, "--patch",
                        self.folder / "patch.json", "--play", self.folder / "a.mid", *flags)
        self.callback(daemon.kill)
        self.push(lambda kind, *_: print(daemon.log) if kind else None)
        daemon.logged("alsa device")
        until(lambda: daemon.client.status().items() >= {"audio": "alsa", "voices": 1}.items(), "the note")
        return daemon


def cards_playing():
    return [int(file.parts[3][4:]) for file in Path("/proc/asound").glob("card[0-9]*/pcm?p/sub0/status")
            if "RUNNING" in file.read_text()]


def period(card):
    return int(re.search(r"period_size: (\d+)", Path(f"/proc/asound/card{card}/pcm0p/sub0/hw_params").read_text())[1])


def expect_sine(samples, rate=RATE, hertz=440):
    assert abs(max(samples) - 0.45) < 0.01, f"the peak is {max(samples):.3f}"
    assert (count := breaks(samples, rate, hertz)) == 0, f"{count} samples are not the sine"


def doctor(*flags):
    report = rumore("doctor", "--json", "--audio", "alsa", "--osc-port", 0, "--http-port", 0, *flags, status=None)
    return {each["check"]: f"{each['level']}: {each['detail']}" for each in json.loads(report.stdout)}


@case(("S16_LE", 2, 0, "Loopback"), ("S24_LE", 2, 0, ""), ("S24_LE", 2, 3, "hw:Loopback,0"), ("S24_3LE", 2, 1, ""),
      ("S24_3LE", 4, 0, "plughw:0,0"), ("S32_LE", 2, 2, "hw:2,0"), ("S32_LE", 6, 5, "default"),
      ("S16_LE", 1, 0, "Loopback (Loopback PCM)"))
def a_card_plays(machine, form, channels, number, name):
    machine.plug("aloop", (number, "Loopback"))
    listen = machine.record(number, form, channels)
    daemon = machine.play(*["--device", name] * bool(name))
    expect_sine(listen())
    status = daemon.client.status()
    assert period(number) == status["buffer"] == BUFFER and status["xruns"] == 0 and "warning" not in daemon.log
    assert 3.75 < status["latency"] * RATE / BUFFER < 4.95, status


@case()
def a_card_with_44100_hz_only_plays(machine):
    machine.plug("aloop", (0, "Loopback"))
    listen = machine.record(0, "S24_LE", rate=44100)
    daemon = machine.play(rate=48000, buffer=512)
    expect_sine(listen(0.1), 44100)
    daemon.logged("the rate is 44100 Hz, not 48000")


@case(("format", "IEC958_SUBFRAME_LE"), ("least_period", 1024))
def a_card_that_the_loopback_cannot_pose_as_plays(machine, setting, value):
    card = FakeCard(machine.folder, "default", rate=RATE, patient=0, **{setting: value})
    machine.play()
    expect_sine(card.listen())


@case()
def the_best_card_is_chosen_unless_the_user_has_a_default(machine):
    machine.plug("dummy", (1, "vc4hdmi"), (2, "Headphones"), (4, "HAT"))
    listed = json.loads(rumore("devices", "--json").stdout)["audio"]
    assert [(each["alsa_name"], each["outputs"], each["default"]) for each in listed] == [
        ("hw:1,0", 2, False), ("hw:2,0", 2, False), ("hw:4,0", 2, True)], listed
    for taken in ([4], [2, 4], [1, 2, 4]):  # each daemon leaves the next one the next best
        machine.play()
        assert sorted(cards_playing()) == taken
    assert re.search(r"in use by rumore \(pid \d+\)", doctor("--device", "HAT")["audio device"])


@case(("defaults.pcm.card 0", ), ('pcm.!default "hw:vc4hdmi"', ))
def the_user_s_default_is_obeyed(machine, line):
    machine.plug("dummy", (0, "vc4hdmi"), (1, "HAT"))
    define(machine.folder, line)
    machine.play()
    assert cards_playing() == [0] and period(0) == BUFFER


@case()
def a_card_is_shared_with_a_program_that_uses_dmix(machine):
    machine.plug("aloop", (0, "Loopback"))
    listen = machine.record(0, rate=48000)
    machine.spawn("aplay", "-q", "-f", "dat", "/dev/zero")
    until(cards_playing, "aplay to start")
    daemon = machine.play(rate=48000, buffer=256)
    expect_sine(listen(0.1), 48000)
    daemon.logged("the buffer is 1024 frames, not 256.*dmix")


@case()
def each_dropout_is_counted(machine):
    machine.plug("aloop", (0, "Loopback"))
    listen = machine.record(0)
    daemon = machine.play()
    for periods, total in ((1.2, 0), (3.5, 1), (20, 2)):  # the card holds two to three
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(periods * BUFFER / RATE)
        daemon.process.send_signal(signal.SIGCONT)
        expect_sine(listen())
        assert daemon.client.status()["xruns"] == total, (periods, daemon.client.status())


@case((99900, ), (100100, ))
def an_input_on_another_clock_breaks_nothing(machine, shift):
    """In the time that this listens, the clocks drift apart by more than the input's whole delay."""
    machine.plug("aloop", (0, "Out"), (1, "Mic"))
    for device in (0, 1):
        subprocess.run(["amixer", "-q", "-c", "1", "cset", f"iface=PCM,name=PCM Rate Shift 100000,device={device}",
                        str(shift)], check=True)
    second = array.array("h", (round(8192 * math.sin(2 * math.pi * 440 * frame / RATE)) for frame in range(RATE)))
    (machine.folder / "tone.raw").write_bytes(second.tobytes() * 1200)
    machine.spawn("aplay", "-q", "-D", "hw:1,1", "-f", "S16_LE", "-r", RATE, machine.folder / "tone.raw")
    until(cards_playing, "aplay to start")
    listen = machine.record(0)
    daemon = machine.play("--device", "Out", "--input", "Mic", patch=THROUGH, buffer=64)
    samples = listen(44)
    assert max(samples) > 0.02 and breaks(samples, RATE) == 0 and daemon.client.status()["xruns"] == 0
    heard = frequency(samples[-40 * RATE:], RATE)  # long, because a loopback card keeps time only to 4 ms
    assert abs(heard - 440 * 100000 / shift) < 0.22, heard


@case()
def a_first_note_reads_nothing_from_the_disk(machine):
    machine.plug("aloop", (0, "Loopback"))
    daemon = machine.play()

    def disk_reads():
        """The major faults of the thread with the output's priority."""
        threads = Path(f"/proc/{daemon.process.pid}/task").glob("*/stat")
        fields = [file.read_text().rsplit(")")[1].split() for file in threads]
        (audio, ) = [each for each in fields if each[37] == "70"]
        return int(audio[9])
    for patch in ("wind/flute", "atomic/harmonic-cymbal", "pulsar/db2-clav", "delia/random-arpeggio"):
        daemon.client.do("/patch/load", patch)
        Path("/proc/sys/vm/drop_caches").write_text("1")  # spares only the pages that a process has mapped
        daemon.client.do("/note/on", 60, 100)
        daemon.client.let_play(0.1)
    assert disk_reads() == 0


@case()
def the_doctor_finds_a_silent_mixer(machine):
    machine.plug("dummy", (1, "HAT"), (2, "Headphones"))
    subprocess.run(["amixer", "-q", "-c", "1", "sset", "Master", "0%"], check=True)
    assert doctor()["mixer"] == "problem: on card HAT, 'Master' is turned right down"
    assert doctor("--device", "plughw:2,0")["mixer"] == "ok: not muted"


def main():
    # An idle guest's clock jumps to its next timer, also while it waits for the host's disk. A process that wakes often
    # keeps those jumps short, and the waits are long enough for what is left.
    subprocess.Popen([sys.executable, "-c", "import time\nwhile True: time.sleep(0.001)"])
    daemon_module.PATIENCE = 600
    until.__defaults__ = ("the condition", 600)
    failed = []
    for name, (function, arguments) in CASES.items():
        if sys.argv[1:] and not any(part in name for part in sys.argv[1:]):
            continue
        try:
            with Machine() as machine:
                function(machine, *arguments)
            print("ok:", name, flush=True)
        except (AssertionError, subprocess.SubprocessError):
            failed.append(name)
            print("FAILED:", name, traceback.format_exc(), flush=True)
    sys.exit(f"{len(failed)} failed" if failed else 0)


if __name__ == "__main__":
    main()
