"""Results as text for a terminal, and as HTML for a notebook. A user's name stays text in both."""

import html
import math
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import Any, NamedTuple

_HEAD, _TAIL = 15, 5  # the rows that stand for a long table
_LONGEST_FRACTION = 48
_LONGEST_CELL = 200  # in a notebook
_RELIABLE_DIGITS = 14  # of a computed float; the rest is the noise of its own rounding
_CELL = 'style="text-align: left"'


class TextTable(NamedTuple):
    header: Sequence[str] | None  # with none, the first column holds labels
    rows: list[list[str]]

    def __str__(self) -> str:
        lines = [*([list(map(cell, self.header))] if self.header else []), *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def html(self) -> str:
        def line(cells: Iterable[str], *tags: str) -> str:
            tagged = ((tags[min(at, len(tags) - 1)], text) for at, text in enumerate(cells))
            written = (f"<{tag} {_CELL}>{_escaped(text, _LONGEST_CELL)}</{tag}>" for tag, text in tagged)
            return f"<tr>{''.join(written)}</tr>"

        head = f"<thead>{line(map(cell, self.header), 'th')}</thead>" if self.header else ""
        rows = (
            ["..."] * len(self.rows[0]) if i is None else self.rows[i]
            for i in positions_to_show(len(self.rows), _HEAD + 1 + _TAIL)
        )
        body = "".join(line(row, *(["td"] if self.header else ["th", "td"])) for row in rows)
        return f'<table style="margin: 0 0 1em 0">{head}<tbody>{body}</tbody></table>'


class Page(NamedTuple):
    parts: list[TextTable | str]
    notes: list[str]

    def __str__(self) -> str:
        notes = "\n".join(f"Note: {note}" for note in self.notes)
        return "\n\n".join(filter(None, (*map(str, self.parts), notes)))

    def html(self) -> str:
        parts = [*self.parts, *(f"Note: {note}" for note in self.notes)]
        body = "".join(p.html() if isinstance(p, TextTable) else f"<p>{_escaped(p)}</p>" for p in parts if p)
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


class Displayable:
    """A base for results: one page serves `print` and a notebook, and a few figures serve `repr`."""

    def _page(self) -> Page:
        raise NotImplementedError

    def _brief(self) -> dict[str, Any]:
        raise NotImplementedError

    def __str__(self) -> str:
        return str(self._page())

    def _repr_html_(self) -> str:
        return self._page().html()

    def __repr__(self) -> str:
        stated = ((key, value) for key, value in self._brief().items() if value is not None)
        figures = (
            f"{key}={value:.12g}" if isinstance(value, float) else f"{key}={value}" for key, value in stated
        )
        return f"<{type(self).__name__}: {', '.join(figures)}>"


def _escaped(text: str, longest: int | None = None) -> str:
    """A notebook takes text between two dollar signs for mathematics, unless a tag parts them."""
    text = text if longest is None or len(text) <= longest else f"{text[:longest]}..."
    return html.escape(text).replace("$", "<span>$</span>")


def cell(value: Any) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    if isinstance(value, Fraction):
        short = value.numerator.bit_length() + value.denominator.bit_length() < 3 * _LONGEST_FRACTION
        return str(value) if short else f"~{float(value):.12g}"
    if isinstance(value, float):
        return "unbounded" if value == math.inf else f"{value:.6g}"
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(value))


def rounded_down(value: float, digits: int = 6) -> str:
    """Write a lower bound with this many significant digits, so that it stays a lower bound."""
    return _rounded(value, digits, ROUND_FLOOR)


def rounded_up(value: float, digits: int = 6) -> str:
    """Write an upper bound with this many significant digits, so that it stays an upper bound."""
    return _rounded(value, digits, ROUND_CEILING)


def rounded_guarantee(ratio: float, digits: int = 6) -> str:
    """Write a guaranteed ratio to the optimum, rounded away from 1: down for welfare, and up for cost."""
    if ratio <= 1:
        return rounded_down(ratio, digits)
    return rounded_up(ratio, digits)


def _rounded(value: float, digits: int, rounding: str) -> str:
    if not math.isfinite(value):
        return cell(value)
    reliable = f"{value:.{_RELIABLE_DIGITS}g}"
    if value % 1 == 0 and abs(value) < 2**53:  # such a number has no noise
        reliable = f"{value:.0f}"
    rounded = Context(prec=digits, rounding=rounding).create_decimal(reliable)
    return f"{float(rounded):.{digits}g}"


def positions_to_show(count: int, most: int = 2 * (_HEAD + _TAIL)) -> list[int | None]:
    """The positions to show of a list of this length. None stands for those left out."""
    if count <= most:
        return list(range(count))
    return [*range(_HEAD), None, *range(count - _TAIL, count)]


def table(header: Sequence[str], rows: Iterable[Sequence[Any] | None]) -> TextTable:
    """A row of None becomes a line of dots."""
    return TextTable(header, [["..."] * len(header) if row is None else list(map(cell, row)) for row in rows])


def facts(pairs: dict[str, Any]) -> TextTable:
    """One label and value a line. A value of None is left out, but does not move the others."""
    width = max(map(len, pairs))
    return TextTable(
        None, [[label.ljust(width), cell(value)] for label, value in pairs.items() if value is not None]
    )


def page(*parts: TextTable | str, notes: Iterable[str] = ()) -> Page:
    return Page(list(parts), list(notes))
