import json
import signal

import pytest

from daemon import Daemon
from program import SINE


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
