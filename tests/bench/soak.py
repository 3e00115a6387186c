"""Random notes, edits, loads and clients. Memory must stay flat, and no voice may stick or go non-finite."""
import os
import random
import socket
import struct
import sys
import tempfile
import time
from pathlib import Path

from daemon import Daemon, packet, udp, until
from program import numeric_parameters


def play(daemon, seconds):
    chance = random.Random(1)
    client = daemon.client
    ids = [row["id"] for row in numeric_parameters() if not row["id"].endswith("/target")]
    patches = [reply[1] for reply in client.ask("/patches")[:-1]]
    held, visitors, memory = [], [], []
    began = time.monotonic()
    while (elapsed := time.monotonic() - began) < seconds:
        part, action = f"/part/{chance.randint(1, 3)}", chance.random()
        if action < 0.3:
            held.append((part, chance.randrange(128)))
            client.send(part + "/note/on", held[-1][1], chance.randint(1, 127))
        elif action < 0.4:
            client.send(part + "/cc", chance.choice((1, 21, 64, 66)), chance.randrange(128))
        elif action < 0.97:
            client.send(f"/norm{part}/{chance.choice(ids)}", chance.random())
        elif action < 0.985:
            client.send(part + "/patch/load", chance.choice(patches))
        elif action < 0.993:
            visitors.append(udp(daemon.port))
            visitors[-1].send(packet("/subscribe"))
        else:
            visitors.append(socket.create_connection(("127.0.0.1", daemon.port)))
            visitors[-1].sendall(b"".join(
                struct.pack(">I", len(each)) + each for each in (packet("/subscribe"), packet("/dump"))))
        if len(held) > 12:
            part, key = held.pop(chance.randrange(len(held)))
            client.send(part + "/note/off", key)
        if len(visitors) > 8:
            visitors.pop(0).close()
        if elapsed > len(memory):
            memory.append(daemon.own_memory())
        client.ask("/ping")
        time.sleep(0.004)
    for part, key in held:
        client.send(part + "/note/off", key)
    return memory


def main():
    seconds = 60 * float(sys.argv[1] if len(sys.argv) > 1 else 20)
    with tempfile.TemporaryDirectory() as directory:
        os.environ["XDG_CONFIG_HOME"] = directory
        daemon = Daemon(Path(directory))
        try:
            daemon.client.do("/part/[1-3]/setup/enabled", 1)
            memory = play(daemon, seconds)
            for part in (1, 2, 3):
                for pedal in (64, 66):
                    daemon.client.do(f"/part/{part}/cc", pedal, 0)
            until(lambda: daemon.client.status()["voices"] == 0, "the last voice to end",
                  130)  # the longest timed envelope
            status = daemon.client.status()
        finally:
            daemon.stop()
    quarter = len(memory) // 4
    means = [sum(memory[index * quarter:(index + 1) * quarter]) / quarter for index in range(4)]
    print("mean memory in each quarter, MB:", *(f"{mean:.1f}" for mean in means))
    print({key: status[key] for key in ("voices", "resets", "dropped", "stolen", "shed", "xruns")})
    assert status["resets"] == 0 and means[3] < 1.1 * means[1]


if __name__ == "__main__":
    main()
