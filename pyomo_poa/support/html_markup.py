"""The HTML that a notebook shows. Text is escaped here, so that a user's name stays text."""

import html
from collections.abc import Iterable, Sequence

_LONGEST_CELL = 200  # characters


def html_page(blocks: Iterable[str]) -> str:
    """Return tables and paragraphs, which are HTML already, in one element that MathJax leaves alone."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'


def html_paragraph(text: str) -> str:
    return f"<p>{_escape(text)}</p>"


def html_table(header: Sequence[str] | None, rows: Iterable[Sequence[str]]) -> str:
    """Return a table. With no header, the first cell of each row is its label."""
    if header:
        head = f"<thead>{_row(header, label_count=len(header))}</thead>"
        body = "".join(_row(row, label_count=0) for row in rows)
    else:
        head = ""
        body = "".join(_row(row, label_count=1) for row in rows)
    return f'<table style="margin: 0 0 1em 0">{head}<tbody>{body}</tbody></table>'


def _row(cells: Sequence[str], label_count: int) -> str:
    """Return a row whose first cells are labels, and whose others are data."""
    labels = "".join(_cell("th", text) for text in cells[:label_count])
    data = "".join(_cell("td", text) for text in cells[label_count:])
    return f"<tr>{labels}{data}</tr>"


def _cell(tag: str, text: str) -> str:
    if len(text) > _LONGEST_CELL:
        text = text[:_LONGEST_CELL] + "..."
    return f'<{tag} style="text-align: left">{_escape(text)}</{tag}>'


def _escape(text: str) -> str:
    """Return text as HTML. A notebook takes text between dollar signs for TeX, unless a tag parts them."""
    return html.escape(text).replace("$", "<span>$</span>")
