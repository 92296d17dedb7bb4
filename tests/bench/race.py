"""Races whole commands of primeherd against primesieve, and prints a Markdown table.

Runs alternate, primeherd starts from a fresh state every time, primesieve runs at the best of its
sieve sizes, and the answers must agree. The default takes about 35 minutes on two cores.
"""

import argparse
import functools
import hashlib
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

HEIGHTS = {"0": 0, "1e12": 10**12, "1e15": 10**15, "1e18": 10**18, "1e19": 10**19}
# 0 leaves the size to primesieve.
SIEVE_SIZES_KIB = (0, 256, 512, 1024)
TUNING_WIDTH = 5 * 10**9
DEFAULT_RUNS = 3
# Without --runs, a race starts no further round after this long.
DEFAULT_PATIENCE_SECONDS = 80
SURVEY_HEIGHTS = ("1e12", "1e15", "1e18")
SURVEY_WIDTH = 3 * 10**10
TWELVE = "0,2,6,8,12,18,20,26,30,32,36,42"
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


def digest_of_output(command: Sequence[str]) -> str:
    digest = hashlib.sha256()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        while process.stdout and (block := process.stdout.read(1 << 20)):
            digest.update(block)
    return digest.hexdigest()


def primesieve(program: str, first: int, last: int, threads: int, size_kib: int, members: int = 1) -> Run:
    last = min(last, 2**64 - 1)  # as far as it goes, and 2^64 is not prime
    size = [f"-s{size_kib}"] if size_kib else []
    return run([program, str(first), str(last), f"-t{threads}", f"-c{members}", *size, "--quiet"])


@functools.cache
def best_sieve_size(program: str, first: int, width: int) -> int:
    return min(SIEVE_SIZES_KIB, key=lambda size: primesieve(program, first, first + width, 1, size).seconds)


def compile_gap_loop(primesieve_program: str, directory: str) -> str:
    """Links it to the library of that primesieve, which may be installed or in its build directory."""
    beside = Path(primesieve_program).resolve().parent
    program = str(Path(directory, "gap_loop"))
    places = (beside, beside.parent / "lib")
    libraries = [flag for place in places for flag in (f"-L{place}", f"-Wl,-rpath,{place}")]
    run(["c++", "-O2", f"-I{beside.parent / 'include'}", str(Path(__file__).with_name("gap_loop.cpp")),
         *libraries, "-lprimesieve", "-o", program])
    return program


def prime_clusters(pattern: str, first: int, last: int) -> Run:
    script = f"print scalar(my @all = sieve_prime_cluster('{first}', '{last}', {pattern.partition(',')[2]}))"
    return run(["perl", "-MMath::Prime::Util=sieve_prime_cluster", "-e", script])


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else '**missed**'}"


def print_race(work: str, ours: Timing, theirs: Timing, least_ratio: float = 0) -> float:
    ratio = theirs.seconds / ours.seconds
    target = verdict(f"≥ {least_ratio}×", ratio >= least_ratio) if least_ratio else ""
    print_row(work, ours, theirs, f"{ratio:.2f}×", ours.runs, target)
    return ratio


def print_mean(work: str, ratios: Sequence[float], least: float) -> None:
    mean = statistics.geometric_mean(ratios)
    target = verdict(f"≥ {least}×", mean >= least)
    print_row(f"**{work}, geometric mean**", "", "", f"**{mean:.2f}×**", "", target)


