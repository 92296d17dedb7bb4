"""What "prints the same" means. New keys, metrics and checkpoints may appear, and prose may be reworded."""

import json
import math
import re
from typing import Any

from programs import Finished

# Of these keys only the presence and the type count. All other values must be equal.
PROSE = frozenset({"summary", "why", "advice", "notice", "text", "source", "storage_error"})
# These differ between two runs of one version.
BY_CHANCE = frozenset({
    "listen", "address", "token", "machine", "time", "seconds", "seconds_left", "integers_per_second",
    "last_seen_seconds", "events", "in_flight", "created", "ended", "run_seconds", "stalled_seconds",
})
# How much is audited or repeated is the coordinator's choice, and partly random.
BY_POLICY = frozenset({"checked", "tasks_queued", "audits_pending", "retries"})
USUAL = PROSE | BY_CHANCE | BY_POLICY


def type_of(value: Any) -> str:
    """As JSON has it, which knows one kind of number."""
    return "number" if type(value) in (int, float) else type(value).__name__


def json_breaks(old: Any, new: Any, free: frozenset[str] = USUAL, path: str = "",
                exact: bool = True) -> list[str]:
    """How `new` would break a script that expects `old`. Under the keys in `free`, values may differ."""
    if type_of(old) != type_of(new):
        return [f"{path} was {old!r}, and is {new!r}"]
    if isinstance(old, dict):
        breaks = [f"{path}.{key} is gone" for key in old if key not in new]
        for key in (key for key in old if key in new):
            breaks += json_breaks(old[key], new[key], free, f"{path}.{key}", exact and key not in free)
        return breaks
    if isinstance(old, list):
        if len(old) != len(new) and (exact or not new):
            return [f"{path} had {len(old)} entries, and has {len(new)}"]
        return [found for i, (before, now) in enumerate(zip(old, new))
                for found in json_breaks(before, now, free, f"{path}[{i}]", exact)]
    if isinstance(old, float) and math.isclose(old, new, rel_tol=1e-12):  # shares, to within rounding
        return []
    return [f"{path} was {old!r}, and is {new!r}"] if exact and old != new else []


def without_new_checkpoints(old: str, new: str) -> str:
    """A list of checkpoints, in any format, with only the rows whose x the old list has."""
    if old.startswith("["):
        known = {row["x"] for row in json.loads(old)}
        return json.dumps([row for row in json.loads(new) if row.get("x") in known])
    known = {line.split()[0] for line in old.splitlines()}
    return "".join(line for line in new.splitlines(keepends=True) if line.split()[0] in known)


def without_sources(listed: str) -> str:
    """The last column of `checkpoint list` is prose."""
    return re.sub(r"(?m)^(\d+ +\d+ +\w+ +).+$", r"\1", listed)


def without_coordinator(workers: str) -> str:
    """The coordinator's machine is listed once it has had a task, which is a matter of policy."""
    shown = json.loads(workers)
    shown["workers"] = [row for row in shown["workers"] if not row["is_coordinator"]]
    shown["volunteers"] = [row for row in shown["volunteers"] if row["name"] != "coordinator"]
    return json.dumps(shown) + "\n"


def parsed(text: str) -> Any:
    """A command that is given several heights or jobs prints a line of JSON for each."""
    lines = text.splitlines()
    if text.startswith("{") and len(lines) > 1:
        return [json.loads(line) for line in lines]
    return json.loads(text)


def output_breaks(line: str, old: Finished, new: Finished, free: frozenset[str] = USUAL) -> list[str]:
    """How the outcome of one command line differs between the versions."""
    if old.status != new.status:
        return [f"`{line}`: the exit status was {old.status}, and is {new.status}: {new.err}"]
    if old.status != 0 and old.err and not new.err:
        return [f"`{line}` fails without a word"]
    was, out = old.out, new.out
    if was.startswith(("{", "[")) and was.count("\n") == 1 and out.count("\n") != 1:
        return [f"`{line}`: the JSON is no longer one line"]
    if old.status == 0 and re.search("checkpoint (list|export)", line):
        out = without_new_checkpoints(was, out)
    if line == "checkpoint list":
        was, out = without_sources(was), without_sources(out)
    if line == "workers --all --json":
        was, out = without_coordinator(was), without_coordinator(out)
    if was.startswith(("{", "[")):
        return [f"`{line}`: {found}" for found in json_breaks(parsed(was), parsed(out), free)]
    return [] if was == out else [f"`{line}` printed {was[:400]!r}, and prints {out[:400]!r}"]


def metrics_in(text: str) -> set[str]:
    """The type of each metric, and each name alone and with each of its labels."""
    found = {line for line in text.splitlines() if line.startswith("# TYPE ")}
    for name, labels in re.findall(r"^(\w+)(\{.*\})? ", text, re.MULTILINE):
        found |= {name} | {f"{name}{{{label}}}" for label in re.findall(r'(\w+)="', labels)}
    return found


def require_none(breaks: list[str]) -> None:
    if breaks:
        raise AssertionError("\n  ".join(["the release behaved otherwise:", *breaks]))
