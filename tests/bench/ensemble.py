"""What playing costs: the band, and sixteen parts of few notes beside the fastest peer."""
import json
from pathlib import Path
from statistics import median

import run_peers as peers
from program import COMMAND, ROOT, rumore
from scores import chords

FEW_NOTES = (1, 4)
SHORT_SECONDS, LONG_SECONDS = 1, 33
ROUNDS = 5


def band(_: Path) -> None:
    print("\n| vectors | share of a core | such parts, safely live |\n|---|--:|--:|")
    for simd in ("avx512", "avx2", "sse", "neon", "scalar"):
        result = rumore("bench", "--json", "--only", "band", "--seconds", 3, status=None, env={"RUMORE_SIMD": simd})
        if result.returncode == 0:
            (row, ) = json.loads(result.stdout)
            print(f"| {simd} | {row['share_of_a_core']:.1%} | {row['parts']} |", flush=True)


def voices_in_parts(workload: str, notes: int, folder: Path) -> float:
    patches = folder / "data/patches"
    patches.mkdir(parents=True, exist_ok=True)
    (patches / "one.json").write_text((ROOT / f"config/workloads/{workload}.json").read_text())
    (folder / "score.txt").write_text(chords(["one"] * 16, notes, [0], LONG_SECONDS))
    command = [*COMMAND, "render", "score.txt", "-o", "out.wav", "--buffer", 64, "--data-dir", "data", "--duration"]
    short, long = (min(peers.execute([*command, seconds], folder) for _ in range(5))
                   for seconds in (SHORT_SECONDS, LONG_SECONDS))
    return 16 * notes * (LONG_SECONDS - SHORT_SECONDS) / (long - short)


def fastest_peer(workload: str, folder: Path) -> float:
    return max(row["voices_per_core"] for row in peers.throughput(workload, folder, False) if "error" not in row)


def few(folder: Path) -> None:
    print("\n| workload | fastest peer | 1 note a part | ratio | 4 notes a part | ratio |\n|---|--:|--:|--:|--:|--:|")
    for workload in ("cloud-saw", "cloud-sine", "wind", "delia", "pulsar"):
        # They take turns, since a shared machine is slow for many seconds at a time.
        rounds = [[fastest_peer(workload, folder), *(voices_in_parts(workload, notes, folder) for notes in FEW_NOTES)]
                  for _ in range(ROUNDS)]
        best, *ours = map(median, zip(*rounds))
        cells = (f"{voices:,.0f} | {voices / best:.1f} |" for voices in ours)
        print(f"| {workload} | {best:,.0f} |", *cells, flush=True)
