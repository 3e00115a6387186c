import json
import shutil
import signal

import pytest

from daemon import Daemon
from jack_takes import first_sound, wait_for
from lan import wired_namespaces
from program import SINE
from servers import Jack, PipeWire


@pytest.fixture
def sine(tmp_path):
    file = tmp_path / "sine.json"
    file.write_text(json.dumps(SINE | {"env/1/release": 0.01}))
    return file


@pytest.fixture
def start(tmp_path):
    """Starts daemons that share a data folder. Each must exit cleanly unless the test has killed it."""
    started = []

    def launch(*flags, folder=tmp_path, **options):
        started.append(Daemon(folder, *flags, **options))
        return started[-1]
    yield launch
    try:
        for each in started:
            if each.process.returncode != -signal.SIGKILL:
                each.stop()
    finally:
        for each in started:
            each.kill()


@pytest.fixture
def daemon(start, sine):
    return start("--patch", sine)


@pytest.fixture
def client(daemon):
    return daemon.client


@pytest.fixture
def lan():
    """Command prefixes for the box and the guest."""
    with wired_namespaces() as prefixes:
        yield prefixes


@pytest.fixture
def jack(tmp_path):
    server = Jack(tmp_path)
    yield server
    server.stop()


@pytest.fixture
def synth(start, sine):
    def launch(server, *flags, patch=sine):
        flags = [word for flag in ("--audio", "--midi") if flag not in flags for word in (flag, "jack")] + list(flags)
        daemon = start("--patch", patch, *flags, env=server.env)
        wait_for(daemon, audio=flags[flags.index("--audio") + 1])
        return daemon
    return launch


@pytest.fixture
def attack(render):
    """The frames that the patch itself takes to sound."""
    return first_sound(render(SINE, seconds=0.05))


@pytest.fixture
def pipewire(tmp_path):
    if not shutil.which("pw-jack") or not shutil.which("pactl"):
        pytest.skip("needs pipewire-jack and pactl")
    server = PipeWire(tmp_path)
    yield server
    server.stop()
