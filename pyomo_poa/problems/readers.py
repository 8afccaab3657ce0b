"""Reading problems, mechanisms, latencies, tolls and saved results."""

from __future__ import annotations

from typing import Any

from pyomo_poa.formats.json_documents import read_document
from pyomo_poa.problems.input_types import Values
from pyomo_poa.problems.items import values_of
from pyomo_poa.problems.making import make_problem
from pyomo_poa.problems.parsed_input import ParsedInput, read_file
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.theory.mechanisms import mechanism_name
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem


@documented
def read_problem(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """Read a Problem from JSON, CSV or .dat: bases with any mechanism, or latencies with any tolls.

    Parameters
    ----------
    n
        The number of agents, if the file names a family of bases and does not list values.
    exact
        Read the numbers as fractions.

    Examples
    --------
    >>> poa.save(poa.design([1, 2, 2]), "design.json")
    >>> poa.read_problem("design.json").welfare.tolist()
    [1.0, 2.0, 2.0]
    """
    return make_problem(_parse_file(path, "w", encoding), n=n, exact=exact, basis_symbol=None)


@documented
def read_latencies(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """Read a Problem of latencies and any tolls. A bare list of numbers is one latency.

    Parameters
    ----------
    n
        The number of agents, if the file names a family of bases and does not list values.
    exact
        Read the numbers as fractions.

    Examples
    --------
    >>> poa.save(poa.design_tolls([1, 2]), "tolls.csv")
    >>> poa.read_latencies("tolls.csv").t.tolist()
    [[1.0, 2.0]]
    """
    return make_problem(_parse_file(path, "t", encoding), n=n, exact=exact, basis_symbol="t")


@documented
def read_mechanism(
    path: PathLike, *, exact: bool = False, encoding: str | None = None
) -> Array | str | list[Values]:
    """Read the mechanism in a problem file, a saved design or a bare list of numbers.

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
    return _read_payoff(path, "f", exact=exact, encoding=encoding)


@documented
def read_tolls(
    path: PathLike, *, exact: bool = False, encoding: str | None = None
) -> Array | str | list[Values]:
    """Read the tolls in a saved design, a table or a bare list of numbers.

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
    return _read_payoff(path, "toll", exact=exact, encoding=encoding)


@documented
def read_result(path: PathLike, *, encoding: str | None = None) -> dict[str, object]:
    """Read a saved JSON result as a dict. You can pass it to `verify`, or use it as a basis or mechanism.

    Examples
    --------
    >>> poa.save(poa.design([1, 2, 2]), "design.json")
    >>> round(poa.read_result("design.json")["poa"], 6)
    0.818182
    """
    return read_document(path, encoding)


def _parse_file(path: PathLike, symbol: str, encoding: str | None) -> ParsedInput:
    """Read a file, even one that is called like a built-in basis. Bare numbers stand for `symbol`."""
    return ParsedInput((read_file(path, symbol, encoding),))


def _read_payoff(path: PathLike, symbol: str, *, exact: bool, encoding: str | None) -> Any:
    """Return the values of the mechanism or the toll in a file. One that is given by name stays a name."""
    parsed = _parse_file(path, symbol, encoding)
    items = parsed.parts[0].values.get(symbol, [])
    if not any(mechanism_name(item) for item in items):
        return values_of(parsed, symbol, exact=exact)
    if len(items) == 1:
        return items[0]
    return items
