"""What an input states, whatever its form: values, a SPEC, a file, a table, a result or a function of j.

Nothing here knows n or what the values are for. making.py takes it from there.
"""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any

import numpy as np

from pyomo_poa.errors import InputError
from pyomo_poa.formats.foreign_tables import as_pandas, require_frame
from pyomo_poa.problems.from_file import from_file
from pyomo_poa.problems.from_json import from_document
from pyomo_poa.problems.from_pandas import from_frame, series_values
from pyomo_poa.problems.from_table import EXPECTED_COLUMNS
from pyomo_poa.problems.values_by_load import LoadTables
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.messages import located
from pyomo_poa.theory import mechanisms
from pyomo_poa.theory.game_classes import COST_GAMES, WELFARE_GAMES, Sense
from pyomo_poa.theory.problem import Problem
from pyomo_poa.theory.specs import LATENCY_FAMILIES, WELFARE_FAMILIES, is_values, normalise_name
from pyomo_poa.theory.user_numbers import is_number

_SPECS = (
    *WELFARE_FAMILIES,
    *LATENCY_FAMILIES,
    *mechanisms.MECHANISMS,
    *mechanisms.ALIASES,
    *mechanisms.TOLLS,
)
_BUILT_IN_NAMES = {spec.partition(":")[0] for spec in _SPECS}
_EXTENSION = re.compile(r"\.[A-Za-z]{2,5}$")
_FOLDER = re.compile(r"[^0-9+-].*[/\\]")  # but not a fraction, such as 1/3


@dataclass(frozen=True)
class ParsedInput:
    """An input that has been read: one part for each thing that was given."""

    parts: tuple[LoadTables, ...]
    may_be_cut: bool = False  # whether a basis may be longer than n
    may_be_zero: bool = False  # whether a basis may be 0 at some loads


def parse_input(user_input: Any, symbol: str, encoding: str | None = None) -> ParsedInput:
    """Read an input or a list of them. Unlabelled numbers stand for `symbol`: w, c, t, f or toll."""
    if isinstance(user_input, ParsedInput):
        return user_input
    user_input = as_pandas(user_input)
    if isinstance(user_input, Iterator):
        user_input = list(user_input)
    return parse_inputs(split_inputs(user_input), symbol, encoding)


def parse_inputs(inputs: Iterable[Any], symbol: str, encoding: str | None = None) -> ParsedInput:
    """Read several inputs as one."""
    parts: list[LoadTables] = []
    for single_input in inputs:
        if isinstance(single_input, ParsedInput):
            parts.extend(single_input.parts)
        else:
            parts.append(_read_single_input(as_pandas(single_input), symbol, encoding))
    return ParsedInput(tuple(parts))


def parse_basis_for_any_n(basis: Any, symbol: str = "w", *, may_be_zero: bool = False) -> ParsedInput:
    """Read a basis that may be longer than n, as that of a game or a sweep may. A game's may also be 0."""
    return replace(parse_input(basis, symbol), may_be_cut=True, may_be_zero=may_be_zero)


def read_file(path: PathLike, symbol: str, encoding: str | None = None) -> LoadTables:
    """Return what a file states. A bare list of numbers stands for `symbol`."""
    with located(path):
        tables = from_file(path, symbol, encoding)
    tables.source = str(path)
    return _with_one_item_per_basis(tables)


def is_file(user_input: object) -> bool:
    """Return whether an input names a file. What looks like a path is one, even if it is missing.

    A built-in name, or a list of numbers, wins over a file that is called so.
    """
    if not isinstance(user_input, str):
        return isinstance(user_input, os.PathLike)
    name = normalise_name(user_input.partition(":")[0])
    if name in _BUILT_IN_NAMES:
        return False
    if all(is_number(piece.strip()) for piece in user_input.split(",")):
        return False
    if os.path.exists(user_input):
        return True
    return bool(_EXTENSION.search(user_input) or _FOLDER.match(user_input))


def split_inputs(user_input: Any) -> list[Any]:
    """Return the rows of a 2-D array, or the items of a list of inputs. Anything else is one input."""
    if isinstance(user_input, np.ndarray) and user_input.ndim == 2:
        row_count, column_count = user_input.shape
        if row_count > 1 and column_count == 1:
            raise InputError(
                f"an array of shape {user_input.shape} would be read as one basis in each row; "
                "flatten it to give a single basis"
            )
        if row_count == 0:
            return [[]]  # one basis with no values, which is refused as such
        return list(user_input)
    if _is_list_of_inputs(user_input):
        return list(user_input)
    return [user_input]


def _is_list_of_inputs(user_input: Any) -> bool:
    """Return whether this is a list of inputs, as against the list of one input's values."""
    if not isinstance(user_input, list | tuple) or not user_input:
        return False
    if not _is_whole_input(user_input[0]):
        return False
    return not any(isinstance(item, Number) for item in user_input)


def _is_whole_input(item: Any) -> bool:
    """Return whether an item of a list is an input by itself, as against a single number."""
    if isinstance(item, str):
        return "," in item or not is_values(item) or is_file(item)
    return np.iterable(item) or callable(item) or is_file(item) or _problem_in(item) is not None


def _read_single_input(user_input: Any, symbol: str, encoding: str | None) -> LoadTables:
    if is_file(user_input):
        return read_file(user_input, symbol, encoding)
    if hasattr(user_input, "columns"):
        require_frame(user_input, EXPECTED_COLUMNS)
        return _with_one_item_per_basis(from_frame(user_input, symbol))
    if hasattr(user_input, "to_numpy") and hasattr(user_input, "index"):  # a Series
        return LoadTables({symbol: [series_values(user_input, symbol)]})
    if isinstance(user_input, Mapping):
        return _with_one_item_per_basis(from_document(dict(user_input)))

    problem = _problem_in(user_input)
    if problem is not None:
        return _from_problem(problem)
    if isinstance(user_input, Iterator):
        return LoadTables({symbol: [list(user_input)]})
    return LoadTables({symbol: [user_input]})


def _problem_in(user_input: object) -> Problem | None:
    """Return the input if it is a Problem, or its problem if it is a Result."""
    problem = getattr(user_input, "problem", user_input)
    if isinstance(problem, Problem):
        return problem
    return None


def _from_problem(problem: Problem) -> LoadTables:
    """Return all the tables of a Problem. Latencies come with their costs, and tolls with their f."""
    if problem.sense is Sense.WELFARE:
        symbol_of_w = WELFARE_GAMES.basis_symbol
    else:
        symbol_of_w = COST_GAMES.basis_symbol
    arrays = {"t": problem.t, "toll": problem.tolls, symbol_of_w: problem.w, "f": problem.f}
    values = {symbol: list(array) for symbol, array in arrays.items() if array is not None}
    return LoadTables(values, rounded=problem.rounded)


def _with_one_item_per_basis(tables: LoadTables) -> LoadTables:
    """Split each symbol's values by basis. Text in a document is a SPEC or values, and never another file."""
    for symbol, values in tables.values.items():
        with located(tables.place(symbol)):
            tables.values[symbol] = split_inputs(values)
    return tables
