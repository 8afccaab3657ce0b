"""From arguments to problems: each may be a name, values or a file."""

import os
import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from typing import Any

import pyomo_poa as poa
from pyomo_poa import limits
from pyomo_poa.errors import InputError, located

_MOST_POINTS = 100_000


def is_file(text: str, names: Collection[str]) -> bool:
    """A known name wins over a file called the same. What looks like a path is a file, even if missing."""
    from pyomo_poa.theory.bases import canonical

    if canonical(text.partition(":")[0]) in {name.partition(":")[0] for name in names}:
        return False
    return os.path.exists(text) or bool(re.search(r"\.[A-Za-z]{2,5}$|^[^0-9+-].*[/\\]", text))


def _items(given: Sequence[str], names: Collection[str], read: Callable[[str], Any]) -> Any:
    """None, one item, or a list with one item for each basis."""
    from pyomo_poa.theory.bases import split

    items = [item for text in given for item in (split(read(text)) if is_file(text, names) else [text])]
    if len(items) > 1:  # a lone number would pass for one value of a single basis
        return [
            item.split(",") if isinstance(item, str) and re.match(r"\s*[0-9+.-]", item) else item
            for item in items
        ]
    return items[0] if items else None


def mechanism(given: Sequence[str], encoding: str | None, exact: bool = False) -> Any:
    from pyomo_poa.theory.mechanisms import ALIASES, MECHANISMS

    return _items(
        given, MECHANISMS | ALIASES, lambda path: poa.read_mechanism(path, exact=exact, encoding=encoding)
    )


def toll(given: Sequence[str], encoding: str | None, exact: bool = False) -> Any:
    from pyomo_poa.theory.mechanisms import TOLLS

    return _items(given, TOLLS, lambda path: poa.read_tolls(path, exact=exact, encoding=encoding))


def welfare(given: Sequence[str], n: int | None, encoding: str | None, exact: bool = False) -> Any:
    from pyomo_poa.theory.bases import LATENCY, WELFARE
    from pyomo_poa.theory.statement import make_problem

    def read(path: str) -> Any:
        found = poa.read_problem(path, n=n, exact=exact, encoding=encoding)
        with located(path):
            return make_problem(found, exact=exact).welfare

    return _items(given, WELFARE | LATENCY, read)


def problem(
    path: str | None, specs: Sequence[str], n: int | None, encoding: str | None, exact: bool = False
) -> Any:
    """PROBLEM: a file, or --welfare."""
    if (path is None) == (not specs):
        raise InputError("give either a problem file or --welfare SPEC -n N")
    if path is None:
        return welfare(specs, n, encoding, exact)
    return poa.read_problem(path, n=n, exact=exact, encoding=encoding)


def latency(given: Sequence[str], n: int | None, encoding: str | None, exact: bool = False) -> Any:
    """One file keeps its tolls. Several items are stacked."""
    from pyomo_poa.theory.bases import LATENCY

    def read(path: str) -> Any:
        return poa.read_latencies(path, n=n, exact=exact, encoding=encoding)

    if len(given) == 1 and is_file(given[0], LATENCY):
        return read(given[0])
    return _items(given, LATENCY, lambda path: list(read(path).t))


def numbers(given: Sequence[str], what: str) -> list[Any]:
    """Lists such as 1,2,5 and ranges such as 0:1:0.05, which include their end."""
    from pyomo_poa.theory.numbers import parse_number

    found: list[Any] = []
    with located(what):
        for item in (item for text in given for item in text.split(",")):
            parts = [parse_number(part) for part in item.split(":")]
            if len(parts) == 1:
                found += parts
                continue
            start, stop, step, *rest = (*parts, Decimal(1))
            if (
                len(rest) > 1
                or not all(isinstance(part, Decimal) for part in parts)
                or step <= 0
                or stop < start
            ):
                raise InputError(f"expected START:STOP or START:STOP:STEP in rising decimals, not {item!r}")
            count = int((stop - start) / step) + 1  # type: ignore[operator]
            limits.require(count, _MOST_POINTS, "the number of points")
            found += [start + at * step for at in range(count)]  # type: ignore[operator]
    return found
