"""What the races share: running commands in turn, their options, and the table."""

import argparse
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

DEFAULT_RUNS = 3
# Without --runs, a race starts no further round after this long.
DEFAULT_PATIENCE_SECONDS = 80
CORES = len(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    answer: str


Runner = Callable[[], Run]


@dataclass(frozen=True)
class Timing:
    """The median time and the highest peak of several runs."""

    seconds: float
    peak_mib: float
    runs: int

    def __str__(self) -> str:
        if self.seconds < 0.001:
            return f"{self.seconds * 1e6:.1f} µs"
        return f"{self.seconds * 1000:.1f} ms" if self.seconds < 0.1 else f"{self.seconds:.2f} s"


def run(command: Sequence[str], vector: str = "", discard: bool = False) -> Run:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PRIMEHERD_")}
    if vector:
        environment["PRIMEHERD_VECTOR"] = vector
    output = subprocess.DEVNULL if discard else subprocess.PIPE
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=output, env=environment, text=True) as process:
        answer = process.stdout.read().strip() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        sys.exit(f"`{' '.join(command)}` ended with status {process.returncode}")
    return Run(seconds, usage.ru_maxrss / 1024, answer)


def alternate(runners: Sequence[Runner], runs: int | None) -> list[Timing]:
    """Runs each in turn, round after round. Their answers must agree."""
    rounds: list[list[Run]] = []
    start = time.monotonic()
    while len(rounds) < (runs or DEFAULT_RUNS):
        rounds.append([runner() for runner in runners])
        answers = [result.answer for result in rounds[-1]]
        if len(set(answers)) != 1:
            sys.exit(f"The answers differ: {', '.join(answers)}")
        if runs is None and time.monotonic() - start > DEFAULT_PATIENCE_SECONDS:
            break
    return [
        Timing(statistics.median(r.seconds for r in results), max(r.peak_mib for r in results), len(results))
        for results in zip(*rounds)
    ]


def fresh_command(program: str, *arguments: object, threads: int = 1, vector: str = "",
                  discard: bool = False) -> Runner:
    """A command of primeherd that starts from an empty state each time."""
    def runner() -> Run:
        with tempfile.TemporaryDirectory() as state:
            flags = ["--threads", str(threads), "--state", state, "--quiet"]
            return run([program, *map(str, arguments), *flags], vector, discard)

    return runner


def compile_against(source: Path, directory: str, peers: Mapping[str, str], flags: Sequence[str] = ()) -> str:
    """Links it to the library of each peer's program, which may be installed or in its build directory."""
    program = str(Path(directory, source.stem))
    command = ["c++", "-std=c++20", "-O2", str(source), *flags, "-o", program]
    for name, path in peers.items():
        beside = Path(path).resolve().parent
        command += [f"-I{beside.parent / 'include'}", f"-l{name}"]
        for place in (beside, beside.parent / "lib"):
            command += [f"-L{place}", f"-Wl,-rpath,{place}"]
    run(command)
    return program


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else '**missed**'}"


def print_race(work: str, ours: Timing, theirs: Timing, least_ratio: float = 0) -> float:
    ratio = theirs.seconds / ours.seconds
    target = verdict(f"≥ {least_ratio:.3g}×", ratio >= least_ratio) if least_ratio else ""
    print_row(work, ours, theirs, f"{ratio:.2f}×", ours.runs, target)
    return ratio


def print_mean(work: str, ratios: Sequence[float], least: float) -> None:
    mean = statistics.geometric_mean(ratios)
    target = verdict(f"≥ {least}×", mean >= least)
    print_row(f"**{work}, geometric mean**", "", "", f"**{mean:.2f}×**", "", target)


def processor_name() -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def parse_options(parser: argparse.ArgumentParser, peer: str, all_rows: Collection[str],
                  program_help: str) -> argparse.Namespace:
    """Adds what every race takes, and checks it. `peer` in the result is the peer's full path."""
    parser.add_argument("rows", nargs="*", metavar="ROW",
                        help=f"any of {', '.join(all_rows)}; by default all")
    parser.add_argument("--runs", type=int, help=f"runs of each command; by default {DEFAULT_RUNS}, "
                        f"or fewer once a race has taken {DEFAULT_PATIENCE_SECONDS} s")
    parser.add_argument("--primeherd", default="primeherd", metavar="PATH", help=program_help)
    parser.add_argument(f"--{peer}", dest="peer", default=peer, metavar="PATH", help="its peer")
    options = parser.parse_args()
    if (path := shutil.which(options.peer)) is None:
        parser.error(f"there is no program {options.peer}")
    if unknown := [row for row in options.rows if row not in all_rows]:
        parser.error(f"there is no row {unknown[0]}: choose from {', '.join(all_rows)}")
    if options.runs is not None and options.runs < 1:
        parser.error("--runs must be at least 1")
    options.peer = path
    options.rows = options.rows or [row for row in all_rows
                                    if row != "avx2" or platform.machine() == "x86_64"]
    return options


def print_heading(peer: str, *paths: str) -> None:
    version = " and ".join(run([path, "--version"]).answer.partition(",")[0] for path in paths)
    print(f"{processor_name()}, {CORES} cores, against {version}. Times are medians.\n")
    print_row("Work", "primeherd", peer, "Ratio", "Runs", "Target")
    print("|---|--:|--:|--:|--:|---|")
