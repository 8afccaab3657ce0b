"""The types of what the public functions take."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Protocol

from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.user_numbers import Real


class HasProblem(Protocol):
    """A Result."""

    @property
    def problem(self) -> Problem: ...


class Tabular(Protocol):
    """A Series or a DataFrame."""

    def to_numpy(self) -> object: ...


class AlreadyParsed(Protocol):
    """A ParsedInput."""

    @property
    def parts(self) -> Sequence[object]: ...


FileOrFrame = str | os.PathLike[str] | Tabular
Values = (
    FileOrFrame
    | Iterable[object]
    | Callable[[int], Real]
    | Mapping[str, object]
    | Problem
    | HasProblem
    | AlreadyParsed
)
