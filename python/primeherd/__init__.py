"""Counts and lists primes, exactly, and beyond 2**64.

Numbers are Python's integers, and intervals include both of their ends. Every function takes `threads`
(by default all that the process is allowed) and `memory`, a budget in bytes (by default 2 GiB, or half of
what is allowed). Neither changes a result.

A call lets other Python threads run, and stops on Ctrl-C. An argument that is out of range raises ValueError.
"""

from ._core import __version__, count, iterate, nth, pi, primes, tuplets

__all__ = ["__version__", "count", "iterate", "nth", "pi", "primes", "tuplets"]
