"""A script that was written against the release, on one machine, gets the same from today's programs."""

import re
import signal
import unittest

from likeness import output_breaks, require_none
from programs import CURRENT, RELEASED, Site, wait_until

QUESTIONS = [
    "pi 0", "pi 2", "pi 1e9+7", "pi 1e12-1e8", "pi 1e8 --from 0", "pi 2^40+1e6 --anchor never",
    "pi 3e9 --from 1e9 --task-size 5e8", "count 0 100", "count 5 5", "count 1e12 1e12+1e8 --mod 4",
    "count 2^64-1e5 2^64+1e5", "count 1e24-1e3 1e24", "count 0 1e7 --task-size 1e6 --verify full --mod 10",
    "count 0 2e7 --task-size 1e7 --verify none", "lambda 8 16667", "lambda 8 500 --engine paper",
    "lambda 1 1e6 --task-size 1e6", "lambda 20 30 --list", "lambda 8 40 --list --engine paper",
    "table 0 30 --step 10 --mod 4", "table 7 7 --step 3", "table 1e9 1e9+1e6 --step 3e5 --mod 120",
    "table 0 1e6 --step 1e5 --task-size 3e5 --mod 3", "table 1e20+1 1e20+1e3 --step 300",
    "primes 0 100", "primes 24 28", "primes 0 2e6", "primes 2^64 2^64+1000",
    "nth 1", "nth 1e6", "nth 1e9 --anchor never",
]
SPELLINGS = [
    "pi 1_000_000", "pi 1,000,000", "pi 2.5E+6", "pi 4d6", "pi 10^6", "pi 2**20", "pi 3*10^5", "pi 1e6/2",
    "pi (1+2)*1e3", "pi 010", "--quiet --threads 2 pi 1e7", "pi 1e7 --memory 80M --vector scalar",
    "pi 1e7 --threads=1", "table 0 100 --step 50 --format csv", "table 0 100 --step 50 --format json",
    "table 0 100 --step 50 --format tsv --json", "PRIMEHERD_JSON=1 count 0 10",
    "count 0 10 --config herd.conf", "PRIMEHERD_CONFIG=herd.conf count 0 20",
]
REFUSALS = [
    "", "frobnicate", "pi", "pi 1.5", "pi -1", "pi ten", "pi 1.000", "pi 10 --frobnicate",
    "pi 10 --threads 0", "pi 10 --verify maybe", "pi 100 --from 57", "count 9 3", "count 0 9 --mod 7",
    "lambda 0 5", "lambda 1 9 --engine paper", "table 0 9", "table 0 9 --step 0", "nth 0", "wait 99",
    "status 99", "pause 99", "export 99", "ban nobody", "verify missing", "verify herd.conf",
    "restore missing", "restore herd.conf --state other", "backup herd.conf", "pi 10 --config missing",
    "checkpoint add 1e9 5", "checkpoint remove 1e9", "checkpoint import herd.conf",
]
CHECKPOINTS = [
    "checkpoint list", "checkpoint add 2e9 98222287", "checkpoint add 2e9 98222287 --json", "pi 2e9+100",
    "pi 2e9+100 --json", "checkpoint compute 5e9", "checkpoint compute 5e9 --json",
    "checkpoint import rows.csv --json", "checkpoint import powers.txt --base 3 --json",
    "checkpoint import - --json", "checkpoint list", "checkpoint list --json", "checkpoint export",
    "checkpoint export --json", "checkpoint remove 2e9 --json", "checkpoint remove 2e9", "pi 2e9+100 --json",
]
FILES = {
    "herd.conf": "# a comment\njson = true\nmemory = 512M  # another\n",
    "rows.csv": "x,pi\n3000000,216816\n4000000,283146\n",
    "powers.txt": "5 53\n6 129\n",
}
STANDARD_INPUT = "7000000\t476648\n"


def interface_of(site: Site, program: str, command: str = "") -> set[str]:
    """Each command and flag in the help, with the commands above it, and `=` after a flag with a value."""
    text = site.run(command + " --help", program=program).out
    found = {f"{program}{command} {flag}{'=' if value else ''}"
             for flag, value in re.findall(r"^ +(?:-\w, ?)?(--[\w-]+)( \S)?", text, re.MULTILINE)}
    listed = re.search(r"^(?:sub)?commands:\n((?: .*\n)+)", text, re.MULTILINE | re.IGNORECASE)
    for name in re.findall(r"^  (\w+)", listed[1] if listed else "", re.MULTILINE):
        found |= {f"{program}{command} {name}"} | interface_of(site, program, f"{command} {name}")
    return found


def check_same(lines: list[str], status: set[int]) -> None:
    """Runs the lines in order, with each version on a state of its own."""
    breaks = []
    with Site(RELEASED) as old, Site(CURRENT) as new:
        for site in (old, new):
            for name, text in FILES.items():
                (site.directory / name).write_text(text)
        for line in lines:
            before = old.run(line, STANDARD_INPUT)
            assert before.status in status, f"the release, on `{line}`: {before.err}"
            breaks += output_breaks(line, before, new.run(line, STANDARD_INPUT))
    require_none(breaks)


class Commands(unittest.TestCase):
    def test_questions(self) -> None:
        check_same(QUESTIONS, {0})

    def test_questions_in_json(self) -> None:
        check_same([line + " --json" for line in QUESTIONS], {0})

    def test_spellings_and_settings(self) -> None:
        check_same(SPELLINGS, {0})

    def test_refusals(self) -> None:
        check_same(["count 0 10 --task-size 5", *REFUSALS], {0, 1, 2})

    def test_checkpoints(self) -> None:
        check_same(CHECKPOINTS, {0, 2})

    def test_an_interruption_has_the_same_status(self) -> None:
        statuses = []
        for version in (RELEASED, CURRENT):
            with Site(version) as site:
                run = site.start("count 1e15 2e15")
                wait_until(lambda: site.json("status")["jobs"], "the job exists")
                stopped = run.stop(signal.SIGTERM)
                statuses.append((stopped.status, stopped.out))
        self.assertEqual(statuses[0], statuses[1])

    def test_no_command_or_flag_is_gone(self) -> None:
        with Site(RELEASED) as old, Site(CURRENT) as new:
            for program, sample in [("primeherd", "primeherd checkpoint import --base="),
                                    ("primeherd-worker", "primeherd-worker --join=")]:
                released = interface_of(old, program)
                self.assertIn(sample, released, "the release's help was not understood")
                require_none([f"`{gone}` is gone" for gone in sorted(released - interface_of(new, program))])
                self.assertEqual(new.run("--version", program=program).status, 0)
