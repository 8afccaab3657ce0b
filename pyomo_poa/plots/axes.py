"""What all plots share: lines that hide no other, a title, a legend and readable axes."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from pyomo_poa.errors import InputError
from pyomo_poa.games.problem_blocks import GameProblem
from pyomo_poa.plots.styles import Style, as_plain_text
from pyomo_poa.theory.number_types import Array
from pyomo_poa.theory.problem import Problem

_MAX_MARKED_POINTS = 40  # a longer line has markers only at intervals
_MARKER_INTERVAL = 0.1  # as a share of the axes' diagonal
_MARKER_SIZE = 5  # in points, as are the next two
_LINE_WIDTH = 1.5
_WIDENING = 2.2  # of a line, for each one that lies on top of it
_LOWEST_OPACITY = 0.4  # of the lowest of lines that coincide, so that a thin one stands out on top of it
_COINCIDENT = 0.004  # the distance within which two lines look like one, as a share of the axes
_MAX_WIDENED_LINES = 16  # among more, wide lines would hide their neighbours
_ROUNDING_NOISE = 1e-7  # relative; an axis is never stretched to show less
_FLAT_MARGIN = 0.05  # relative, on each side of values that are all the same
_TITLE_WIDTH = 64  # in characters
_NOTE_WIDTH = 90
_LEGEND_WIDTH = 66
_MAX_LEGEND_COLUMNS = 4
_TITLE_PAD = 8  # in points
_NOTE_PAD = 6
_LEGEND_PAD = 6
_LEGEND_ROW_HEIGHT = 15
_CURVE_ID = "curve"
_NOTES_ID = "notes"


def axes_or_new(ax: Axes | None) -> Axes:
    """Return these axes, or those of a new figure if there are none."""
    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise InputError(f"`ax` must be Matplotlib axes or None, not {type(ax).__name__}")
    import matplotlib.pyplot as plt  # only here, since it may look for a display

    _, new_axes = plt.subplots(layout="constrained")
    return new_axes


def draw_line(ax: Axes, x: Any, y: Any, style: Style) -> None:
    """Draw a line with markers. A solid one lies below the others, so that both show where two coincide."""
    defaults: Style = {"zorder": 2, "markersize": _MARKER_SIZE}
    if style.get("linestyle") == "-":
        defaults["zorder"] = 1.9
    if len(x) > _MAX_MARKED_POINTS:
        defaults["markevery"] = _MARKER_INTERVAL
    (line,) = ax.plot(x, y, **(defaults | style))
    keep_visible(ax, line)


def keep_visible(ax: Axes, line: Line2D) -> None:
    """Mark a line as one that `finish_axes` widens if others cover it."""
    line.set_gid(f"{_CURVE_ID}-{len(ax.get_lines())}")


def title_of(problem: Problem | GameProblem) -> str:
    """Return a problem's basis and size, and its concept of play if that is not the ordinary one."""
    title = f"{problem.label}, n = {problem.n:,}"
    if problem.behaviour.ordinary:
        return title
    return f"{title}, {problem.behaviour}"


def draw_legend(ax: Axes) -> None:
    """Draw the legend above the axes, where it hides no data, and lift the title above it."""
    handles, labels = ax.get_legend_handles_labels()
    handle_by_label = dict(zip(labels, handles, strict=True))  # so that each label comes once
    title_pad = _TITLE_PAD
    if handle_by_label:
        columns = _legend_columns(handle_by_label)
        line_count = sum(label.count("\n") + 1 for label in handle_by_label)
        rows = math.ceil(line_count / columns)
        ax.legend(
            handle_by_label.values(),
            handle_by_label.keys(),
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=columns,
            frameon=False,
        )
        title_pad += _LEGEND_PAD + _LEGEND_ROW_HEIGHT * rows
    ax.set_title(ax.get_title(), pad=title_pad, fontsize="medium", fontweight="bold")


