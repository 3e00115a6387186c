import contextlib
import subprocess

import pytest

from program import ROOT, Renderer


def pytest_addoption(parser):
    parser.addoption("--every", type=int, default=1, help="run one test in so many, for slow builds")
    parser.addoption("--offset", type=int, help="which of them; by default the commit's hash decides")


def sample_offset(config):
    """Each commit gets its own sample, so that in time every test meets the slow builds."""
    every, offset = config.getoption("--every"), config.getoption("--offset")
    if offset is None and every > 1:
        with contextlib.suppress(OSError, ValueError):  # a source archive has no commit
            offset = int(subprocess.run(["git", "-C", ROOT, "rev-parse", "HEAD"], capture_output=True).stdout, 16)
    return (offset or 0) % every


def uses_sound_servers(module):
    return any("servers" in (getattr(each, "__module__", None), getattr(each, "__name__", None))
               for each in vars(module).values())


def item_parameters(item):
    return [value for value in getattr(getattr(item, "callspec", None), "params", {}).values() if type(value) is str]


@pytest.hookimpl(tryfirst=True)  # xdist reads the groups in the same hook
def pytest_collection_modifyitems(config, items):
    items[:] = items[sample_offset(config)::config.getoption("--every")]
    # JACK has room for only eight server names, so these tests share one and must take turns.
    for item in items:
        if uses_sound_servers(item.module) or "jack" in (*item.fixturenames, *item_parameters(item)):
            item.add_marker(pytest.mark.xdist_group("sound-servers"))


def pytest_terminal_summary(terminalreporter, config):
    if (every := config.getoption("--every")) > 1:
        terminalreporter.write_line(f"to repeat this sample: --every {every} --offset {sample_offset(config)}")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """Keeps every test away from the user's own files and sound servers."""
    for name in ("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    for name in ("STATE_DIRECTORY", "NOTIFY_SOCKET", "WATCHDOG_USEC"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("JACK_DEFAULT_SERVER", "rumore-test-none")
    monkeypatch.setenv("PULSE_SERVER", f"unix:{tmp_path}/no-pulse")


@pytest.fixture
def render(tmp_path):
    return Renderer(tmp_path)
