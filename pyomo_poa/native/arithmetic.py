"""The three ways to run a kernel: on lists of fractions, on lists of floats, and compiled on arrays."""

import functools
import inspect
import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from pyomo_poa.support.kernels import compiled
from pyomo_poa.theory.number_types import Array, Number

Buffer = Any  # what a kernel reads and writes: a list, or an array if it is compiled

_FLOAT_MARGIN = 2.0**-49  # 16 roundings: more than one row can lose, relative to its terms


class Arithmetic:
    """The numbers and buffers with which the kernels work on one basis of n loads.

    `margin` is the relative room that a result must leave for rounding. In fractions it is 0.
    """

    def __init__(self, n: int, *, exact: bool, is_compiled: bool) -> None:
        self.exact = exact
        self.is_compiled = is_compiled
        self._buffer_length = n + 2  # the loads 0..n+1
        if exact:
            self.zero: Number = Fraction(0)
            self.one: Number = Fraction(1)
            self.margin: Number = 0
        else:
            self.zero = 0.0
            self.one = 1.0
            self.margin = _FLOAT_MARGIN

    def run(self, kernel: Callable[..., Any], **arguments: Any) -> Any:
        """Call a kernel, or its machine code, and return what it returns."""
        if not self.is_compiled:
            return kernel(**arguments)
        # Machine code takes no keywords.
        in_order = [arguments[name] for name in _parameter_names(kernel)]
        return compiled(kernel)(*in_order)

    def to_buffer(self, values: Array) -> Buffer:
        """Return the values in the form that a kernel takes. It may share their memory."""
        if self.is_compiled:
            return np.require(values, requirements=["C_CONTIGUOUS", "WRITEABLE"])
        return values.tolist()

    def new_numbers(self) -> Buffer:
        """Return a buffer with a zero for each load 0..n+1."""
        if self.is_compiled:
            return np.zeros(self._buffer_length)
        return [self.zero] * self._buffer_length

    def new_integers(self) -> Buffer:
        """Return a buffer with an integer zero for each load 0..n+1."""
        if self.is_compiled:
            return np.zeros(self._buffer_length, dtype=np.int32)
        return [0] * self._buffer_length

    def sum(self, terms: Iterable[Number]) -> Number:
        """Return the sum of the terms, rounded at most once."""
        if self.exact:
            return sum(terms)
        return math.fsum(terms)


@functools.cache
def _parameter_names(kernel: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(kernel).parameters)