def _legend_columns(labels: Collection[str]) -> int:
    """Return as many columns as fit. Four labels form a square, not rows of three and one."""
    column_width = max(len(label) for label in labels) + 1
    columns = max(1, min(_MAX_LEGEND_COLUMNS, _LEGEND_WIDTH // column_width))
    if len(labels) == 4 and columns == 3:
        return 2
    return columns


def finish_axes(
    ax: Axes, *, title: str, xlabel: str, ylabel: str, whole_x: bool = False, note: str = ""
) -> Axes:
    """Add the title, labels, grid and legend, and return the axes.

    `whole_x` keeps the ticks on integers, and `note` is a sentence to stand below the plot.
    """
    ax.set(title=as_plain_text(title, _TITLE_WIDTH), xlabel=as_plain_text(xlabel), ylabel=ylabel)
    ax.grid(alpha=0.25)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if whole_x and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _hide_rounding_noise(ax)
    draw_legend(ax)  # before lines are widened, so that its samples stay small
    groups = _coinciding_lines(ax)
    for group in groups:
        _widen_lower_lines(group)
    write_notes(ax, [note, *map(_note_on_coinciding, groups)])
    return ax


def _hide_rounding_noise(ax: Axes) -> None:
    """Widen an axis whose values differ by rounding alone, and write each tick in full, with no offset."""
    for axis, (low, high), set_limits in (
        (ax.xaxis, ax.get_xlim(), ax.set_xlim),
        (ax.yaxis, ax.get_ylim(), ax.set_ylim),
    ):
        if math.isclose(low, high, rel_tol=_ROUNDING_NOISE):
            margin = _FLAT_MARGIN * abs(high)
            set_limits(low - margin, high + margin, auto=None)
        formatter = axis.get_major_formatter()
        if isinstance(formatter, ScalarFormatter):
            formatter.set_useOffset(False)


def _coinciding_lines(ax: Axes) -> list[list[Line2D]]:
    """Return each group of lines that look like one from end to end, with the lowest line first."""
    lines = []
    for line in ax.get_lines():
        if str(line.get_gid()).startswith(_CURVE_ID) and np.size(line.get_xdata()) > 0:
            lines.append(line)
    if len(lines) > _MAX_WIDENED_LINES:
        return []

    groups: list[list[Line2D]] = []
    for line in sorted(lines, key=Line2D.get_zorder):
        path = _path_within_axes(ax, line)
        for group in groups:
            if _coincide(path, _path_within_axes(ax, group[0])):
                group.append(line)
                break
        else:
            groups.append([line])
    return [group for group in groups if len(group) > 1]


def _widen_lower_lines(group: list[Line2D]) -> None:
    """Widen each line of a group, and its markers, so that it shows around those on top of it."""
    group[0].set_alpha(_LOWEST_OPACITY)  # only this one, since the others would blend with those below
    for cover_count, line in enumerate(reversed(group[:-1]), start=1):
        line.set_linewidth(_LINE_WIDTH + _WIDENING * cover_count)
        line.set_markersize(_MARKER_SIZE + 2 * _WIDENING * cover_count)
        if line.get_linestyle() != "None":
            line.set_linestyle("-")  # wide dashes would leave long gaps


def _note_on_coinciding(group: list[Line2D]) -> str:
    """Return a sentence that names the lines of a group, or "" if they are not in the legend."""
    labels = [str(line.get_label()) for line in group]
    if any(label.startswith("_") for label in labels):
        return ""
    names = [label.strip().replace(r"\$", "$") for label in labels]
    return f"These lie on top of each other: {'; '.join(names)}."


def write_notes(ax: Axes, notes: list[str]) -> None:
    """Write sentences below the label of the x axis, in place of those of an earlier plot on these axes."""
    for text in list(ax.texts):
        if text.get_gid() == _NOTES_ID:
            text.remove()
    lines = [as_plain_text(note, _NOTE_WIDTH) for note in notes if note]
    if not lines:
        return
    ax.annotate(
        "\n".join(lines),
        xy=(0.5, 0),
        xycoords=ax.xaxis.label,
        xytext=(0, -_NOTE_PAD),
        textcoords="offset points",
        horizontalalignment="center",
        verticalalignment="top",
        fontsize="small",
        gid=_NOTES_ID,
    )


def _path_within_axes(ax: Axes, line: Line2D) -> Array:
    """Return a line's points as shares of the width and the height of the axes."""
    to_axes = line.get_transform() - ax.transAxes
    return np.asarray(to_axes.transform(line.get_xydata()))


def _coincide(path: Array, other_path: Array) -> bool:
    return path.shape == other_path.shape and np.allclose(path, other_path, rtol=0, atol=_COINCIDENT)
