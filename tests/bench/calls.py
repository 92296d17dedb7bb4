"""Races libprimeherd against libprimesieve, libprimecount and our own commands, and prints a Markdown table.

All is on one thread. Runs alternate, and the answers must agree. The default takes about 6 minutes.
"""

import argparse
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from harness import (Run, Runner, alternate, compile_against, fresh_command, parse_options, print_heading,
                     print_race, run)

HEIGHTS = {"0": 0, "1e12": 10**12, "1e18": 10**18}
TINY_CALLS = 2000
# The library and the commands run the same code, so this allows only for noise.
NO_SLOWER = 0.97


class Bench:
    def __init__(self, program: str, loops: str, runs: int | None) -> None:
        self.program = program
        self.loops = loops
        self.runs = runs

    def loop(self, name: str, first: int, last: int, calls: int = 1) -> Runner:
        def runner() -> Run:
            result = run([self.loops, name, str(first), str(last), str(calls)])
            answer, seconds = result.answer.split()
            return replace(result, answer=answer, seconds=float(seconds))

        return runner

    def race(self, work: str, ours: Runner, theirs: Runner, least_ratio: float) -> None:
        our_timing, their_timing = alternate([ours, theirs], self.runs)
        print_race(work, our_timing, their_timing, least_ratio)

    def iterator(self) -> None:
        for name, label in (("iterate", "no end given"), ("primes", "end given")):
            for height, first in HEIGHTS.items():
                ends = (first, first + 10**10)
                self.race(f"Summing the primes of 1e10 integers from {height}, {label}",
                          self.loop(name, *ends), self.loop(f"peer-{name}", *ends), 1)

    def tiny(self) -> None:
        for work, name, last in (("The primes to 1e4, in a vector", "list", 10**4),
                                 ("π(1e9) (peer: libprimecount)", "pi", 10**9)):
            self.race(work, self.loop(name, 0, last, TINY_CALLS),
                      self.loop(f"peer-{name}", 0, last, TINY_CALLS), 1 / 3)

    def commands(self) -> None:
        first, last = 10**18, 10**18 + 10**10
        for work, name, ends, words in (
                ("π(1e17)", "pi", (0, 10**17), ("pi", "1e17", "--method", "combinatorial")),
                ("Primes in 1e10 from 1e18", "count", (first, last), ("count", first, last)),
                ("Twins in 1e10 from 1e18", "twins", (first, last), ("tuplets", "twins", first, last))):
            self.race(f"{work} (peer: our command)", self.loop(name, *ends),
                      fresh_command(self.program, *words), NO_SLOWER)


ROWS: dict[str, Callable[[Bench], None]] = {
    "iterator": Bench.iterator,
    "tiny": Bench.tiny,
    "commands": Bench.commands,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench library", description=__doc__)
    parser.add_argument("--primecount", default="/usr/bin/primecount", metavar="PATH",
                        help="the other peer; each must have its library beside it or installed")
    options = parse_options(parser, "primesieve", ROWS, "the program, in the build that has the library")
    print_heading("primesieve", options.peer, options.primecount)
    here = Path(__file__).parent
    library = Path(options.primeherd).resolve().parent.parent / "lib"
    with tempfile.TemporaryDirectory() as directory:
        loops = compile_against(here / "library_loops.cpp", directory,
                                {"primecount": options.primecount, "primesieve": options.peer},
                                [f"-I{here.parent.parent / 'common/library/include'}", f"-L{library}",
                                 f"-Wl,-rpath,{library}", "-lprimeherd", "-fopenmp"])
        bench = Bench(options.primeherd, loops, options.runs)
        for row in options.rows:
            ROWS[row](bench)


if __name__ == "__main__":
    main()
