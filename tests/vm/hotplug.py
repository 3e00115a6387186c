"""Real kernel ALSA: cards and keyboards that come and go. guest.sh runs this inside its guest."""
import array
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from daemon import Daemon, until  # noqa: E402
from program import SINE  # noqa: E402

RATE = 8000  # the guest is emulated, and slow


def shell(command):
    return subprocess.run(command, shell=True, check=True, capture_output=True).stdout


def plug(module, options=""):
    shell(f"modprobe -d /modules snd-{module} {options}")


def unplug(module):
    """Unbinding waits until the daemon has let go of the card."""
    shell(f"echo snd_{module}.0 > /sys/bus/platform/drivers/snd_{module}/unbind")
    until(lambda: subprocess.run(["rmmod", f"snd_{module}"], capture_output=True).returncode == 0,
          "the module to be free")


def step(what, condition):
    began = time.monotonic()
    until(condition, what, 60)
    print(f"ok after {time.monotonic() - began:.1f} s: {what}", flush=True)


def recorded_hertz(card):
    samples = array.array("f",
                          shell(f"arecord -q -D hw:{card},1 -f FLOAT_LE -c 2 -r {RATE} -s {RATE // 2} -t raw"))[::2]
    rises = [index for index in range(1, len(samples)) if samples[index - 1] < 0 <= samples[index]]
    periods = sorted(later - earlier for earlier, later in zip(rises, rises[10:]))
    return 10 * RATE / periods[len(periods) // 2] if periods else 0


def check(daemon):
    status = daemon.client.status
    assert status()["audio"] == "null" and "no sound device" in daemon.log
    daemon.client.do("/voice/tune", -12)
    daemon.client.do("/drone/on", 1)
    for card in (0, 3):
        plug("aloop", f"index={card} pcm_substreams=1")
        step(f"a card appears as number {card}", lambda: status()["audio"] == "alsa")
        step("its first device is the one that plays",
             lambda: "RUNNING" in Path(f"/proc/asound/card{card}/pcm0p/sub0/status").read_text())
        step("its sound comes back through the loopback", lambda: abs(recorded_hertz(card) - 220) < 2)
        assert status()["realtime"]
        if card == 3:
            assert [reply[1] for reply in daemon.client.ask("/audio/devices")[:-1] if reply[4]] == [status()["device"]]
            daemon.client.do("/audio/buffer", 1024)
            step("the card that is held opens again with another buffer", lambda: status()["buffer"] == 1024)
        before = status()["xruns"]
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(1)
        daemon.process.send_signal(signal.SIGCONT)
        step("a stall is counted", lambda: status()["xruns"] > before)
        unplug("aloop")
        step("the card is unplugged", lambda: status()["audio"] == "null")
    daemon.client.do("/drone/on", 0)
    for card in (1, 2):
        plug("virmidi", f"index={card} midi_devs=1")
        step(f"a keyboard appears as card {card}", lambda: len(status()["midi"]) == 2)
        shell(f"amidi -p hw:{card},0 -S 'b0 40 7f 90 3c 64 90 40 64 80 3c 00'")
        step("a key and a pedal hold two notes", lambda: status()["voices"] == 2)
        if card == 2:
            (keyboard, ) = [reply[1] for reply in daemon.client.ask("/midi/inputs")[:-1] if reply[3] > 0]
            daemon.client.do("/midi/input", keyboard, 0)
            step("turning it off releases both", lambda: status()["voices"] == 0 and len(status()["midi"]) == 1)
            daemon.client.do("/midi/input", keyboard, 1)
            shell(f"amidi -p hw:{card},0 -S '90 3c 64 90 40 64'")
            step("it plays when it is turned on again", lambda: status()["voices"] == 2)
        unplug("virmidi")
        step("unplugging it releases both", lambda: status()["voices"] == 0 and len(status()["midi"]) == 1)
    assert b"'rumore'" in shell("aconnect -o")
    assert len(daemon.log.splitlines()) < 28


def main():
    Path("/tmp/sine.json").write_text(json.dumps(SINE))
    daemon = Daemon(Path("/tmp"), "--audio", "alsa", "--device", "Loopback", "--midi", "alsa", "--patch",
                    "/tmp/sine.json", "--rate", RATE, "--buffer", 512, "--voices", 4)
    try:
        check(daemon)
        daemon.stop()
    finally:
        daemon.kill()
        print(daemon.log)


if __name__ == "__main__":
    main()
