"""The control thread's CPU time for one OSC message of each kind, from the socket to the engine or the reply."""
import random
from pathlib import Path

from daemon import Daemon, bundle, make_room, packet, udp

BURST = 100
BURSTS = 100
ADDRESSES = {
    "plain": lambda: "/cloud/spread",
    "pattern": lambda: "/cloud/spr*",
    "pattern of 3": lambda: "/pulsar/[1-3]/level",
    "pattern of 16 parts": lambda: "/part/*/setup/pan",
    "pattern with //": lambda: "/part/1//spread",
    "pattern never seen before": lambda: f"/cloud/{{spread,{random.getrandbits(30)}}}",
    "mistyped /norm": lambda: "/norm/cloud/spraed"}


def microseconds(daemon, address, bundled):
    def used():
        return int(Path(f"/proc/{daemon.process.pid}/schedstat").read_text().split()[0])

    done = packet("/synced", 1)
    bursts = [[packet(address(), step / BURST) for step in range(BURST)] for _ in range(BURSTS)]
    with udp(daemon.port) as raw:
        make_room(raw.fileno())
        before = used()
        for burst in bursts:
            for datagram in [bundle(*burst)] if bundled else burst:
                raw.send(datagram)
            raw.send(packet("/sync", 1))
            while raw.recv(2000) != done:
                pass
        return (used() - before) / 1000 / BURST / BURSTS


def messages(folder):
    daemon = Daemon(folder)
    try:
        print("\n| message | µs alone | to plain | µs in a bundle of 100 | to plain |\n|---|--:|--:|--:|--:|")
        plain = None
        for name, address in ADDRESSES.items():
            costs = [min(microseconds(daemon, address, bundled) for _ in range(5)) for bundled in (False, True)]
            plain = plain or costs
            print(f"| {name} |", *(f"{cost:.2f} | {cost / base:.1f} |" for cost, base in zip(costs, plain)), flush=True)
    finally:
        daemon.stop()
