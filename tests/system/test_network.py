"""Who is let in, seen from a second network namespace."""
import json
import shutil
import subprocess

import pytest

from daemon import until
from lan import HOSTS
from program import COMMAND

PROBE = """
import socket, sys
answered = []
for kind, port, data in ((socket.SOCK_DGRAM, 9030, b""), (socket.SOCK_STREAM, 9030, b"\\0\\0\\0\\x08"),
                         (socket.SOCK_STREAM, 9031, b"GET / HTTP/1.0\\r\\n\\r\\n")):
    try:
        with socket.socket(socket.AF_INET6 if ":" in sys.argv[1] else socket.AF_INET, kind) as probe:
            probe.settimeout(1)
            probe.connect((sys.argv[1], port))
            probe.send(data + b"/sync\\0\\0\\0")
            answered.append(bool(probe.recv(100)))
    except OSError:
        answered.append(False)
print(answered)
"""


@pytest.mark.parametrize("settings, admitted",
                         [({}, []), ({"lan": True}, ["private", "private6"]), ({"listen": "192.168.77.1"}, ["private"]),
                          ({"lan": True, "allow": ["203.0.113.0/25", "192.168.77.3"]}, ["public"])], ids=str)
def test_who_gets_an_answer(lan, start, tmp_path, settings, admitted):
    box, guest = lan
    (tmp_path / "config.json").write_text(json.dumps(settings))
    start("--config", tmp_path / "config.json", "--osc-port", 9030, "--http-port", 9031, prefix=box, connect=False)
    subprocess.run(
        [*box, *COMMAND, "status", "--host", settings.get("listen", "localhost")], check=True, capture_output=True)
    for name, (address, *_) in HOSTS.items():
        if ":" in address and name in admitted:  # a new link takes a moment to find its neighbours
            subprocess.run([*guest, *COMMAND, "status", "--host", address], capture_output=True)
        answers = subprocess.run([*guest, "/usr/bin/python3", "-c", PROBE, address], capture_output=True,
                                 text=True).stdout
        assert answers == f"{[name in admitted] * 3}\n", name


def with_avahi(namespace, name):
    """A command prefix that first starts a private system bus and Avahi. They end when the command's shell does."""
    script = f"""mount -t tmpfs run /run; mkdir /run/dbus; hostname {name}
        dbus-daemon --system --nopidfile; avahi-daemon -D --no-drop-root --no-chroot --no-rlimits; "$@" """
    return [*namespace, "unshare", "-mupf", "--kill-child", "--mount-proc", "sh", "-ec", script, "sh"]


needs_avahi = pytest.mark.skipif(not shutil.which("avahi-browse") or not shutil.which("avahi-daemon"),
                                 reason="needs Avahi")


@needs_avahi
def test_zeroconf_announces_both_services_but_only_beyond_loopback(lan, start, tmp_path):
    box, guest = lan

    def found():
        lines = subprocess.run([*with_avahi(guest, "guest"), "sh", "-c", "timeout 3 avahi-browse -aprk; true"],
                               capture_output=True, text=True).stdout
        return {(row[4], row[8]) for row in (line.split(";") for line in lines.splitlines())
                if row[0] == "=" and row[3].startswith("rumore")}

    for flags, expected in [((), set()), (("--lan", ), {("_osc._udp", "9030"), ("_oscjson._tcp", "9031")})]:
        daemon = start("--osc-port", 9030, "--http-port", 9031, *flags, prefix=with_avahi(box, "box"), connect=False)
        until(lambda: found() == expected, "the services")
        assert ("Zeroconf" in daemon.log) == bool(expected)
        daemon.kill()


def status_for_host(namespace, host):
    script = f"""import http.client
connection = http.client.HTTPConnection("127.0.0.1", 9031, timeout=20)
connection.request("GET", "/?HTML", headers={{"Host": "{host}:9031"}})
print(connection.getresponse().status)"""
    return int(subprocess.run([*namespace, "/usr/bin/python3", "-c", script], capture_output=True).stdout)


@needs_avahi
def test_a_machine_that_avahi_renames_answers_and_announces_under_its_new_name(lan, start, tmp_path):
    box, guest = lan
    seen = tmp_path / "seen"
    # The first machine has the name "pi", runs rumore too, and notes the services that it sees.
    browse = ["sh", "-c", f'stdbuf -oL avahi-browse -prk _oscjson._tcp >"{seen}" & exec "$@"', "sh"]
    flags = "--lan", "--osc-port", 9030, "--http-port", 9031
    first = start(*flags, prefix=with_avahi(guest, "pi") + browse, folder=tmp_path / "first", connect=False)
    first.logged("announcing 'rumore on pi'")
    second = start(*flags, prefix=with_avahi(box, "pi"), connect=False)
    second.logged(r"the panel is at http://pi-2\.local:9031/")
    until(lambda: r";rumore\032on\032pi-2;_oscjson._tcp;local;pi-2.local;" in seen.read_text(), "the second service")
    assert [status_for_host(box, host) for host in ("pi-2.local", "PI-2.local.", "pi-3.local")] == [200, 200, 403]
    assert status_for_host(guest, "pi-2.local") == 403
    first.kill()
    second.kill()
