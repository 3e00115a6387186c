"""What systemd sees of the daemon."""
import shutil
import signal
import socket
import subprocess
import time

import pytest

from daemon import PATIENCE
from program import ROOT


def test_it_says_when_it_is_ready_alive_and_stopping(start, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(tmp_path / "notify"))
        manager.settimeout(PATIENCE)

        def wait_for(word):
            deadline = time.monotonic() + PATIENCE
            while word not in manager.recv(1000):
                assert time.monotonic() < deadline

        daemon = start(env={"NOTIFY_SOCKET": str(tmp_path / "notify"), "WATCHDOG_USEC": "2000000"}, connect=False)
        for word in (b"STATUS=audio: null", b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"):
            wait_for(word)
        daemon.process.terminate()
        wait_for(b"STOPPING=1")


def test_a_broken_config_on_reload_changes_nothing(start, tmp_path):
    (tmp_path / "config.json").write_text("{}")
    daemon = start("--config", tmp_path / "config.json")
    (tmp_path / "config.json").write_text('{"alow": []}')
    daemon.process.send_signal(signal.SIGHUP)
    daemon.logged("stays as it was.*did you mean 'allow'")
    assert daemon.client.status()["audio"] == "null"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
def test_the_system_unit_is_well_sandboxed(tmp_path):
    unit = tmp_path / "rumore.service"
    unit.write_text((ROOT / "systemd/rumore.service.in").read_text().replace("@program_path@", "/bin/true"))
    result = subprocess.run(["systemd-analyze", "security", "--offline=true", "--threshold=29", unit],
                            capture_output=True, text=True)
    assert result.returncode == 0 and not result.stderr, result.stdout[-200:] + result.stderr
