"""What came with the second release: combinatorial counts, tuplets and gaps, and the steering of jobs."""

import json
import signal
import unittest
from pathlib import Path

from commands_test import check_same
from likeness import USUAL, output_breaks, require_none
from programs import CURRENT, IS_FIRST_RELEASE, RELEASED, Site, verified, wait_until

QUESTIONS = [
    "pi 1e12+1 --method combinatorial", "pi 3e12 --double-check", "pi 1e6 1e9+7 2^40", "pi 1e24", "pi 10¹²",
    "pi 0xFFFF --method sieve", "nth 1e9 --method combinatorial", "count 100", "count 1e9 --dist 1e6",
    "next 2^64", "prev 1e24", "table 0 1e6 --step x10", "table 1 1e6 --step x2 --format bfile",
    "tuplets twins 1e6", "tuplets 0,6 1e6", "tuplets '0, 2, 6' 2^64 -d 1e6", "tuplets 0,2,4 100 --list",
    "tuplets 0,2,6,8,12,18,20 1e8", "tuplets quintuplets 1e4 --list --by largest", "tuplets 0 2 1e6",
    "tuplets triplets 1e6 --step 3e5 --task-size 2e5", "tuplets cousins 1 1e6 --step x10 --format bfile",
    "gaps 1e6", "gaps 1e12 -d 1e6 --format csv --task-size 3e5", "gaps 1e7 --records", "gaps 1e6 --min 90",
]
REFUSALS = [
    "pi 1e31", "pi 1e9 --method guess", "prev 2", "tuplets 2,4 100", "tuplets 0,2,2 100", "tuplets twins",
    "tuplets twins 100 --list --step 5", "gaps 9 3", "delete 99", "change 99 --priority 2",
]
STEERING = [
    "submit count 1e15 2e15 --name long --priority 3", "submit tuplets twins 1e14 --json", "jobs --json",
    "change long --name longer --priority 5 --json", "status longer --json", "wait longer --timeout 0.1",
    "pause 1 2", "delete 1", "cancel longer 2 --json", "delete 1 2 --json", "jobs --json",
]
# Each is cut into several tasks.
JOBS = [
    "tuplets triplets 1e12 1e12+4e8 --task-size 1e8",
    "tuplets 0,6 0 4e4 --list --task-size 1e4",
    "tuplets twins 1 4e8 --step x10 --by largest --task-size 1e8",
    "gaps 1e12 1e12+4e8 --task-size 1e8",
    "gaps 1e9 1e9+4e8 --records --task-size 1e8",
]
# Each takes a few seconds, in many tasks. The counts have a lane for each term.
LONG = [
    "pi 1.1e17",
    "pi 6e16 --double-check",
    "nth 3e15",
    "tuplets 0,6 1e13 -d 2e10 --task-size 2e8",
    "tuplets quintuplets 1e13 -d 1e11 --list --task-size 1e9",
    "gaps 1e13 -d 5e9 --task-size 5e7",
]


@unittest.skipIf(IS_FIRST_RELEASE, "this release had none of them")
class Kinds(unittest.TestCase):
    def test_questions(self) -> None:
        check_same(QUESTIONS, {0})

    def test_questions_in_json(self) -> None:
        check_same([line + " --json" for line in QUESTIONS if "--format" not in line], {0})

    def test_refusals(self) -> None:
        check_same(REFUSALS, {2})

    def test_steering(self) -> None:
        check_same(STEERING, {0, 1, 2, 124})

    def test_a_list_in_a_file_goes_on(self) -> None:
        for question in ("primes 1e6", "tuplets triplets 1e6 --list"):
            with self.subTest(question), Site(RELEASED) as site:
                site.answer(question + " --output list")
                file = site.directory / "list"
                whole = file.read_text()
                file.write_text(whole[:len(whole) // 2])
                site.version = CURRENT
                site.answer(question + " --output list")
                self.assertEqual(file.read_text(), whole)

    def test_an_interrupted_run_goes_on_and_its_ledger_suits_both(self) -> None:
        for question in LONG:
            with self.subTest(question), Site(RELEASED) as site, Site(RELEASED) as alone:
                run = site.start(question)
                wait_until(lambda: any(job["tasks_done"] for job in site.json("status")["jobs"]),
                           "a task is done")
                self.assertEqual(run.stop(signal.SIGINT).status, 130)
                before = site.run("status 1 --json")
                site.version = CURRENT
                free = USUAL | {"fraction", "share", "map"}  # these rest on the cost model
                require_none(output_breaks("status 1 --json", before, site.run("status 1 --json"), free))
                expected = alone.answer(question)
                self.assertEqual(site.answer(question), expected)
                self.assertEqual([job["state"] for job in site.json("jobs")], ["done"])
                released = alone.answer("export 1")
                answer = verified(RELEASED, released)
                self.assertEqual(verified(CURRENT, released), answer)
                self.assertEqual(verified(RELEASED, site.answer("export 1")), answer)

    def check_mixed_herd(self, coordinator: Path, workers: Path) -> None:
        # The coordinator's own worker repeats each of a stranger's tasks, so the versions check each other.
        with Site(RELEASED) as alone, Site(coordinator) as site:
            site.serve()
            site.worker("home", "--join " + site.answer("invite cellar"), workers)
            wait_until(lambda: site.json("status")["workers"], "the worker has joined")
            for question in [*JOBS, "pi 1.1e17"]:
                with self.subTest(question):
                    job = site.answer(f"submit {question} --verify full")
                    self.assertEqual(site.answer("wait " + job), alone.answer(question))
                    ledger = site.answer("export " + job)
                    records = [json.loads(line) for line in ledger.splitlines()]
                    self.assertIn("cellar", [row["machine"]["name"] for row in records if "machine" in row])
                    answer = verified(coordinator, ledger)
                    self.assertEqual(verified(workers, ledger, "--recompute 1"), answer)
            self.assertEqual(site.json("status")["suspended"], [])

    def test_a_released_worker_serves_todays_coordinator(self) -> None:
        self.check_mixed_herd(CURRENT, RELEASED)

    def test_todays_worker_serves_a_released_coordinator(self) -> None:
        self.check_mixed_herd(RELEASED, CURRENT)

    def test_a_released_worker_is_sent_no_pattern_that_it_cannot_read(self) -> None:
        with Site(CURRENT) as site:
            site.serve()
            token = site.answer("invite attic --trusted")
            newer = site.answer("submit tuplets octuplets 1e10 --task-size 1e9")
            older = site.answer("submit tuplets sexy 647 --task-size 100")
            old_worker = site.worker("old", "--join " + token, RELEASED)
            self.assertEqual(site.answer("wait " + older), "58")
            site.worker("new", "--join " + token)
            self.assertEqual(site.answer("wait " + newer), "183")
            self.assertEqual(old_worker.stop().status, 0)
