"""A result's page of tables and notes, which serves both a terminal and a notebook."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pyomo_poa.support.cells import format_cell
from pyomo_poa.support.html_markup import html_page, html_paragraph, html_table
from pyomo_poa.support.short_help import ShortHelp

# A long table shows its first and its last rows, with a row of dots between them.
_FIRST_ROWS = 15
_LAST_ROWS = 5
_DOTS = "..."
_MOST_ROWS_IN_A_TERMINAL = 2 * (_FIRST_ROWS + _LAST_ROWS)
_MOST_ROWS_IN_A_NOTEBOOK = _FIRST_ROWS + 1 + _LAST_ROWS  # so a table that was cut already stays as it is


class TextTable(NamedTuple):
    """A table whose cells are text already."""

    header: Sequence[str] | None  # with none, the first column holds labels
    rows: list[list[str]]

    def __str__(self) -> str:
        rows = self.rows
        if self.header:
            rows = [self._headings(), *rows]
        columns = zip(*rows, strict=True)
        widths = [max(map(len, column)) for column in columns]

        lines = []
        for row in rows:
            padded_cells = [text.ljust(width) for text, width in zip(row, widths, strict=True)]
            lines.append("  ".join(padded_cells).rstrip())
        return "\n".join(lines)

    def html(self) -> str:
        rows = []
        for position in positions_to_show(len(self.rows), most=_MOST_ROWS_IN_A_NOTEBOOK):
            if position is None:
                rows.append([_DOTS] * len(self.rows[0]))
            else:
                rows.append(self.rows[position])
        return html_table(self._headings(), rows)

    def _headings(self) -> list[str]:
        """Return the header, made safe to print: a heading may be a user's label."""
        if self.header is None:
            return []
        return [format_cell(heading) for heading in self.header]


class Page(NamedTuple):
    """Tables and paragraphs, and the notes below them."""

    parts: list[TextTable | str]
    notes: list[str]

    def __str__(self) -> str:
        blocks = [str(part) for part in self.parts]
        blocks.append("\n".join(f"Note: {note}" for note in self.notes))
        return "\n\n".join(block for block in blocks if block)

    def html(self) -> str:
        blocks = []
        for part in self.parts:
            if isinstance(part, TextTable):
                blocks.append(part.html())
            elif part:
                blocks.append(html_paragraph(part))
        for note in self.notes:
            blocks.append(html_paragraph(f"Note: {note}"))
        return html_page(blocks)


class Displayable(metaclass=ShortHelp):
    """A base for results: one page serves `print` and a notebook, and a few figures serve `repr`."""

    def _page(self) -> Page:
        """Return all that `print` and a notebook show."""
        raise NotImplementedError

    def _brief(self) -> dict[str, Any]:
        """Return the figures that `repr` shows, by name. A value of None is left out."""
        raise NotImplementedError

    def __str__(self) -> str:
        return str(self._page())

    def _repr_html_(self) -> str:
        return self._page().html()

    def __repr__(self) -> str:
        figures = []
        for name, value in self._brief().items():
            if isinstance(value, float):
                figures.append(f"{name}={value:.12g}")
            elif value is not None:
                figures.append(f"{name}={value}")
        return f"<{type(self).__name__}: {', '.join(figures)}>"


def page(*parts: TextTable | str, notes: Iterable[str] = ()) -> Page:
    """Return a page of these tables and paragraphs."""
    return Page(list(parts), list(notes))


def table(header: Sequence[str], rows: Iterable[Sequence[Any] | None]) -> TextTable:
    """Return a table of any values. A row of None becomes a row of dots."""
    text_rows = []
    for row in rows:
        if row is None:
            text_rows.append([_DOTS] * len(header))
        else:
            text_rows.append([format_cell(value) for value in row])
    return TextTable(header, text_rows)


def facts(values_by_label: dict[str, Any]) -> TextTable:
    """Return a table of one label and value a row. None is left out, but does not move the others."""
    label_width = max(map(len, values_by_label))
    rows = []
    for label, value in values_by_label.items():
        if value is not None:
            rows.append([label.ljust(label_width), format_cell(value)])
    return TextTable(header=None, rows=rows)


def positions_to_show(count: int, most: int = _MOST_ROWS_IN_A_TERMINAL) -> list[int | None]:
    """Return the positions to show of a list of this length. None stands for those left out."""
    if count <= most:
        return list(range(count))
    return [*range(_FIRST_ROWS), None, *range(count - _LAST_ROWS, count)]
