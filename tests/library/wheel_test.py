"""Has the build backend make the wheel's metadata, which needs no compiler."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
PREPARE = "import sys, scikit_build_core.build as build; build.prepare_metadata_for_build_wheel(sys.argv[1])"


class Metadata(unittest.TestCase):
    def test_it_is_made_without_a_warning_and_holds_every_notice(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            made = subprocess.run([sys.executable, "-c", PREPARE, folder], cwd=CHECKOUT, text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            self.assertEqual(made.returncode, 0, made.stdout)
            self.assertNotRegex(made.stdout, "(?i)warning|deprecated")
            files = [file for file in Path(folder).glob("*.dist-info/licenses/**/*") if file.is_file()]
            notices = "".join(file.read_text() for file in files)
        for notice in ((CHECKOUT / "LICENSE").read_text(), "Highway", "Apache License"):
            self.assertIn(notice, notices)


if __name__ == "__main__":
    unittest.main()
