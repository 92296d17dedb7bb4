"""Tests the Python module that `import primeherd` finds."""

import ast
import doctest
import inspect
import itertools
import math
import multiprocessing
import pickle
import random
import signal
import subprocess
import sys
import threading
import unittest
import weakref
from pathlib import Path
from typing import Any, cast

import numpy

import primeherd

FUNCTIONS = [name for name in primeherd.__all__ if name != "__version__"]
PATIENCE = 120


def plain_primes(first: int, last: int) -> list[int]:
    return [n for n in range(max(first, 2), last + 1) if all(n % d for d in range(2, math.isqrt(n) + 1))]


class Answers(unittest.TestCase):
    def test_windows_equal_trial_division(self) -> None:
        chance = random.Random(1)
        for _ in range(60):
            first = chance.randrange(10 ** chance.randrange(1, 8))
            last = first + chance.randrange(500)
            expected = plain_primes(first, last)
            self.assertEqual(primeherd.primes(first, last).tolist(), expected)
            self.assertEqual(primeherd.count(first, last), len(expected))
            self.assertEqual(list(itertools.islice(primeherd.iterate(first), len(expected))), expected)
            later = plain_primes(first, last + 6)
            self.assertEqual(primeherd.tuplets((0, 6), first, last), sum(p + 6 in later for p in expected))

    def test_published_values(self) -> None:
        self.assertEqual(primeherd.pi(10**14, threads=2, memory=64 << 20), 3204941750802)
        self.assertEqual(primeherd.nth(10**10), 252097800623)
        self.assertEqual(primeherd.tuplets("twins", 0, 10**9), 3424506)
        self.assertEqual(sum(itertools.islice(primeherd.iterate(), 78498)), 37550402023)

    def test_an_array_is_the_memory_that_was_filled(self) -> None:
        array = primeherd.primes(0, 10**8)
        self.assertEqual((array.dtype, len(array), array.sum()), (numpy.uint64, 5761455, 279209790387276))
        self.assertFalse(array.flags.owndata)
        self.assertTrue(array.flags.writeable)
        self.assertEqual(primeherd.primes(24, 28).shape, (0,))

    def test_an_array_and_its_views_keep_the_memory_just_as_long_as_they_live(self) -> None:
        array = primeherd.primes(10, 30)
        memory, view = weakref.ref(cast(Any, array.base)[0]), array[::2]
        del array
        self.assertEqual(view.tolist(), [11, 17, 23])
        self.assertIsNotNone(memory())
        del view
        self.assertIsNone(memory())

    def test_a_sum_that_numpy_1_rounds_is_not_taken_for_a_number(self) -> None:
        prime = primeherd.primes(2**60, 2**60 + 40)[0]
        self.assertEqual(primeherd.count(int(prime) + 2, 2**60 + 40), 0)
        if numpy.__version__.startswith("1."):
            self.assertRaisesRegex(ValueError, "is the float", primeherd.count, prime + 2, 2**60 + 40)
        else:
            self.assertEqual(int(prime + 2), 2**60 + 35)

    def test_arrays_at_2_to_the_64(self) -> None:
        edge = 2**64
        below = primeherd.primes(edge - 90, edge - 1)
        self.assertEqual((below.dtype, below.tolist()), (numpy.uint64, [edge - 83, edge - 59]))
        across = primeherd.primes(edge - 60, edge + 40)
        self.assertEqual((across.dtype, across.tolist()), (object, [edge - 59, edge + 13, edge + 37]))
        empty = primeherd.primes(edge, edge + 1)
        self.assertEqual((empty.dtype, empty.shape), (object, (0,)))

    def test_the_iterator_gives_its_last_prime_and_then_fails(self) -> None:
        primes = primeherd.iterate(10**24 - 300)
        self.assertEqual(next(primes), 10**24 - 257)
        for _ in range(2):
            self.assertRaisesRegex(ValueError, "beyond 1e24", next, primes)


class Arguments(unittest.TestCase):
    def test_numbers_of_other_types(self) -> None:
        self.assertEqual(primeherd.pi(numpy.uint64(100)), 25)
        self.assertEqual(primeherd.pi(1e9, memory=1e9), 50847534)
        self.assertEqual(primeherd.tuplets(numpy.array([0, 2]), a=0, b=100), 8)

    def test_a_bad_value_names_its_cause(self) -> None:
        for call, cause in (("pi(-1)", "x must not be negative"),
                            ("pi(10**31)", "only up to 1e30"),
                            ("pi(2**128 + 100)", "x is too large"),
                            ("pi(1e23)", "x is the float 1e\\+23"),
                            ("pi(2.5)", "must be whole"),
                            ("pi(float('nan'))", "must be whole"),
                            ("nth(0)", "at least 1"),
                            ("count(5, 4)", "begins at 5"),
                            ("primes(0, 10**25)", "reaches only 1e24"),
                            ("iterate(10**25)", "reaches only 1e24"),
                            ("tuplets('twain', 0, 9)", "'twain' is not a pattern"),
                            ("tuplets([], 0, 9)", "is not a pattern"),
                            ("tuplets([2, 4], 0, 9)", "first offset must be 0"),
                            ("tuplets(range(10**9), 0, 9)", "too many offsets"),
                            ("pi(9, threads=0)", "threads is 0"),
                            ("pi(9, threads=2**32 + 1)", "at most 4096"),
                            ("pi(9, memory=100)", "at least 32 MiB")):
            with self.subTest(call), self.assertRaisesRegex(ValueError, cause):
                eval(f"primeherd.{call}")

    def test_a_bad_type(self) -> None:
        for call in ("pi('9')", "pi(None)", "pi(9, 2)", "tuplets(2, 0, 9)", "tuplets(b'\\0\\2', 0, 9)",
                     "pi()", "pi(9, thread=2)", "_core._Iterator()"):
            with self.subTest(call), self.assertRaises(TypeError):
                eval(f"primeherd.{call}")

    def test_an_array_that_cannot_fit_is_refused_at_once(self) -> None:
        self.assertRaisesRegex(MemoryError, "the array needs", primeherd.primes, 0, 10**22)


