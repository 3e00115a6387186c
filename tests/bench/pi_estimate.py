"""Estimates what the band costs on a Raspberry Pi: its arm64 instructions are counted in an emulator, and each block of
them is timed by llvm-mca's model of the core. The model knows nothing of cache misses or mispredicted branches."""
import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from scores import chords

ROOT = Path(__file__).parents[2]
# LLVM models the Pi 5's Cortex-A76 only under the name of its twin for servers.
CORES = {"Pi 4": ("cortex-a72", 1.8e9), "Pi 5": ("neoverse-n1", 2.4e9)}
BAR_SECONDS = 2
ITERATIONS = 20

Block = tuple[str, str]  # its function, and its bytes in hexadecimal


def output_of(command: list[str], text: str = "") -> str:
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def runs_a_second(program: Path, sysroot: Path, folder: Path) -> dict[Block, float]:
    """In the third bar: the difference between two renders, which leaves out starting and loading."""
    output_of(["g++", "-shared", "-fPIC", str(ROOT / "tests/bench/count_blocks.cpp"), "-o", f"{folder}/count.so"])
    patches = (ROOT / "config/workloads/band.txt").read_text().split()
    (folder / "score.txt").write_text(chords(patches, 4, range(0, 3 * BAR_SECONDS, BAR_SECONDS), 1.5))
    runs: Counter[Block] = Counter()
    for bars, sign in ((3, 1), (2, -1)):
        printed = output_of([
            "qemu-aarch64", "-cpu", "cortex-a72", "-L", str(sysroot), "-plugin", f"{folder}/count.so", str(program),
            "render", f"{folder}/score.txt", "-o", f"{folder}/out.wav", "--voices", "256", "--buffer", "64",
            "--data-dir", str(folder), "--duration", str(bars * BAR_SECONDS)])
        for count, function, code in re.findall(r"^block (\d+) (\S+) (\w+)$", printed, re.MULTILINE):
            runs[function, code] += sign * int(count)
    return {block: count / BAR_SECONDS for block, count in runs.items() if count > 100}


def assembly_of(blocks: list[Block]) -> list[list[str]]:
    listed = " ".join(f"0x{byte:02x}" for _, code in blocks for byte in bytes.fromhex(code))
    printed = output_of(["llvm-mc-19", "--disassemble", "-triple=aarch64"], listed)
    lines = (line for line in printed.splitlines() if re.match(r"\t[a-z]", line))
    # llvm-mca would charge a hundred cycles for a call.
    return [[re.sub(r"^\tbl(r?)\b", r"\tb\1", next(lines)) for _ in range(len(code) // 8)] for _, code in blocks]


def cycles_of(assembly: list[list[str]], core: str) -> list[float]:
    regions = "".join("# LLVM-MCA-BEGIN\n" + "\n".join(lines) + "\n# LLVM-MCA-END\n" for lines in assembly)
    printed = output_of(["llvm-mca-19", "-mtriple=aarch64", f"-mcpu={core}", f"-iterations={ITERATIONS}",
                         "-all-views=false", "-summary-view"], regions)
    return [int(total) / ITERATIONS for total in re.findall(r"Total Cycles: +(\d+)", printed)]


def report(runs: dict[Block, float]) -> None:
    blocks = list(runs)
    assembly = assembly_of(blocks)

    def by_function(amounts: list[float]) -> dict[str, float]:
        sums: dict[str, float] = {}
        for block, amount in zip(blocks, amounts, strict=True):
            sums[block[0]] = sums.get(block[0], 0) + runs[block] * amount
        return sums | {"all": sum(sums.values())}

    def millions(pattern: str) -> dict[str, float]:
        return by_function([sum(bool(re.search(pattern, line)) for line in lines) / 1e6 for lines in assembly])

    columns = {"million instructions a second": millions(""), "divisions and roots": millions(r"fdiv|fsqrt"),
               "stack traffic": millions(r"\[sp")}
    for name, (core, hertz) in CORES.items():
        columns[f"% of a {name} core"] = by_function([100 * cycles / hertz for cycles in cycles_of(assembly, core)])
    print("| function |", " | ".join(columns), "|\n|---|" + "--:|" * len(columns))
    slowest = columns["% of a Pi 4 core"]
    for function in sorted(slowest, key=lambda each: -slowest[each])[:30]:
        name = re.sub(r"rumore::|N_NEON\w*::", "", output_of(["c++filt", "-p", function]).strip())
        print(f"| {name[:60]} |", " | ".join(f"{column[function]:.1f}" for column in columns.values()), "|")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="an arm64 build of rumore")
    parser.add_argument("sysroot", type=Path, help="where its libraries are")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as directory:
        report(runs_a_second(arguments.program, arguments.sysroot, Path(directory)))
