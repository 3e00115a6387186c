"""What `rumore doctor` says of a Pi's firmware and of JACK. tests/vm has the mixer."""
import json
import os
import subprocess

import pytest

from daemon import until
from program import COMMAND, rumore
from servers import Jack

FLAGS = ["doctor", "--json", "--http-port", "0"]


def findings(text):
    return {each["check"]: (each["level"], each["detail"]) for each in json.loads(text)}


def on_a_pi(files, env=None):
    """Runs it in a mount namespace whose /sys holds only these files."""
    script = "mount -t tmpfs none /sys\n" + "".join(
        f"mkdir -p '{os.path.dirname(name)}'; echo {text} >'{name}'\n" for name, text in files.items())
    result = subprocess.run(["unshare", "-rm", "sh", "-ec", script + 'exec "$@"', "sh", *COMMAND, *FLAGS, "--audio",
                             "null", "--osc-port", "0"], capture_output=True, text=True, check=True, env=env)
    found = findings(result.stdout)
    return found.get("power supply"), found.get("CPU speed")


@pytest.mark.parametrize("folder", ["soc/soc:firmware", "soc@107c000000/soc@107c000000:firmware"])
@pytest.mark.parametrize("flags, power, speed", [
    ("0", ("ok", "no under-voltage"), ("ok", "no throttling")),
    ("50005", ("warning", "under-voltage now"), ("warning", "throttling now")),
    ("10000", ("warning", "under-voltage earlier, since this boot"), ("ok", "no throttling")),
    ("e0000", ("ok", "no under-voltage"), ("warning", "throttling earlier, since this boot"))])
def test_a_pi_s_firmware_flags(folder, flags, power, speed):
    assert on_a_pi({f"/sys/devices/platform/{folder}/get_throttled": flags}) == (power, speed)


def test_the_flags_from_vcgencmd(tmp_path):
    (tmp_path / "vcgencmd").write_text("#!/bin/sh\necho throttled=0x80008\n")
    (tmp_path / "vcgencmd").chmod(0o755)
    assert on_a_pi({}, {**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"}) == (
        ("ok", "no under-voltage"), ("warning", "throttling now"))


def test_a_mainline_kernel_s_voltage_alarm():
    files = {"/sys/class/hwmon/hwmon1/name": "rpi_volt", "/sys/class/hwmon/hwmon1/in0_lcrit_alarm": 1}
    assert on_a_pi(files)[0] == ("warning", "under-voltage now")


def test_a_jack_without_priority_is_blamed_once(tmp_path, start):
    jack = Jack(tmp_path)
    jack.process = jack.spawn("jackd", "--no-realtime", "-n", jack.name, "-d", "dummy", "-p", 1024)
    try:
        until(lambda: "system:playback_1" in jack.ports(), "jackd")
        daemon = start("--audio", "jack", env=jack.env)
        until(lambda: daemon.client.status()["audio"] == "jack")
        reports = [rumore(*FLAGS, "--osc-port", daemon.port, env=jack.env, status=None).stdout]
        daemon.stop()
        reports.append(rumore(*FLAGS, "--osc-port", 0, "--audio", "jack", env=jack.env, status=None).stdout)
    finally:
        jack.stop()
    for report in reports:
        assert findings(report)["real-time priority"] == (
            "warning", "the JACK server runs without it, and so its clients do too")
        assert "granted" not in report and report.count("real-time") == 1


def test_a_jack_that_asks_for_priority_and_is_refused(tmp_path, start):
    unprivileged = ["unshare", "-r", "prlimit", "--rtprio=0"]
    jack = Jack(tmp_path)
    jack.process = jack.spawn(*unprivileged, "jackd", "--realtime", "-n", jack.name, "-d", "dummy", "-p", 1024)
    try:
        until(lambda: "system:playback_1" in jack.ports(), "jackd")
        daemon = start("--audio", "jack", env=jack.env, prefix=unprivileged)
        daemon.logged("no real-time priority")
        report = rumore(*FLAGS, "--osc-port", daemon.port, env=jack.env, status=None).stdout
        daemon.stop()
    finally:
        jack.stop()
    assert findings(report)["real-time priority"][0] == "warning"
    assert "granted" not in report and report.count("real-time") == 1
