"""Working on the pieces of a large table in several threads. NumPy and pandas' parser release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Value = TypeVar("Value")

_MOST_THREADS = 4  # more would mostly wait for the GIL


def map_in_threads(function: Callable[[Piece], Value], pieces: Sequence[Piece]) -> list[Value]:
    """Return the function's value for each piece, in order. A single piece starts no thread."""
    if len(pieces) <= 1:
        return list(map(function, pieces))
    with ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1)) as executor:
        return list(executor.map(function, pieces))