class Bench:
    def __init__(self, program: str, primesieve_program: str, runs: int | None, rows: Sequence[str]) -> None:
        self.program = program
        self.primesieve = primesieve_program
        self.runs = runs
        self.rows = rows
        self.wide_timings: dict[tuple[int, int], list[Timing]] = {}

    def ours(self, *arguments: object, threads: int = 1, vector: str = "", discard: bool = False) -> Runner:
        def runner() -> Run:
            with tempfile.TemporaryDirectory() as state:
                flags = ["--threads", str(threads), "--state", state, "--quiet"]
                return run([self.program, *map(str, arguments), *flags], vector, discard)

        return runner

    def peer(self, first: int, width: int, threads: int = 1, members: int = 1) -> Runner:
        size = best_sieve_size(self.primesieve, first, min(width, TUNING_WIDTH))
        return lambda: primesieve(self.primesieve, first, first + width, threads, size, members)

    def race(self, *runners: Runner) -> list[Timing]:
        return alternate(runners, self.runs)

    def race_count(self, first: int, width: int) -> tuple[Timing, Timing]:
        ours, theirs = self.race(self.ours("count", first, first + width), self.peer(first, width))
        return ours, theirs

    def race_wide(self, first: int, threads: int) -> list[Timing]:
        """Ours, primesieve's and perhaps ours with AVX2. Rows share these, since they take minutes."""
        if (first, threads) not in self.wide_timings:
            question = ("count", first, first + 10**11)
            runners = [self.ours(*question, threads=threads), self.peer(first, 10**11, threads)]
            if threads == 1 and "avx2" in self.rows:
                runners.append(self.ours(*question, vector="avx2"))
            self.wide_timings[first, threads] = self.race(*runners)
        return self.wide_timings[first, threads]

    def wide(self, label: str, threads: int, entrant: int, least_each: float, least_mean: float) -> None:
        ratios = []
        for name, first in HEIGHTS.items():
            timings = self.race_wide(first, threads)
            ratios.append(print_race(f"1e11 from {name}, {label}", timings[entrant], timings[1], least_each))
        print_mean(f"1e11, {label}", ratios, least_mean)

    def one_thread(self) -> None:
        self.wide("one thread", 1, 0, 1.6, 2.0)

    def all_cores(self) -> None:
        self.wide(f"{CORES} threads", CORES, 0, 1.6, 2.0)

    def avx2(self) -> None:
        self.wide("one thread, AVX2", 1, 2, 0, 1.3)

    def narrow(self) -> None:
        for exponent in (9, 10):
            for name, first in HEIGHTS.items():
                print_race(f"1e{exponent} from {name}, one thread", *self.race_count(first, 10**exponent), 1)

    def windows(self) -> None:
        for name, first in (("1e18 1e18+1e4", 10**18), ("2^64-1e4 2^64", 2**64 - 10**4)):
            print_race(f"`count {name}`", *self.race_count(first, 10**4), 10)

    def listing(self) -> None:
        command = [self.primesieve, "1e9", "--print"]
        with tempfile.TemporaryDirectory() as state:
            digest = digest_of_output([self.program, "primes", "0", "1e9", "--state", state, "--quiet"])
        if digest != digest_of_output(command):
            sys.exit("The lists of primes differ")
        if size := best_sieve_size(self.primesieve, 0, 10**9):
            command.append(f"-s{size}")
        ours, theirs = self.race(self.ours("primes", 0, "1e9", discard=True),
                                 lambda: run(command, discard=True))
        print_race("`primes 0 1e9 > /dev/null`, one thread", ours, theirs, 1)

    def start_up(self) -> None:
        with tempfile.TemporaryDirectory() as parent:
            state = Path(parent, "state")
            command = [self.program, "pi", "1e6", "--state", str(state), "--quiet"]
            ours, theirs = self.race(lambda: run(command), self.peer(0, 10**6))
            met = ours.seconds <= 0.02 and not state.exists()
        print_row("`pi 1e6`", ours, theirs, "", ours.runs, verdict("≤ 20 ms, no state", met))

    def beyond(self) -> None:
        (ours,) = self.race(self.ours("count", "1e20", "1e20+1e10"))
        (theirs,) = self.race(self.peer(10**19, 10**10))
        print_race("1e10 from 1e20 (primesieve: from 1e19), one thread", ours, theirs, 0.5)

    def memory(self) -> None:
        ours, theirs = self.race_wide(10**19, 2)[:2]
        print_row("Peak memory, 1e11 from 1e19, 2 threads", f"{ours.peak_mib:.0f} MiB",
                  f"{theirs.peak_mib:.0f} MiB", f"{theirs.peak_mib / ours.peak_mib:.2f}×", ours.runs,
                  verdict("less", ours.peak_mib < theirs.peak_mib))

    def race_rates(self, work: str, ours: Callable[[int], Runner], our_width: int, theirs: Runner,
                   their_width: int, least_ratio: float) -> None:
        """For a peer too slow for our width: the answers must agree on its own, and its time is scaled up."""
        our_timing, their_timing = self.race(ours(their_width), theirs)
        if our_width != their_width:
            (our_timing,) = self.race(ours(our_width))
        scaled = replace(their_timing, seconds=their_timing.seconds * our_width / their_width)
        print_race(work, our_timing, scaled, least_ratio)

    def tuplets_within(self, pattern: str, span: int, first: int, width: int) -> Runner:
        return self.ours("tuplets", pattern, first, first + width - span)

    def tuplets(self) -> None:
        for name, members, span, width, least_ratio in (("twins", 2, 2, "3e10", 3),
                                                        ("quadruplets", 4, 8, "1e12", 10),
                                                        ("sextuplets", 6, 16, "1e13", 200)):
            for height in SURVEY_HEIGHTS:
                first = HEIGHTS[height]
                self.race_rates(f"{name}, {width} from {height}, one thread",
                                functools.partial(self.tuplets_within, name, span, first), int(float(width)),
                                self.peer(first, SURVEY_WIDTH, members=members), SURVEY_WIDTH, least_ratio)

    def clusters(self) -> None:
        # The window holds a tuplet, so that the answers' agreement means something.
        first, width = 10**18, 10**14
        self.race_rates("12-tuplets, 1e16 from 1e18, one thread (peer: Math::Prime::Util)",
                        functools.partial(self.tuplets_within, TWELVE, 0, first), 10**16,
                        lambda: prime_clusters(TWELVE, first, first + width), width, 3)

    def gaps(self) -> None:
        with tempfile.TemporaryDirectory() as directory:
            loop = compile_gap_loop(self.primesieve, directory)
            for height in SURVEY_HEIGHTS:
                ends = [str(HEIGHTS[height]), str(HEIGHTS[height] + SURVEY_WIDTH)]
                ours, theirs = self.race(self.ours("gaps", *ends), functools.partial(run, [loop, *ends]))
                print_race(f"gaps, 3e10 from {height}, one thread (peer: its iterator)", ours, theirs, 1.4)

    def single_values(self) -> None:
        for x in ("1e7", "1e11", "1e15"):
            (timing,) = self.race(functools.partial(run, ["primecount", x, "--threads=1"]))
            print_row(f"For comparison, `primecount {x}`, one thread: {timing}", "", "", "", timing.runs, "")
        ours, theirs = self.race(self.ours("pi", "1e7", "--from", 0), self.peer(0, 10**7))
        print_race("`pi 1e7 --from 0`, the paper's largest", ours, theirs)


ROWS: dict[str, Callable[[Bench], None]] = {
    "one-thread": Bench.one_thread,
    "all-cores": Bench.all_cores,
    "avx2": Bench.avx2,
    "narrow": Bench.narrow,
    "windows": Bench.windows,
    "primes": Bench.listing,
    "start-up": Bench.start_up,
    "beyond": Bench.beyond,
    "memory": Bench.memory,
    "tuplets": Bench.tuplets,
    "clusters": Bench.clusters,
    "gaps": Bench.gaps,
    "primecount": Bench.single_values,
}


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


def print_heading(peer: str, path: str) -> None:
    version = run([path, "--version"]).answer.partition(",")[0]
    print(f"{processor_name()}, {CORES} cores, against {version}. Times are medians.\n")
    print_row("Work", "primeherd", peer, "Ratio", "Runs", "Target")
    print("|---|--:|--:|--:|--:|---|")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    options = parse_options(parser, "primesieve", ROWS, "the program to race")
    print_heading("primesieve", options.peer)
    bench = Bench(options.primeherd, options.peer, options.runs, options.rows)
    for row in options.rows:
        ROWS[row](bench)


if __name__ == "__main__":
    main()
