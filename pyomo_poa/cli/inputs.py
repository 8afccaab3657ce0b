"""From the texts on the command line to what the library takes."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from pyomo_poa import limits
from pyomo_poa.errors import InputError, located

_MOST_POINTS = 100_000


def each(texts: Sequence[str], symbol: str, encoding: str | None) -> Any:
    """A repeated option, of which each is a name, values or a file. None if it was not given."""
    from pyomo_poa.inputs.stated import read_each

    return read_each(texts, symbol, encoding) if texts else None


def problem(path: str | None, specs: Sequence[str], encoding: str | None) -> Any:
    """PROBLEM: a file, or --welfare."""
    from pyomo_poa.inputs.stated import Stated, read_file

    if (path is None) == (not specs):
        raise InputError("give either a problem file or --welfare SPEC -n N")
    return each(specs, "w", encoding) if path is None else Stated((read_file(path, "w", encoding),))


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
