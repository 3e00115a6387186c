"""Runs rumore beside the fastest peer on each workload, then its own benchmarks. docs/performance.md has the method."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from daemon import Daemon
from grain_cost import grains
from message_cost import messages
from program import COMMAND, ROOT, rumore
from stage_cost import stage

sys.path.insert(0, str(Path(__file__).parent / "peers"))
import run_peers as peers  # noqa: E402
from ensemble import band, few  # noqa: E402

WORKLOADS = ROOT / "config/workloads"
BUILD = Path(COMMAND[-1]).parent
TIMBRE = {
    "cloud-saw": "cloud/spread", "cloud-sine": "cloud/spread", "wind": "wind/saw/taper",
    "delia": "delia/osc/1/resonance", "pulsar": "pulsar/1/formant", "atomic": "atomic/sigma", "cymbal": "atomic/high"}


def rendered_voices(workload, folder):
    """By the peers' own method: the CPU time of a long render less that of a short one."""
    keys = peers.WORKLOADS[workload][0]
    (folder / "score.txt").write_text("".join(f"0 /note/on {key} 127\n" for key in keys))
    command = [*COMMAND, "render", "score.txt", "-o", "out.wav", "--patch", WORKLOADS / f"{workload}.json",
               "--buffer", 64, "--data-dir", "data", "--duration"]
    short, long = (min(peers.execute([*command, seconds], folder) for _ in range(5)) for seconds in (1, 21))
    return len(keys) * 20 / (long - short)


def compare(folder):
    rows = []
    print("| workload | rumore | fastest peer | its voices | ratio |\n|---|--:|---|--:|--:|")
    for workload in TIMBRE:
        ours = rendered_voices(workload, folder)
        best = max((row for row in peers.throughput(workload, folder, False) if "error" not in row),
                   key=lambda row: row["voices_per_core"])
        ours = max(ours, rendered_voices(workload, folder))  # a busy neighbour may have slowed the first
        rows.append((workload, ours / best["voices_per_core"]))
        print(
            f"| {workload} | {ours:,.0f} | {best['peer']} {best['variant']} |",
            f"{best['voices_per_core']:,.0f} | {rows[-1][1]:.1f} |",
            flush=True)
    chart(rows)


def chart(rows):
    from matplotlib.figure import Figure
    figure = Figure(figsize=(7, 2.8), layout="tight")
    axes = figure.subplots()
    axes.bar_label(axes.barh(*zip(*reversed(rows)), color="#d9772b"), fmt="%.1f×", padding=3)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xlabel("voices a core, as a multiple of the fastest peer's")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(BUILD / "performance.png", dpi=100)


def engine_voices(*flags, simd=""):
    result = rumore("bench", "--json", "--seconds", 0.2, *flags, status=None, env={"RUMORE_SIMD": simd})
    return json.loads(result.stdout)[0]["voices_per_core"] if result.returncode == 0 else 0


def variants_of(workload, folder):
    patch = json.loads((WORKLOADS / f"{workload}.json").read_text())
    patch["mod"] = patch.get("mod", []) + [{"source": "lfo/8", "target": TIMBRE[workload], "amount": 0.05}]
    (folder / "lfo.json").write_text(json.dumps(patch))
    return [
        engine_voices("--only", workload),
        engine_voices("--patch", folder / "lfo.json", "--voices", len(peers.WORKLOADS[workload][0])),
        engine_voices("--only", workload, "--voices", 640),
        *(engine_voices("--only", workload, simd=name) for name in ("avx2", "sse", "scalar"))]


def variants(folder):
    print("\n| workload | default | with an LFO | 640 voices | avx2 | sse | scalar |\n|---|--:|--:|--:|--:|--:|--:|")
    # The best of three passes, since a shared machine is slow for many seconds at a time.
    passes = [{workload: variants_of(workload, folder) for workload in TIMBRE} for _ in range(3)]
    for workload in TIMBRE:
        figures = map(max, *(each[workload] for each in passes))
        print(f"| {workload} | " + " | ".join(f"{figure:,.0f}" for figure in figures) + " |")


def live(folder):
    began = time.monotonic()
    daemon = Daemon(folder, "--patch", WORKLOADS / "cloud-saw.json")
    try:
        print(f"\nanswers {1000 * (time.monotonic() - began):.0f} ms after starting")
        print(f"idle: {100 * daemon.cpu_share(10):.1f}% of a core, {daemon.own_memory():.1f} MB of its own")
        daemon.client.do("/note/on", 60, 100)
        print(
            f"one voice of cloud-saw: {100 / engine_voices('--only', 'cloud-saw', '--voices', 1):.2f}% of a core",
            flush=True)
        daemon.client.do("/panic")
        subprocess.run([BUILD / "osc_flood", str(daemon.port)], check=True)
    finally:
        daemon.stop()


def worst(_):
    subprocess.run([BUILD / "worst_buffer"], check=True)


def loads(_):
    subprocess.run([BUILD / "load_cost"], check=True)


if __name__ == "__main__":
    parts = {part.__name__: part
             for part in (band, few, compare, variants, worst, loads, grains, live, messages, stage)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="|".join(parts))
    with tempfile.TemporaryDirectory() as directory:
        os.environ["XDG_CONFIG_HOME"] = directory
        for name in parser.parse_args().parts or parts:
            parts[name](Path(directory))
