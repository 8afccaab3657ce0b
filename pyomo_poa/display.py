"""Results as text for a terminal."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

_HEAD, _TAIL = 15, 5  # the rows that stand for a long table
_LONGEST_FRACTION = 48


def cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, Fraction):
        short = value.numerator.bit_length() + value.denominator.bit_length() < 3 * _LONGEST_FRACTION
        return str(value) if short else f"~{float(value):.12g}"
    if isinstance(value, float):
        return "unbounded" if value == math.inf else f"{value:.6g}"
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(value))


def shown(count: int) -> list[int | None]:
    """The positions to show of a list of this length. None stands for those left out."""
    if count <= 2 * (_HEAD + _TAIL):
        return list(range(count))
    return [*range(_HEAD), None, *range(count - _TAIL, count)]


def table(header: Sequence[str], rows: Iterable[Sequence[Any] | None]) -> str:
    """Aligned columns. A row of None becomes a line of dots."""
    lines = [list(header), *(["..."] * len(header) if row is None else list(map(cell, row)) for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)


def facts(pairs: dict[str, Any]) -> str:
    """One label and value a line. A value of None is left out."""
    width = max(map(len, pairs))
    return "\n".join(
        f"{label:<{width}}  {cell(value)}" for label, value in pairs.items() if value is not None
    )


def paragraphs(*parts: str, notes: Iterable[str] = ()) -> str:
    return "\n\n".join(filter(None, (*parts, "\n".join(f"Note: {note}" for note in notes))))
