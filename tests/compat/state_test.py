"""All that the release stored opens whole: its state, a backup, tokens, a worker's files, and ledgers."""

import json
import re
import shutil
import signal
import unittest
from contextlib import ExitStack
from hashlib import blake2b

from likeness import BY_CHANCE, PROSE, output_breaks, require_none
from programs import CURRENT, RELEASED, Finished, Site, verified, wait_until

DONE = [
    "count 1e10 1e10+4e7 --task-size 1e7 --mod 4",
    "count 1e10 1e10+8e7 --task-size 1e7",  # takes over the results of the first
    "pi 1e11+3e7 --anchor never --task-size 1e7",  # leaves a derived checkpoint
    "pi 2e9+2e7 --from 2e9 --task-size 1e7 --verify none",  # rests on a claim
    "lambda 8 300 --engine paper --task-size 600",
    "table 0 1e6 --step 1e5 --mod 8 --format csv --task-size 3e5 --verify full",
]
# A hundred tasks each, of which a few are done.
HALF_DONE = [
    "pi 1e12+2e9 --anchor never --task-size 2e7",
    "count 2e12 2e12+2e9 --mod 10 --task-size 2e7",
    "lambda 5e11 5e11+3e8 --task-size 2e7",
    "table 2^40 2^40+2e9 --step 3e8 --mod 4 --task-size 2e7",
]
INTERRUPTED = "count 4e12 4e12+1e10 --task-size 1e8 --json"
SPOOLED = "count 5e12 5e12+1e10 --task-size 1e10 --verify none"
# Nothing happens between the two readings, so even the checks and the machines' keys must be as they were.
# What counts as an audit is for today's code to say.
UNSTORED = PROSE | BY_CHANCE - {"machine"} | {
    "audited_share", "audit_checkpoints", "audit_points", "verified_share", "audits_pending"}


def signed_results(ledger: str) -> list[str]:
    records = [json.loads(line) for line in ledger.splitlines()]
    return [record["result"]["signed_bytes"] for record in records if "result" in record]


def results_by(fingerprint: str, ledger: str) -> int:
    """How many results in the ledger are from the machine whose key has that fingerprint."""
    records = [json.loads(line) for line in ledger.splitlines()]
    keys = {record["machine"]["id"]: record["machine"]["key"] for record in records if "machine" in record}
    machines = {machine for machine, key in keys.items()
                if blake2b(bytes.fromhex(key), digest_size=32).hexdigest().startswith(fingerprint)}
    return sum(record.get("result", {}).get("machine") in machines for record in records)


def machines_of(volunteer: str, site: Site) -> set[str]:
    return {row["machine"] for row in site.json("workers")["workers"] if row["volunteer"] == volunteer}


class ReleasedState:
    """A herd that the release ran, until its coordinator and its worker were killed."""

    def __init__(self, site: Site) -> None:
        self.site = site
        site.answer("checkpoint add 2e9 98222287")
        site.answer("checkpoint import -", "x,pi\n3e9,144449537\n")
        site.answer("checkpoint compute 5e9")
        site.answer("checkpoint add 7e6 476649")  # wrong by one, so the next job disputes it
        site.answer("count 6e6 8e6 --task-size 5e5")
        local = site.start(INTERRUPTED)
        wait_until(lambda: len(jobs := site.json("status")["jobs"]) == 2 and jobs[1]["tasks_done"] > 0,
                   "the local run has a result")
        local.stop(signal.SIGINT)
        self.interrupted = 2

        server = site.serve()
        self.signer = re.findall(r"signed by (\w+)", server.err())[0]
        invites = ("attic --trusted", "cellar", "vandal")
        self.tokens = {invite: site.answer("invite " + invite) for invite in invites}
        vandal = site.worker("vandal", "--join " + self.tokens["vandal"])
        self.done = [self.finish("count 1e8 1e8+3e6 --task-size 1e6")]
        vandal.stop()
        site.answer("ban vandal")

        self.worker = site.worker("attic", "--join " + self.tokens["attic --trusted"])
        self.done += [self.finish(question) for question in DONE]
        self.ledgers = {job: site.answer("export " + job) for job in self.done}
        self.answers = {job: site.answer("wait " + job) for job in self.done}
        self.half_done = [self.begin(question) for question in HALF_DONE]
        # Its range is its own, or a half-done job could take over its results.
        site.answer("cancel " + self.begin("count 6e12 6e12+2e9 --task-size 2e7"))

        # The worker finishes this job's one task when the coordinator is gone.
        self.spooled = site.answer("submit " + SPOOLED)
        wait_until(lambda: site.job(self.spooled)["in_flight"], "the task is in hand")
        self.worker.send(signal.SIGSTOP)
        site.answer("pause " + self.spooled)
        site.answer("backup released.backup")
        server.kill()
        self.worker.send(signal.SIGCONT)
        wait_until(lambda: list(site.directory.glob("attic/**/*.result")), "the result is in the spool")
        self.worker.kill()

    def finish(self, question: str) -> str:
        job = self.site.answer("submit " + question)
        self.site.answer("wait " + job)
        return job

    def begin(self, question: str) -> str:
        """Leaves the job paused, after a few tasks. The worker logs a line for each."""
        lines = self.worker.err().count("\n")
        job = self.site.answer("submit " + question)
        wait_until(lambda: self.worker.err().count("\n") > lines + 5, "some tasks are done")
        self.worker.send(signal.SIGSTOP)
        self.site.answer("pause " + job)
        self.worker.send(signal.SIGCONT)
        wait_until(lambda: not self.site.job(job)["in_flight"], "the task in hand is done")
        return job


