"""What an input states, whatever its form: values, a SPEC, a file, a table, a result or a function of j.

Nothing here knows n or what the values are for. problems.py takes it from there.
"""

import os
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Number
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError, InputWarning
from pyomo_poa.formats.text import read_text
from pyomo_poa.problems.frames import from_frame, series_values
from pyomo_poa.problems.load_tables import KEYS, LoadTables, detect_format, from_document, parse_series
from pyomo_poa.support.messages import located
from pyomo_poa.theory import bases, mechanisms
from pyomo_poa.theory.game_classes import Sense
from pyomo_poa.theory.numbers import is_number
from pyomo_poa.theory.problem import Problem

_NAMES = {
    name.partition(":")[0]
    for table in (bases.WELFARE, bases.LATENCY, mechanisms.MECHANISMS, mechanisms.ALIASES, mechanisms.TOLLS)
    for name in table
}


@dataclass(frozen=True)
class ParsedInput:
    """An input that has been read: one Series for each thing that was given."""

    parts: tuple[LoadTables, ...]
    may_be_cut: bool = False  # whether a basis may be longer than n
    may_be_zero: bool = False


def parse_input(given: Any, symbol: str, encoding: str | None = None) -> ParsedInput:
    """Numbers that do not say what they are stand for `symbol`: w, c, t, f or toll."""
    if isinstance(given, ParsedInput):
        return given
    if isinstance(given, Iterator):
        given = list(given)
    return parse_inputs(split_inputs(given), symbol, encoding)


def parse_inputs(inputs: Any, symbol: str, encoding: str | None = None) -> ParsedInput:
    parts: list[LoadTables] = []
    for item in inputs:
        parts += item.parts if isinstance(item, ParsedInput) else [_part(item, symbol, encoding)]
    return ParsedInput(tuple(parts))


def read_file(path: Any, symbol: str, encoding: str | None = None) -> LoadTables:
    with located(path):
        text = read_text(path, encoding)
        series = parse_series(text, detect_format(path, text), symbol)
    series.source = str(path)
    return _itemised(series)


def is_file(given: Any) -> bool:
    """Known names and numbers win over a file called so. What looks like a path is one, even if missing."""
    if not isinstance(given, str):
        return isinstance(given, os.PathLike)
    if bases.normalise_name(given.partition(":")[0]) in _NAMES or all(
        is_number(p.strip()) for p in given.split(",")
    ):
        return False
    return os.path.exists(given) or bool(re.search(r"\.[A-Za-z]{2,5}$|^[^0-9+-].*[/\\]", given))


def split_inputs(given: Any) -> list[Any]:
    """The rows of a 2-D array, or the items of a list of inputs. Anything else is one input."""
    if isinstance(given, np.ndarray) and given.ndim == 2:
        if given.shape[0] > 1 and given.shape[1] == 1:
            raise InputError(f"an array of shape {given.shape} would be one basis a row: flatten it")
        return list(given) or [[]]
    if isinstance(given, list | tuple) and given and _is_input(given[0]):
        return [given] if any(isinstance(item, Number) for item in given) else list(given)
    return [given]


def _is_input(item: Any) -> bool:
    """As against a single number."""
    if isinstance(item, str):
        return "," in item or not bases.is_values(item) or is_file(item)
    return np.iterable(item) or callable(item) or is_file(item) or _problem_in(item) is not None


def _problem_in(given: Any) -> Problem | None:
    """A Problem, or that of a Result."""
    problem = getattr(given, "problem", given)
    return problem if isinstance(problem, Problem) else None


def _part(given: Any, symbol: str, encoding: str | None) -> LoadTables:
    if is_file(given):
        return read_file(given, symbol, encoding)
    if hasattr(given, "columns"):
        return _itemised(_relabelled(from_frame(given, symbol), symbol))
    if hasattr(given, "to_numpy") and hasattr(given, "index"):
        return LoadTables({symbol: [series_values(given, symbol)]})
    if isinstance(given, Mapping):
        return _itemised(from_document(dict(given)))
    if (problem := _problem_in(given)) is not None:
        basis = "w" if problem.sense is Sense.WELFARE else "c"
        tables = {"t": problem.t, "toll": problem.tolls, basis: problem.w, "f": problem.f}
        values = {name: list(table) for name, table in tables.items() if table is not None}
        return LoadTables(values, rounded=problem.rounded)
    return LoadTables({symbol: [list(given) if isinstance(given, Iterator) else given]})


def _itemised(series: LoadTables) -> LoadTables:
    """One item for each basis. Text in a document is a SPEC or values, and never another file."""
    for symbol, stated in series.values.items():
        with located(series.place(symbol)):
            series.values[symbol] = split_inputs(stated)
    return series


def _relabelled(series: LoadTables, symbol: str) -> LoadTables:
    """A DataFrame of one kind of column serves for whatever is asked, but not in silence."""
    if len(series.values) == 1 and symbol not in series.values and {*series.values, symbol} != {"t", "c"}:
        ((found, values),) = series.values.items()
        message = (
            f"the columns named {found}, which stands for {KEYS[found]}, were read as the {KEYS[symbol]}"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
        series.values = {symbol: values}
    return series
