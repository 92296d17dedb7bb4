"""A script of a user's, which tries all that the module's first release offered. It never changes."""

import inspect
import itertools
import pickle
import weakref

import numpy

import primeherd

NAMES = ["count", "iterate", "nth", "pi", "primes", "tuplets"]
CALLS = """
pi(10**12); pi(x=1e9, threads=2, memory=64 << 20); pi(numpy.int32(100), threads=None); pi(True); nth(n=10**6)
count(2**64 - 1000, 2**64 + 1000); count(a=0, b=10**10); tuplets("twins", 0, 10**6); tuplets("0, 6", 0, 100)
tuplets(pattern=(0, 2, 6), a=0, b=1e6); tuplets(numpy.array([0, 4]), 0, 100); tuplets(iter([0, 2]), 0, 9)
primes(0, 30); primes(a=24, b=28); primes(2**64 - 100, 2**64 - 1); primes(2**64 - 100, 2**64 + 100)
primes(2**64, 2**64 + 1); pickle.loads(pickle.dumps(primes(0, 9))); next(iterate())
list(itertools.islice(iterate(start=2**64 - 60, threads=1), 3)); bool(weakref.ref(iterate()))
pi(-1); pi(10**31); pi(2**200); pi(1e23); pi(2.5); nth(0); count(5, 4); tuplets([2, 4], 0, 9)
pi(9, threads=0); pi(9, memory=9); next(iterate(10**24 - 9)); primes(0, 10**22)
pi(); pi("9"); pi(None); pi(9, 2); pi(9, other=1); tuplets(2, 0, 9); tuplets(b"ab", 0, 9)
"""


def outcome(call: str) -> object:
    try:
        value = eval(call, globals() | {name: getattr(primeherd, name) for name in NAMES})
    except (ValueError, TypeError, MemoryError) as error:
        return type(error)
    if isinstance(value, numpy.ndarray):
        return value.dtype, value.shape, value.flags.writeable, value.flags.c_contiguous, value.tolist()
    return type(value), value


print(primeherd.__version__)
for name in NAMES:
    print(name in primeherd.__all__, list(inspect.signature(getattr(primeherd, name)).parameters)[0])
for line in CALLS.strip().splitlines():
    for call in line.split("; "):
        print(call, outcome(call))
assert all((itertools, pickle, weakref))  # the calls use them
