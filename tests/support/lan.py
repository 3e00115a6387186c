"""Two network namespaces joined by a wire: the box that runs the daemon, and a guest."""
import contextlib
import ctypes
import os
import subprocess

import pytest

HOSTS = {
    "private": ("192.168.77.1", "192.168.77.2", 24),
    "public": ("203.0.113.1", "203.0.113.2", 24),
    "private6": ("fd77::1", "fd77::2", 64)}


@contextlib.contextmanager
def wired_namespaces():
    box, guest = (f"rumore-{name}-{os.getpid()}" for name in ("box", "guest"))
    if subprocess.run(["ip", "netns", "add", box], capture_output=True).returncode:
        pytest.skip("network namespaces need root")
    try:
        commands = [f"netns add {guest}", f"link add wire netns {box} type veth peer name wire netns {guest}"]
        for side, name in enumerate((box, guest)):
            commands += [
                f"-n {name} address add {host[side]}/{host[2]} dev wire" + " nodad" * (":" in host[0])
                for host in HOSTS.values()]
            commands += [f"-n {name} link set {link} up" for link in ("lo", "wire")]
        for command in commands:
            subprocess.run(["ip", *command.split()], check=True)
        yield ["ip", "netns", "exec", box], ["ip", "netns", "exec", guest]
    finally:
        for name in (box, guest):
            subprocess.run(["ip", "netns", "delete", name])


@contextlib.contextmanager
def inside(prefix):
    """Sockets that are made meanwhile belong to the namespace, and stay there."""
    def enter(file):
        assert ctypes.CDLL(None).setns(file.fileno(), 0) == 0

    with open("/proc/thread-self/ns/net") as home, open(f"/run/netns/{prefix[-1]}") as away:
        enter(away)
        try:
            yield
        finally:
            enter(home)
