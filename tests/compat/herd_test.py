"""A coordinator's commands, routes and metrics are as released, and either version's worker serves either."""

import json
import re
import unittest
import urllib.error
import urllib.request
from dataclasses import dataclass, field
from pathlib import Path

from likeness import USUAL, metrics_in, output_breaks, require_none
from programs import CURRENT, PATIENCE_SECONDS, RELEASED, Finished, Site, verified, wait_until

JOBS = [
    "pi 1e9+5e7 --anchor never --task-size 1e7",
    "pi 1e10-3e7 --anchor never --task-size 1e7",
    "count 2^64-2e5 2^64+2e5 --mod 8 --task-size 2e5",
    "lambda 1 1e6 --task-size 2e6",
    "lambda 2e6 2e6+20 --engine paper --task-size 50",
    "table 1e6 2e6 --step 7e4 --mod 10 --task-size 3e5",
]
ROUTES = ["GET /", "HEAD /", "GET /metrics", "GET /healthz", "GET /api/overview", "GET /api/curves/1",
          "GET /nothing", "POST /metrics"]
# What a job in progress shows depends on the moment.
IN_PROGRESS = USUAL | {"fraction", "map"}


def fetch(page: str, route: str) -> tuple[int, str, str]:
    """The status, the content type and the body."""
    method, path = route.split()
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        reply = direct.open(urllib.request.Request(page + path, method=method), timeout=PATIENCE_SECONDS)
    except urllib.error.HTTPError as refusal:
        reply = refusal
    with reply:
        return reply.status, reply.headers["Content-Type"], reply.read().decode()


@dataclass
class Transcript:
    """All that a script saw while it ran a herd."""

    commands: list[tuple[str, Finished, frozenset[str]]] = field(default_factory=list)
    routes: dict[str, tuple[int, str]] = field(default_factory=dict)
    metrics: set[str] = field(default_factory=set)
    exits: list[int] = field(default_factory=list)


def run_a_herd(version: Path) -> Transcript:
    seen = Transcript()
    with Site(version) as site:
        def note(*lines: str, free: frozenset[str] = USUAL) -> None:
            seen.commands += [(line, site.run(line), free) for line in lines]

        def scrape_until(metric: str) -> None:
            def has_it() -> bool:
                seen.metrics |= metrics_in(fetch(page, "GET /metrics")[2])
                return metric in seen.metrics
            wait_until(has_it, f"/metrics has {metric}")

        note("status --json", "workers --json")
        server = site.serve("--http 127.0.0.1:0 --lease-time 30s")
        wait_until(lambda: "http://" in server.err(), "the page's address is logged")
        page = re.findall(r"http://[\d.:]+", server.err())[0]
        note("serve --listen 127.0.0.1:0", "invite attic --trusted --json", "invite cellar --json",
             "submit pi 1e9+3e7 --task-size 1e7 --anchor never", "submit table 0 1e6 --step 5e5 --json",
             "status --json", "status 1 --json", "pause 1 --json", "status 1 --json", "resume 1", "pause 2",
             "resume 2 --json", "export 1")
        scrape_until("primeherd_job_stalled")

        (site.directory / "token").write_text(site.answer("invite attic --trusted") + "\n")
        worker = site.worker("attic", "--join-file token --time-limit 1h --idle-exit 00:10:00")
        note("wait 1", "wait 1 --json", "wait 2", "wait 2 --format csv", "export 1 --output ledger --json",
             "verify ledger", "verify ledger --recompute 2 --json", "verify ledger --signer " + "0" * 32)
        note("status 1 --json", "status 1 --watch --json", "workers --all --json",
             free=USUAL | {"tasks", "share", "tasks_done"})

        note("submit count 1e15 2e15 --task-size 1e13 --verify none")
        wait_until(lambda: "seconds_left" in site.job("3"), "the job has a pace")
        note("status 3 --json", free=IN_PROGRESS)
        scrape_until("primeherd_job_remaining_seconds")
        seen.routes = {route: fetch(page, route)[:2] for route in ROUTES}
        note("cancel 3 --json", "wait 3", "ban cellar --json", "unban cellar --json",
             "ban cellar --redo --json", "backup copy --json", "restore copy",
             "restore copy --state restored --json", "wait 1 --state restored")

        banned = site.json("invite spare")["token"]
        site.answer("ban spare")
        seen.exits = [site.worker("spare", "--join " + banned).wait().status,
                      site.worker("no-token").wait().status, worker.stop().status, server.stop().status]
        note("submit count 0 1e9", "status 4 --json")
    return seen


class Herd(unittest.TestCase):
    def test_commands_routes_and_metrics(self) -> None:
        old, new = run_a_herd(RELEASED), run_a_herd(CURRENT)
        breaks = [found for (line, before, free), (_, now, _) in zip(old.commands, new.commands, strict=True)
                  for found in output_breaks(line, before, now, free)]
        require_none(breaks + [f"the metric {gone} is gone" for gone in sorted(old.metrics - new.metrics)])
        self.assertEqual(old.routes, new.routes)
        self.assertEqual(old.exits, new.exits)

    def check_mixed_herd(self, coordinator: Path, workers: Path) -> None:
        with Site(RELEASED) as alone:
            expected = [alone.answer(job) for job in JOBS]
        for invite in ("attic --trusted", "cellar"):
            with self.subTest(invite), Site(coordinator) as site:
                site.serve()
                site.worker("home", "--join " + site.answer("invite " + invite), workers)
                jobs = [site.answer("submit " + job) for job in JOBS]
                self.assertEqual([site.answer("wait " + job) for job in jobs], expected)
                self.assertEqual(site.json("status")["suspended"], [])
                for job, answer in zip(jobs, expected):
                    ledger = site.answer("export " + job)
                    # The coordinator's own machine repeats tasks, but must not have done the job alone.
                    records = [json.loads(line) for line in ledger.splitlines()]
                    signers = [record["machine"]["name"] for record in records if "machine" in record]
                    self.assertIn(invite.split()[0], signers)
                    self.assertEqual(verified(workers, ledger, "--recompute 1"), answer)

    def test_a_released_worker_serves_todays_coordinator_whose_ledgers_the_release_accepts(self) -> None:
        self.check_mixed_herd(CURRENT, RELEASED)

    def test_todays_worker_serves_a_released_coordinator_whose_ledgers_it_accepts(self) -> None:
        self.check_mixed_herd(RELEASED, CURRENT)
