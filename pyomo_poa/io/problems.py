"""Reading problems, mechanisms, latencies, tolls and saved results."""

from typing import Any

from pyomo_poa.files import PathLike
from pyomo_poa.inputs.documents import read_document
from pyomo_poa.inputs.problems import make_problem, values_of
from pyomo_poa.inputs.stated import Stated, read_file
from pyomo_poa.theory.mechanisms import name_of
from pyomo_poa.theory.problem import Problem


def read_problem(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """A basis, or several, and any mechanism, from JSON, CSV or .dat. With `exact`, as fractions.

    A file of costs or latencies gives a cost problem. `n` is for a file that holds a SPEC.
    """
    return make_problem(_file(path, "w", encoding), None, n, exact, None)


def read_latencies(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """A congestion game: its latencies, and any tolls."""
    return make_problem(_file(path, "t", encoding), None, n, exact, "t")


def read_mechanism(path: PathLike, *, exact: bool = False, encoding: str | None = None) -> Any:
    """The mechanism in a problem file, a saved design or a bare list of numbers."""
    return _payoff(_file(path, "f", encoding), "f", exact)


def read_tolls(path: PathLike, *, exact: bool = False, encoding: str | None = None) -> Any:
    """The tolls in a saved design, a table or a bare list of numbers."""
    return _payoff(_file(path, "toll", encoding), "toll", exact)


def read_result(path: PathLike, *, encoding: str | None = None) -> Any:
    """A saved JSON result as a dict, as `verify` takes it."""
    return read_document(path, encoding)


def _file(path: PathLike, bare: str, encoding: str | None) -> Stated:
    return Stated((read_file(path, bare, encoding),))


def _payoff(stated: Stated, symbol: str, exact: bool) -> Any:
    """The values. A mechanism that the file gives by name stays a name."""
    items = stated.parts[0].values.get(symbol, [])
    if any(map(name_of, items)):
        return items[0] if len(items) == 1 else items
    return values_of(stated, symbol, exact=exact)