class State(unittest.TestCase):
    released: ReleasedState

    @classmethod
    def setUpClass(cls) -> None:
        stack = ExitStack()
        cls.addClassCleanup(stack.close)
        cls.released = ReleasedState(stack.enter_context(Site(RELEASED)))

    def copy(self) -> Site:
        """All the files as the release left them, and the release to run on them."""
        site = Site(RELEASED)
        self.addCleanup(site.close)
        site.address = self.released.site.address
        for entry in self.released.site.directory.iterdir():
            if entry.is_file():
                shutil.copy(entry, site.directory)
            else:
                sockets = shutil.ignore_patterns("run")
                shutil.copytree(entry, site.directory / entry.name, ignore=sockets)
        return site

    def upgraded(self) -> Site:
        site = self.copy()
        site.version = CURRENT
        return site

    def views_of(self, site: Site) -> dict[str, Finished]:
        jobs = range(1, int(self.released.spooled) + 1)
        lines = ["status --json", "workers --all --json", "checkpoint list --json", "checkpoint export"]
        lines += [f"status {job} --json" for job in jobs]
        lines += [f"wait {job}{flag}" for job in self.released.done for flag in ("", " --json")]
        return {line: site.run(line) for line in lines}

    def check_shows_the_same(self, old: Site, new: Site) -> None:
        before, now = self.views_of(old), self.views_of(new)
        self.assertEqual({finished.status for finished in before.values()}, {0})
        require_none([found for line in before
                      for found in output_breaks(line, before[line], now[line], UNSTORED)])

    def test_the_sample_has_all_that_it_should(self) -> None:
        site, released = self.copy(), self.released
        checkpoints = site.json("checkpoint list")
        self.assertEqual({row["origin"] for row in checkpoints},
                         {"built-in", "added", "imported", "computed", "derived"})
        self.assertEqual({row["standing"] for row in checkpoints}, {"confirmed", "claimed", "disputed"})
        self.assertIn("banned", [row["standing"] for row in site.json("workers")["volunteers"]])
        for job in [*released.half_done, str(released.interrupted)]:
            self.assertTrue(0 < site.job(job)["fraction"] < 0.99, site.job(job))
        self.assertEqual(site.job(released.spooled)["tasks_done"], 0)
        donor, taker = (set(signed_results(released.ledgers[job])) for job in released.done[1:3])
        self.assertLess(donor, taker)

    def test_the_state_of_a_killed_coordinator_shows_the_same(self) -> None:
        self.check_shows_the_same(self.copy(), self.upgraded())

    def test_a_backup_is_restored(self) -> None:
        old, new = self.copy(), self.upgraded()
        for site in (old, new):
            shutil.rmtree(site.directory / "state")
            site.answer("restore released.backup")
        self.check_shows_the_same(old, new)

    def test_ledgers_verify_and_are_exported_again_with_the_same_results_and_signer(self) -> None:
        site, signer = self.upgraded(), "--recompute 1 --signer " + self.released.signer
        for job, ledger in self.released.ledgers.items():
            with self.subTest(job=job):
                self.assertEqual(verified(CURRENT, ledger, signer), self.released.answers[job])
                again = site.answer("export " + job)
                self.assertEqual(signed_results(again), signed_results(ledger))
                self.assertEqual(verified(RELEASED, again, signer), self.released.answers[job])

    def test_an_interrupted_local_run_goes_on(self) -> None:
        site = self.upgraded()
        now = site.run(INTERRUPTED)
        require_none(output_breaks(INTERRUPTED, self.copy().run(INTERRUPTED), now))
        self.assertEqual(json.loads(now.out)["job"], self.released.interrupted)

    def test_tokens_keep_their_meaning(self) -> None:
        site = self.upgraded()
        site.serve()
        self.assertEqual(site.answer("invite cellar"), self.released.tokens["cellar"])
        self.assertEqual(site.worker("vandal").wait().status, 1)
        site.worker("cellar", "--join " + self.released.tokens["cellar"])
        self.assertEqual(site.answer("wait " + site.answer("submit count 2e7 3e7")), "587252")

    def test_a_spooled_result_is_delivered_by_the_same_machine(self) -> None:
        site, job = self.upgraded(), self.released.spooled
        machines = machines_of("attic", site)
        site.serve()
        site.worker("attic")  # it remembers its token
        # The job is paused, so its task cannot be handed out again.
        wait_until(lambda: site.job(job)["tasks_done"] == 1, "the spooled result has arrived")
        wait_until(lambda: not list(site.directory.glob("attic/**/*.result")), "the spool is empty")
        self.assertEqual(machines_of("attic", site), machines)

    def test_half_done_jobs_are_finished_and_keep_their_results(self) -> None:
        site = self.upgraded()
        [attic] = machines_of("attic", site)
        done_before = {job: self.copy().job(job)["tasks_done"] for job in self.released.half_done}
        site.serve()
        site.worker("successor", "--join " + self.released.tokens["attic --trusted"], RELEASED)
        for job, question in zip(self.released.half_done, HALF_DONE):
            with self.subTest(question), Site(RELEASED) as alone:
                site.answer("resume " + job)
                expected = alone.answer(question.partition(" --task-size")[0])
                self.assertEqual(site.answer("wait " + job), expected)
                ledger = site.answer("export " + job)
                self.assertEqual(verified(RELEASED, ledger), expected)
                self.assertEqual(results_by(attic, ledger), done_before[job])
