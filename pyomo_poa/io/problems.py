"""Reading problems, mechanisms, latencies, tolls and saved results."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, located
from pyomo_poa.files import PathLike
from pyomo_poa.inputs.documents import parse_json
from pyomo_poa.inputs.series import KEYS, Series, kind_of, parse_series
from pyomo_poa.inputs.text import read_text
from pyomo_poa.theory import bases, mechanisms
from pyomo_poa.theory.numbers import vector
from pyomo_poa.theory.problem import Problem, flat
from pyomo_poa.theory.rows import Sense
from pyomo_poa.theory.statement import congestion_problem, make_problem


def read_problem(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """A basis, or several, and any mechanism, from JSON, CSV or .dat. With `exact`, as fractions.

    A file of costs or latencies gives a cost problem. `n` is for a file that holds a SPEC.
    """
    return _problem(path, "w", n, exact, encoding)


def read_latencies(
    path: PathLike, *, n: int | None = None, exact: bool = False, encoding: str | None = None
) -> Problem:
    """A congestion game: its latencies, and any tolls."""
    problem = _problem(path, "t", n, exact, encoding)
    if problem.t is None:
        raise InputError(f"{path}: the file has no latency (the column t)")
    return problem


def read_mechanism(path: PathLike, *, exact: bool = False, encoding: str | None = None) -> Any:
    """The mechanism in a problem file, a saved design or a bare list of numbers."""
    return _part(path, "f", exact, encoding)


def read_tolls(path: PathLike, *, exact: bool = False, encoding: str | None = None) -> Any:
    """The tolls in a saved design, a table or a bare list of numbers."""
    return _part(path, "toll", exact, encoding)


def read_result(path: PathLike, *, encoding: str | None = None) -> Any:
    """A saved JSON result as a dict, as `verify` takes it."""
    with located(path):
        return parse_json(read_text(path, encoding), number=float)


@contextmanager
def _series(path: PathLike, bare: str, exact: bool, encoding: str | None) -> Iterator[Series]:
    """The file's values. Any error in using them names the file, and the line if it can."""
    with located(path):
        text = read_text(path, encoding)
        series = parse_series(text, kind_of(path, text), bare, exact)
        if series.rounded:
            series.values = {symbol: _as_floats(values) for symbol, values in series.values.items()}
        with series.placing():
            yield series


def _as_floats(values: Any) -> Any:
    if isinstance(values, list):
        return [_as_floats(value) for value in values]
    return float(values) if isinstance(values, Decimal) else values


def _problem(path: PathLike, bare: str, n: int | None, exact: bool, encoding: str | None) -> Problem:
    with _series(path, bare, exact, encoding) as series:
        if None not in (n, series.n) and n != series.n:
            raise InputError(f"the file has n = {series.n}, but n = {n} was asked for")
        stated, n = series.values, series.n if n is None else n
        if "t" in stated and "w" not in stated and ("f" not in stated or "toll" in stated):
            return congestion_problem(stated["t"], stated.get("toll"), n, exact)
        kinds = stated.keys() - {"f"}
        if kinds not in ({"w"}, {"c"}):
            found = ", ".join(KEYS[symbol] for symbol in stated) or "none of these"
            raise InputError(
                f"expected welfare or cost with any mechanism, or latency with any tolls; found {found}"
            )
        sense = Sense.WELFARE if kinds == {"w"} else Sense.COST
        return make_problem(stated[kinds.pop()], stated.get("f"), n, exact, sense)


def _part(path: PathLike, symbol: str, exact: bool, encoding: str | None) -> Any:
    with _series(path, symbol, exact, encoding) as series:
        stated = series.values.get(symbol)
        if stated is None:
            raise InputError(f"the file has no {KEYS[symbol]} (the column {symbol})")
        items = bases.split(stated)
        if any(map(mechanisms.name_of, items)):
            return stated
        rows = [
            vector(item.split(",") if isinstance(item, str) else item, symbol, exact)[0] for item in items
        ]
        if len({len(row) for row in rows}) > 1:
            raise InputError(f"the lengths of the {KEYS[symbol]} differ between bases")
        return flat(np.array(rows))
