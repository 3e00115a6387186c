"""How soon a change of scene is heard, how long a large library takes to list, and the memory that undo takes."""
import json
import statistics
import time
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from daemon import Client, Daemon, bundle, make_room, packet, udp
from program import RATE, ROOT, SINE

FACTORY = [json.loads(file.read_text()) for file in sorted((ROOT / "patches").rglob("*.json"))]
PLAIN = [patch for patch in FACTORY if "zone" not in patch]
CHANGES = 9


def write(file: Path, contents: dict[str, Any]) -> None:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(contents, indent=2))


def scene(number: int, kits: int) -> dict[str, Any]:
    """Part 16 never changes, and sounds on the left. Part 15 is the last to be built, and sounds on the right."""
    def pick(index: int) -> dict[str, Any]:
        return PLAIN[(17 * number + index) % len(PLAIN)]

    patches = [{"zone": [{"keys": [key, key], "patch": pick(part + key)} for key in range(64)]} if part < kits
               else pick(part) for part in range(14)]
    blip = SINE | {"env/1/attack": 0.001, "env/1/release": 0.005}
    parts = [{"setup/enabled": True, "patch": patch} for patch in [*patches, blip | {"macro/1": number / 8}, blip]]
    parts[14]["setup/pan"], parts[15]["setup/pan"] = 1, -1
    return {"parts": parts}


def cpu_milliseconds(daemon: Daemon) -> float:
    """Of the control thread."""
    return int(Path(f"/proc/{daemon.process.pid}/schedstat").read_text().split()[0]) / 1e6


def change_scenes(daemon: Daemon, listed: bool) -> tuple[list[float], list[float]]:
    """A note before the change and one after it come in one packet. The gap between them is the change's own delay."""
    client = daemon.client
    client.do("/scene/load", "s0")
    client.do("/setlist", *(["s0", "s1", "s2", "s3"] if listed else [""]))
    delays, costs = [], []
    for _ in range(CHANGES):
        time.sleep(1.5)
        client.do("/record/start", "change")
        before = cpu_milliseconds(daemon)
        with udp(daemon.port) as raw:
            raw.send(bundle(packet("/part/16/note/on", 81, 127), packet("/scene/next"),
                            packet("/part/15/note/on", 81, 127), packet("/sync", 1)))
            raw.recv(100)
        costs.append(cpu_milliseconds(daemon) - before)
        client.voices(2)
        client.let_play(0.1)
        latency = client.status()["latency"]
        for message in ("/panic", "/record/stop"):
            client.do(message)
        take = daemon.data / "recordings/change.wav"
        old, new = np.argmax(np.abs(soundfile.read(take)[0]) > 1e-3, axis=0)
        take.unlink()
        delays.append(1000 * (latency + (new - old) / RATE))
    return delays, costs


def scene_changes(folder: Path) -> None:
    print("\n| sixteen parts | set list | ms from message to output: median | most | control thread's CPU, ms |\n"
          "|---|---|--:|--:|--:|")
    for kits in (0, 2):
        for number in range(4):
            write(folder / f"data/scenes/s{number}.json", scene(number, kits))
        daemon = Daemon(folder)
        try:
            for listed in (True, False):
                delays, costs = change_scenes(daemon, listed)
                print(f"| {kits} kits of 64 zones | {'yes' if listed else 'no'} | {statistics.median(delays):.1f} |",
                      f"{max(delays):.1f} | {statistics.median(costs):.1f} |", flush=True)
        finally:
            daemon.stop()


def undo_memory(folder: Path) -> None:
    for number in range(2):
        write(folder / f"data/scenes/s{number}.json", scene(number, 2))
    daemon = Daemon(folder)
    try:
        sizes = []
        for loads in (32, 68):  # the first ones bring the heap to its working size
            for step in range(loads):
                daemon.client.do("/scene/load", f"s{step % 2}")
            time.sleep(1)
            sizes.append(daemon.own_memory())
        print(f"\nscenes with two full kits: {sizes[0]:.0f} MB with 32 loads to undo, and {sizes[1]:.0f} MB with 100")
    finally:
        daemon.stop()


def listing(folder: Path) -> None:
    for number in range(5000):
        write(folder / f"data/patches/bank{number % 50}/sound{number}.json", PLAIN[number % len(PLAIN)])
    daemon = Daemon(folder)
    try:
        player = Client(daemon.port)
        times, notes, late = [], 0, player.status()["late"]
        with udp(daemon.port) as raw:
            make_room(raw.fileno())
            raw.settimeout(0.01)
            for _ in range(5):
                found, began, reply = 0, time.monotonic(), b""
                raw.send(packet("/patches/info"))
                while not reply.startswith(b"/end"):
                    if notes < 50 * (sum(times) + time.monotonic() - began):
                        raw.send(packet("/note/play", 60, 100, 0.01))
                        notes += 1
                    try:
                        reply = raw.recv(65536)
                    except TimeoutError:
                        continue
                    found += reply.count(b'"origin":')
                times.append(time.monotonic() - began)
        print(f"\n/patches/info over UDP: {found} patches in {statistics.median(times):.2f} s",
              f"({max(times):.2f} at most);",
              f"{player.status()['late'] - late} late events among {notes} notes from the same client")
    finally:
        daemon.stop()


def stage(folder: Path) -> None:
    for measure in (listing, scene_changes, undo_memory):
        measure(folder / measure.__name__)
