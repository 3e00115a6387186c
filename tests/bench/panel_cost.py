"""What an open panel costs the daemon beside eight voices, in percent of a core: panel_cost.py [SECONDS]."""
import select
import socket
import sys
import tempfile
import time
from pathlib import Path

import websocket

from daemon import Daemon, packet

SECONDS = float((*sys.argv, 10)[1])


def thread_seconds(daemon: Daemon) -> dict[str, float]:
    tasks = Path(f"/proc/{daemon.process.pid}/task").iterdir()
    return {task.name: int((task / "schedstat").read_text().split()[0]) * 1e-9 for task in tasks}


def report(name: str, daemon: Daemon, sockets: list[websocket.WebSocket]) -> None:
    before, end = thread_seconds(daemon), time.monotonic() + SECONDS
    while (left := end - time.monotonic()) > 0:
        for ready in select.select(sockets, [], [], left)[0]:
            ready.recv_data(control_frame=True)  # or it would wait on after a ping
    shares = {task: 100 * (used - before.get(task, 0)) / SECONDS for task, used in thread_seconds(daemon).items()}
    control = shares.pop(str(daemon.process.pid))
    print(f"{name:24} control thread {control:5.2f}   audio and the rest {sum(shares.values()):5.2f}")


def main() -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        daemon = Daemon(Path(folder), "--patch", "cloud/first-light", "--http-port", port)
        try:
            for name, value in {"source": "lfo/8", "target": "cloud/cutoff", "amount": 0.2}.items():
                daemon.client.do("/mod/32/" + name, value)
            for key in range(48, 72, 3):
                daemon.client.do("/note/on", key, 100)
            report("no panel", daemon, [])
            page = websocket.create_connection(f"ws://127.0.0.1:{port}/", http_no_proxy=["127.0.0.1"])
            page.send_binary(packet("/subscribe"))
            page.send_binary(packet("/live", 1))
            report("live feed and meters", daemon, [page])
            scope = websocket.create_connection(f"ws://127.0.0.1:{port}/audio", http_no_proxy=["127.0.0.1"])
            report("with the scope's audio", daemon, [page, scope])
            scope.close()
            page.send_binary(packet("/live", 0))
            page.send_binary(packet("/unsubscribe"))
            report("hidden tab", daemon, [page])
        finally:
            daemon.stop()


main()
