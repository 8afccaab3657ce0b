"""Reading problems, mechanisms, latencies, tolls and saved results."""

from __future__ import annotations

from typing import Any

from pyomo_poa.formats.json_documents import read_document
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.making import make_problem, values_of
from pyomo_poa.problems.parsed_input import ParsedInput, read_file
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.mechanisms import mechanism_name
from pyomo_poa.theory.numbers import Array
from pyomo_poa.theory.problem import Problem


@documented
def read_problem(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """A Problem from JSON, CSV or .dat: bases with any mechanism, or latencies with any tolls.

    Parameters
    ----------
    n
        For a file that holds a SPEC, the number of agents.
    exact
        Read the numbers as fractions.

    Examples
    --------
    >>> poa.save(poa.design([1, 2, 2]), "design.json")
    >>> poa.read_problem("design.json").welfare.tolist()
    [1.0, 2.0, 2.0]
    """
    return make_problem(_file(path, "w", encoding), None, n, exact, None)


@documented
def read_latencies(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """A Problem of latencies and any tolls. A bare list of numbers is one latency.

    Parameters
    ----------
    n
        For a file that holds a SPEC, the number of agents.
    exact
        Read the numbers as fractions.

    Examples
    --------
    >>> poa.save(poa.design_tolls([1, 2]), "tolls.csv")
    >>> poa.read_latencies("tolls.csv").t.tolist()
    [[1.0, 2.0]]
    """
    return make_problem(_file(path, "t", encoding), None, n, exact, "t")


@documented
def read_mechanism(
    path: PathLike, *, exact: bool = False, encoding: str | None = None
) -> Array | str | list[Values]:
    """The mechanism in a problem file, a saved design or a bare list of numbers.

    Parameters
    ----------
    exact
        Read the numbers as fractions.

    Examples
    --------
    >>> poa.save(poa.design([1, 2, 2]), "design.json")
    >>> poa.read_mechanism("design.json").round(3).tolist()
    [1.0, 0.889, 0.444]
    """
    return _payoff(_file(path, "f", encoding), "f", exact)


@documented
def read_tolls(
    path: PathLike, *, exact: bool = False, encoding: str | None = None
) -> Array | str | list[Values]:
    """The tolls in a saved design, a table or a bare list of numbers.

    Parameters
    ----------
    exact
        Read the numbers as fractions.

    Examples
    --------
    >>> poa.save(poa.design_tolls([1, 2]), "tolls.csv")
    >>> poa.read_tolls("tolls.csv").shape
    (2,)
    """
    return _payoff(_file(path, "toll", encoding), "toll", exact)


@documented
def read_result(path: PathLike, *, encoding: str | None = None) -> dict[str, object]:
    """A saved JSON result as a dict, which `verify` takes, as do `evaluate` and the others.

    Examples
    --------
    >>> poa.save(poa.design([1, 2, 2]), "design.json")
    >>> round(poa.read_result("design.json")["poa"], 6)
    0.818182
    """
    return read_document(path, encoding)


def _file(path: PathLike, bare: str, encoding: str | None) -> ParsedInput:
    return ParsedInput((read_file(path, bare, encoding),))


def _payoff(stated: ParsedInput, symbol: str, exact: bool) -> Any:
    """The values. A mechanism that the file gives by name stays a name."""
    items = stated.parts[0].values.get(symbol, [])
    if any(map(mechanism_name, items)):
        return items[0] if len(items) == 1 else items
    return values_of(stated, symbol, exact=exact)
