"""What users built on the release's library and Python module runs, and builds, with today's."""

import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from programs import CURRENT, PATIENCE_SECONDS, RELEASED, Site

# Each is a prefix with the headers, the shared library and the Python package.
OLD = RELEASED.with_suffix(".library")
NEW = Path(os.environ["COMPAT_CURRENT_LIBRARY"])
USERS = Path(__file__).with_name("users")


def run_with(prefix: Path, *command: object) -> str:
    """Standard output of a command that must succeed, for which the library is the one in the prefix."""
    [library] = prefix.glob("lib*/**/libprimeherd.so.1")
    places = {"LD_LIBRARY_PATH": library.parent, "PKG_CONFIG_PATH": library.parent / "pkgconfig",
              "CMAKE_PREFIX_PATH": prefix, "PYTHONPATH": prefix}
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          env=os.environ | {name: str(place) for name, place in places.items()},
                          timeout=5 * PATIENCE_SECONDS)
    if done.returncode != 0:
        raise AssertionError(f"{command} failed with {prefix}: {done.stdout}{done.stderr}")
    return done.stdout


@unittest.skipUnless(OLD.exists(), "this release had no library")
class Library(unittest.TestCase):
    def scratch(self) -> Path:
        folder = tempfile.TemporaryDirectory(prefix="primeherd-compat-")
        self.addCleanup(folder.cleanup)
        return Path(folder.name)

    def check_prints_the_same(self, before: str, now: str) -> None:
        """The first line is the version, which shows that the library was the one that it should be."""
        for output, programs in ((before, RELEASED), (now, CURRENT)):
            with Site(programs) as site:
                self.assertEqual("primeherd " + output.splitlines()[0], site.answer("--version"))
        self.assertGreater(len(before.splitlines()), 10)
        self.assertEqual(before.splitlines()[1:], now.splitlines()[1:])

    def check_runs_and_builds(self, built_before: Path, built_now: Path) -> None:
        before = run_with(OLD, built_before)
        self.check_prints_the_same(before, run_with(NEW, built_before))
        self.check_prints_the_same(before, run_with(NEW, built_now))

    def test_a_program_in_c(self) -> None:
        def built_with(prefix: Path) -> Path:
            program = self.scratch() / "user"
            flags = shlex.split(run_with(prefix, "pkg-config", "--cflags", "--libs", "primeherd"))
            run_with(prefix, "cc", "-std=c99", "-Wall", "-Werror", USERS / "user.c", *flags, "-o", program)
            return program
        self.check_runs_and_builds(built_with(OLD), built_with(NEW))

    def test_a_program_in_cpp(self) -> None:
        def built_with(prefix: Path) -> Path:
            folder = self.scratch()
            run_with(prefix, "cmake", "-S", USERS, "-B", folder, "-DCMAKE_SKIP_RPATH=ON")
            run_with(prefix, "cmake", "--build", folder)
            return folder / "user"
        self.check_runs_and_builds(built_with(OLD), built_with(NEW))

    def test_a_script_in_python(self) -> None:
        before, now = (run_with(prefix, sys.executable, "-B", USERS / "user.py") for prefix in (OLD, NEW))
        self.check_prints_the_same(before, now)

    def test_no_exported_name_is_gone_or_has_another_version(self) -> None:
        def names_in(prefix: Path) -> set[str]:
            [library] = prefix.glob("lib*/**/libprimeherd.so.1")
            listed = run_with(prefix, "nm", "--dynamic", "--defined-only", library)
            return {line.split()[-1].replace("@@", "@") for line in listed.splitlines()}
        self.assertIn("primeherd_pi@PRIMEHERD_1", names_in(OLD))
        self.assertLessEqual(names_in(OLD), names_in(NEW))
