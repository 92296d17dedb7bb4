"""Runs the real programs of two versions: a release, and the code of today. All traffic stays on loopback.

`./dev compat` names the directories that hold them. Nothing here knows what is inside a state directory.
"""

import json
import os
import re
import shlex
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

RELEASED = Path(os.environ["COMPAT_RELEASED"])
CURRENT = Path(os.environ["COMPAT_CURRENT"])
IS_FIRST_RELEASE = RELEASED.name == "0db1f81"

# Only a failing test waits this long.
PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class Finished:
    status: int
    out: str
    err: str


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting until {what}")
        time.sleep(0.005)


class Process:
    """A program in the background, whose output goes to files."""

    def __init__(self, command: list[str], directory: Path, environment: dict[str, str]) -> None:
        logs = Path(tempfile.mkdtemp(prefix="log-", dir=directory))
        self._out, self._err = logs / "out", logs / "err"
        with self._out.open("w") as out, self._err.open("w") as err:
            self._child = subprocess.Popen(
                command, cwd=directory, env=environment, stdin=subprocess.DEVNULL, stdout=out, stderr=err)

    def err(self) -> str:
        return self._err.read_text(errors="replace")

    def has_ended(self) -> bool:
        return self._child.poll() is not None

    def send(self, number: signal.Signals) -> None:
        self._child.send_signal(number)

    def wait(self) -> Finished:
        return Finished(self._child.wait(PATIENCE_SECONDS), self._out.read_text(), self.err())

    def stop(self, number: signal.Signals = signal.SIGTERM) -> Finished:
        self.send(number)
        return self.wait()

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()


class Site(ExitStack):
    """A temporary directory in which commands run, with the state in `state`. Closing it ends its programs.

    `version` may be changed at any time, which is an upgrade.
    """

    def __init__(self, version: Path) -> None:
        super().__init__()
        self.version = version
        self.directory = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="primeherd-compat-")))
        self.environment = {name: value for name, value in os.environ.items() if "PRIMEHERD_" not in name}
        self.environment |= {"PRIMEHERD_STATE": "state", "PRIMEHERD_THREADS": "1"}
        # Tokens hold the port, so it stays once `serve` has picked one.
        self.address = "127.0.0.1:0"

    def run(self, line: str, stdin: str = "", program: str = "primeherd") -> Finished:
        """The line is split as by a shell, and may begin with NAME=value words."""
        words, environment = shlex.split(line), dict(self.environment)
        while words and re.match(r"[A-Z_]+=", words[0]):
            name, _, value = words.pop(0).partition("=")
            environment[name] = value
        done = subprocess.run([str(self.version / program), *words], cwd=self.directory, env=environment,
                              input=stdin, capture_output=True, text=True, timeout=PATIENCE_SECONDS)
        return Finished(done.returncode, done.stdout, done.stderr)

    def answer(self, line: str, stdin: str = "") -> str:
        """Standard output, without its last line feed, of a command that must succeed."""
        finished = self.run(line, stdin)
        if finished.status != 0:
            raise AssertionError(f"`{self.version}/primeherd {line}` failed: {finished.err}")
        return finished.out.removesuffix("\n")

    def json(self, line: str) -> Any:
        return json.loads(self.answer(line + " --json"))

    def job(self, job: str) -> Any:
        return self.json("status " + job)["jobs"][0]

    def start(self, line: str, program: Path | None = None) -> Process:
        command = [str(program or self.version / "primeherd"), *shlex.split(line)]
        process = Process(command, self.directory, self.environment)
        self.callback(process.kill)
        return process

    def serve(self, options: str = "") -> Process:
        server = self.start(f"serve --listen {self.address} {options}")
        # The address is logged once it is bound, in whatever words.
        wait_until(lambda: "127.0.0.1:" in server.err() or server.has_ended(), "serve listens")
        if server.has_ended():
            raise AssertionError("serve failed: " + server.err())
        self.address = self.json("status")["listen"]
        return server

    def worker(self, home: str, options: str = "", version: Path | None = None) -> Process:
        """Its files are in the directory `home`, which is also its name."""
        return self.start(f"--state {home} --name {home} --priority normal {options}",
                          (version or self.version) / "primeherd-worker")


def verified(version: Path, ledger: str, options: str = "") -> str:
    """The answer that `verify` prints for the text of a ledger, which it must accept."""
    with Site(version) as site:
        answer = site.answer("verify - " + options, ledger + "\n")
    return answer