class Documentation(unittest.TestCase):
    def test_the_examples_in_the_docstrings(self) -> None:
        for name in FUNCTIONS:
            docstring = getattr(primeherd, name).__doc__
            examples = doctest.DocTestParser().get_doctest(docstring, dict(vars(primeherd)), name, None, 0)
            self.assertEqual(tuple(doctest.DocTestRunner().run(examples)), (0, 1), name)

    def test_the_stubs_have_the_same_parameters(self) -> None:
        folder = Path(primeherd.__file__).parent
        self.assertTrue((folder / "py.typed").exists())
        stubs = {node.name: [argument.arg for argument in node.args.args + node.args.kwonlyargs]
                 for node in ast.parse((folder / "_core.pyi").read_text()).body
                 if isinstance(node, ast.FunctionDef)}
        real = {name: list(inspect.signature(getattr(primeherd, name)).parameters) for name in FUNCTIONS}
        self.assertEqual(stubs, real)


class Interrupted(Exception):
    pass


class Threads(unittest.TestCase):
    def test_ctrl_c_stops_every_call(self) -> None:
        # Each would take minutes or more. A thread of the child sends the signal once the call has worked
        # for a while, which it can do only if the GIL is free. Processor time does not depend on the load.
        for call in ("pi(10**21)", "nth(10**20)", "count(10**23, 10**23 + 10**10)",
                     "tuplets('quadruplets', 0, 10**17)", "primes(10**23, 10**23 + 10**9)",
                     "iterate(0)", "iterate(10**23)"):
            script = f"""if True:
                import os, primeherd, signal, threading, time
                def interrupt():
                    global sent
                    while time.process_time() < start + 0.5:
                        time.sleep(0.01)
                    sent = time.process_time()
                    os.kill(os.getpid(), signal.SIGINT)
                signal.signal(signal.SIGINT, signal.default_int_handler)
                start = time.process_time()
                threading.Thread(target=interrupt).start()
                try:
                    sum(primeherd.{call[:-1]}, threads=1))
                except KeyboardInterrupt:
                    print(time.process_time() - sent)"""
            with self.subTest(call):
                seconds = subprocess.check_output([sys.executable, "-c", script], timeout=PATIENCE)
                self.assertLess(float(seconds), 1)

    def test_an_interrupted_iterator_loses_no_prime(self) -> None:
        def interrupt(*_: object) -> None:
            raise Interrupted

        previous = signal.signal(signal.SIGVTALRM, interrupt)
        self.addCleanup(signal.signal, signal.SIGVTALRM, previous)
        first = 10**23
        primes = primeherd.iterate(first, threads=1)
        found: list[int] = []
        with self.assertRaises(Interrupted):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            found.extend(primes)
        found.extend(itertools.islice(primes, 1000))
        self.assertEqual(found, primeherd.primes(first, found[-1]).tolist())

    def test_calls_from_several_threads(self) -> None:
        answers: list[int] = []
        threads = [threading.Thread(target=lambda: answers.append(primeherd.pi(10**13))) for _ in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(answers, [346065536839] * 4)

    def test_threads_that_make_the_first_call_together(self) -> None:
        script = """if True:
            import primeherd, threading
            together, sums = threading.Barrier(4), []
            def work():
                together.wait()
                sums.append(int(primeherd.primes(10, 30).sum()))
            threads = [threading.Thread(target=work) for _ in range(4)]
            [thread.start() for thread in threads]
            [thread.join() for thread in threads]
            print(sums)"""
        output = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=PATIENCE)
        self.assertEqual(output, "[112, 112, 112, 112]\n")

    def test_functions_can_be_sent_to_a_pool(self) -> None:
        for name in FUNCTIONS:
            self.assertIs(pickle.loads(pickle.dumps(getattr(primeherd, name))), getattr(primeherd, name))
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            self.assertEqual(pool.map(primeherd.pi, [100, 1000]), [25, 168])
            self.assertEqual(pool.apply(primeherd.primes, (10, 20)).tolist(), [11, 13, 17, 19])

    def test_python_exits_cleanly_while_daemon_threads_compute(self) -> None:
        script = """if True:
            import primeherd, threading, time
            def work(x):
                while True:
                    primeherd.pi(x)
            for x in (10**9, 10**12, 10**20):
                threading.Thread(target=work, args=(x,), daemon=True).start()
            while time.process_time() < 0.3:
                time.sleep(0.01)"""
        for _ in range(3):
            finished = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=PATIENCE)
            self.assertEqual((finished.returncode, finished.stderr), (0, b""))


if __name__ == "__main__":
    unittest.main()
