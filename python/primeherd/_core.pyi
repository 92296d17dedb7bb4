from collections.abc import Iterable, Iterator
from typing import Any, SupportsIndex

from numpy.typing import NDArray
from typing_extensions import TypeAlias

# A float must be whole, and below 2**53.
_Number: TypeAlias = SupportsIndex | float

__version__: str


def pi(x: _Number, *, threads: _Number | None = ..., memory: _Number | None = ...) -> int: ...
def nth(n: _Number, *, threads: _Number | None = ..., memory: _Number | None = ...) -> int: ...
def count(a: _Number, b: _Number, *, threads: _Number | None = ..., memory: _Number | None = ...) -> int: ...


def tuplets(pattern: str | Iterable[SupportsIndex], a: _Number, b: _Number, *,
            threads: _Number | None = ..., memory: _Number | None = ...) -> int: ...


def primes(a: _Number, b: _Number, *,
           threads: _Number | None = ..., memory: _Number | None = ...) -> NDArray[Any]: ...


def iterate(start: _Number = ..., *,
            threads: _Number | None = ..., memory: _Number | None = ...) -> Iterator[int]: ...
