import pytest

from program import Renderer


def pytest_addoption(parser):
    parser.addoption("--every", type=int, default=1, help="run one test in so many, for slow builds")


def pytest_collection_modifyitems(config, items):
    items[:] = items[::config.getoption("--every")]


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
