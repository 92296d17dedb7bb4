"""Races whole commands of primeherd against primesieve, and prints a Markdown table.

Runs alternate, primeherd starts from a fresh state every time, primesieve runs at the best of its
sieve sizes, and the answers must agree. The default takes about 45 minutes on two cores.
"""

import argparse
import functools
import hashlib
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from harness import (CORES, Run, Runner, Timing, alternate, compile_against, fresh_command, parse_options,
                     print_heading, print_mean, print_race, print_row, run, verdict)

HEIGHTS = {"0": 0, "1e12": 10**12, "1e15": 10**15, "1e18": 10**18, "1e19": 10**19}
# 0 leaves the size to primesieve.
SIEVE_SIZES_KIB = (0, 256, 512, 1024)
TUNING_WIDTH = 5 * 10**9
# The least gain over the release, for 1e11 integers from each height.
RELEASE_TARGETS = {10**12: 1.1, 10**15: 1.1, 10**18: 1.25, 10**19: 1.25}
SURVEY_HEIGHTS = ("1e12", "1e15", "1e18")
SURVEY_WIDTH = 3 * 10**10
TWELVE = "0,2,6,8,12,18,20,26,30,32,36,42"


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


def prime_clusters(pattern: str, first: int, last: int) -> Run:
    script = f"print scalar(my @all = sieve_prime_cluster('{first}', '{last}', {pattern.partition(',')[2]}))"
    return run(["perl", "-MMath::Prime::Util=sieve_prime_cluster", "-e", script])


class Bench:
    def __init__(self, program: str, primesieve_program: str, released: str | None, runs: int | None,
                 rows: Sequence[str]) -> None:
        self.program = program
        self.ours = functools.partial(fresh_command, program)
        self.primesieve = primesieve_program
        self.released = released
        self.runs = runs
        self.rows = rows
        self.wide_timings: dict[tuple[int, int], list[Timing]] = {}

    def peer(self, first: int, width: int, threads: int = 1, members: int = 1) -> Runner:
        size = best_sieve_size(self.primesieve, first, min(width, TUNING_WIDTH))
        return lambda: primesieve(self.primesieve, first, first + width, threads, size, members)

    def race(self, *runners: Runner) -> list[Timing]:
        return alternate(runners, self.runs)

    def race_count(self, first: int, width: int) -> tuple[Timing, Timing]:
        ours, theirs = self.race(self.ours("count", first, first + width), self.peer(first, width))
        return ours, theirs

    def race_wide(self, first: int, threads: int) -> list[Timing]:
        """Ours, primesieve's, and perhaps ours with AVX2 and the release's. Rows share these long races."""
        if (first, threads) not in self.wide_timings:
            question = ("count", first, first + 10**11)
            runners = [self.ours(*question, threads=threads), self.peer(first, 10**11, threads)]
            if threads == 1 and "avx2" in self.rows:
                runners.append(self.ours(*question, vector="avx2"))
            if threads == 1 and self.released and first in RELEASE_TARGETS:
                runners.append(fresh_command(self.released, *question))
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

    def release(self) -> None:
        if self.released is None:
            print_row("Against the release: give its program with `--released`", "", "", "", "", "")
            return
        for name, first in HEIGHTS.items():
            if first in RELEASE_TARGETS:
                timings = self.race_wide(first, 1)
                print_race(f"1e11 from {name}, one thread (peer: the release)", timings[0], timings[-1],
                           RELEASE_TARGETS[first])
        has_ifma = "avx512ifma" in Path("/proc/cpuinfo").read_text()
        for label, vector, least_ratio in [("IFMA", "", 5)] * has_ifma + [("no IFMA", "avx2" * has_ifma, 2)]:
            for height in ("1e22", "1e24"):
                question = ("count", f"{height}-1e8", height)
                ours, theirs = self.race(self.ours(*question, vector=vector),
                                         fresh_command(self.released, *question))
                print_race(f"1e8 below {height}, {label} (peer: the release)", ours, theirs, least_ratio)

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
            loop = compile_against(Path(__file__).with_name("gap_loop.cpp"), directory,
                                   {"primesieve": self.primesieve})
            for height in SURVEY_HEIGHTS:
                ends = [str(HEIGHTS[height]), str(HEIGHTS[height] + SURVEY_WIDTH)]
                ours, theirs = self.race(self.ours("gaps", *ends), functools.partial(run, [loop, *ends]))
                print_race(f"gaps, 3e10 from {height}, one thread (peer: its iterator)", ours, theirs, 1.4)

    def whole_range(self) -> None:
        """A sample from the middle stands for all, since the time rises only slowly with the height."""
        for words, width in ((("tuplets", "sextuplets"), "1e14"), (("tuplets", "quadruplets"), "3e12"),
                             (("tuplets", "twins"), "2e11"), (("gaps",), "1e11")):
            (timing,) = self.race(self.ours(*words, "2^63", f"2^63+{width}"))
            days = timing.seconds / float(width) * 2**64 / 86400
            print_row(f"{words[-1]}, {width} from 2^63, one thread: {days:,.0f} days for all to 2^64",
                      timing, "", "", timing.runs, "")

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
    "release": Bench.release,
    "narrow": Bench.narrow,
    "windows": Bench.windows,
    "primes": Bench.listing,
    "start-up": Bench.start_up,
    "beyond": Bench.beyond,
    "memory": Bench.memory,
    "tuplets": Bench.tuplets,
    "clusters": Bench.clusters,
    "gaps": Bench.gaps,
    "whole-range": Bench.whole_range,
    "primecount": Bench.single_values,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("--released", metavar="PATH",
                        help="an earlier primeherd to race too; ./dev compat leaves one in build/releases")
    options = parse_options(parser, "primesieve", ROWS, "the program to race")
    print_heading("primesieve", options.peer)
    bench = Bench(options.primeherd, options.peer, options.released, options.runs, options.rows)
    for row in options.rows:
        ROWS[row](bench)


if __name__ == "__main__":
    main()
