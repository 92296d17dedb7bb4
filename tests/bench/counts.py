"""Races whole commands of the combinatorial count against primecount, and prints a Markdown table.

Runs alternate, primeherd starts from a fresh state every time, and the answers must agree. The targets
are set against primecount 8.8. The default takes about 40 minutes on two cores.
"""

import argparse
import contextlib
import functools
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence

from harness import (CORES, Run, Runner, Timing, alternate, fresh_command, parse_options, print_heading,
                     print_mean, print_race, print_row, run, verdict)

ONE_THREAD_EXPONENTS = range(15, 20)
ALL_CORES_EXPONENTS = range(17, 21)
SMALL_EXPONENTS = (13, 14)
# Counts that take milliseconds need more runs for a steady median.
SMALL_RUNS = 31
# The coordinator keeps a count of under a minute to itself, so the workers need a large one.
HERD_X = "1e20"
METHOD = ("--method", "combinatorial")


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


@contextlib.contextmanager
def in_background(command: Sequence[str]) -> Iterator[None]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def count_on_herd(program: str, x: str) -> Run:
    """With two trusted workers of one thread each. The time includes starting them and the coordinator."""
    with tempfile.TemporaryDirectory() as directory, contextlib.ExitStack() as processes:
        start = time.perf_counter()
        address = free_address()
        flags = ["--state", f"{directory}/coordinator", "--quiet"]
        token = run([program, "invite", "bench", "--trusted", "--address", address, *flags]).answer
        processes.enter_context(in_background([program, "serve", "--listen", address, *flags]))
        for name in ("first", "second"):
            processes.enter_context(in_background(
                [f"{program}-worker", "--join", token, "--name", name, "--threads", "1",
                 "--priority", "normal", "--state", f"{directory}/{name}", "--quiet"]))
        job = run([program, "submit", "pi", x, *METHOD, *flags]).answer
        answer = run([program, "wait", job, *flags]).answer
        seconds = time.perf_counter() - start
    return Run(seconds, 0, answer)


class Bench:
    def __init__(self, program: str, peer: str, runs: int | None, top: int, rows: Sequence[str]) -> None:
        self.program = program
        self.peer = peer
        self.runs = runs
        self.top = top
        self.rows = rows
        self.timings: dict[tuple[int, int], list[Timing]] = {}

    def ours(self, x: str, threads: int, vector: str = "") -> Run:
        return fresh_command(self.program, "pi", x, *METHOD, threads=threads, vector=vector)()

    def race(self, exponent: int, threads: int) -> list[Timing]:
        """Ours, primecount's and perhaps ours with AVX2. Rows share these, since they take minutes."""
        if (exponent, threads) not in self.timings:
            x = f"1e{exponent}"
            runners: list[Runner] = [functools.partial(self.ours, x, threads),
                                     functools.partial(run, [self.peer, x, f"--threads={threads}"])]
            small = exponent in SMALL_EXPONENTS
            if threads == 1 and "avx2" in self.rows and not small:
                runners.append(functools.partial(self.ours, x, threads, "avx2"))
            self.timings[exponent, threads] = alternate(runners, self.runs or (SMALL_RUNS if small else None))
        return self.timings[exponent, threads]

    def heights(self, label: str, exponents: range, threads: int, entrant: int, least_each: float,
                least_mean: float) -> None:
        ratios = []
        for exponent in range(exponents.start, min(exponents.stop, self.top + 1)):
            timings = self.race(exponent, threads)
            ratios.append(print_race(f"π(1e{exponent}), {label}", timings[entrant], timings[1], least_each))
        print_mean(f"π, {label}", ratios, least_mean)

    def one_thread(self) -> None:
        self.heights("one thread", ONE_THREAD_EXPONENTS, 1, 0, 2, 3.5)

    def all_cores(self) -> None:
        self.heights(f"{CORES} threads", ALL_CORES_EXPONENTS, CORES, 0, 2, 3.5)

    def avx2(self) -> None:
        self.heights("one thread, AVX2", ONE_THREAD_EXPONENTS, 1, 2, 0, 1.3)

    def small(self) -> None:
        for exponent in SMALL_EXPONENTS:
            ours, theirs = self.race(exponent, 1)
            print_race(f"π(1e{exponent}), one thread", ours, theirs, 1)

    def memory(self) -> None:
        ours, theirs = self.race(self.top, CORES)[:2]
        print_row(f"Peak memory, π(1e{self.top}), {CORES} threads", f"{ours.peak_mib:.0f} MiB",
                  f"{theirs.peak_mib:.0f} MiB", f"{theirs.peak_mib / ours.peak_mib:.2f}×", ours.runs,
                  verdict("at most twice", ours.peak_mib <= 2 * theirs.peak_mib))

    def herd(self) -> None:
        herd, local = alternate([functools.partial(count_on_herd, self.program, HERD_X),
                                 functools.partial(self.ours, HERD_X, 2)], self.runs)
        print_race(f"π({HERD_X}), two workers over TCP (peer: primeherd on 2 threads)", herd, local, 0.9)


ROWS: dict[str, Callable[[Bench], None]] = {
    "one-thread": Bench.one_thread,
    "all-cores": Bench.all_cores,
    "avx2": Bench.avx2,
    "small": Bench.small,
    "memory": Bench.memory,
    "herd": Bench.herd,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench pi", description=__doc__)
    parser.add_argument("--up-to", type=int, choices=ALL_CORES_EXPONENTS, default=ALL_CORES_EXPONENTS[-1],
                        metavar="N", help="race primecount only up to 10^N, for N from 17 to 20")
    options = parse_options(parser, "primecount", ROWS,
                            "the program to race, with primeherd-worker beside it")
    print_heading("primecount", options.peer)
    bench = Bench(options.primeherd, options.peer, options.runs, options.up_to, options.rows)
    for row in options.rows:
        ROWS[row](bench)


if __name__ == "__main__":
    main()
