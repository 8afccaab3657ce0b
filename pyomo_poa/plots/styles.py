"""How all plots look."""

import math
import textwrap
from collections.abc import Collection
from itertools import cycle, product
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from pyomo_poa.theory.problem import Problem

Style = dict[str, Any]  # keywords for Matplotlib's `plot`


class _Look(NamedTuple):
    colour: str
    marker: str
    dashes: str


# The palette of Okabe and Ito, which survives colour blindness. Markers and dashes repeat the distinction.
_LOOKS = [
    _Look("#0072B2", "^", "--"),
    _Look("#E69F00", "s", "-."),
    _Look("#009E73", "o", "-"),
    _Look("#CC79A7", "D", "-"),
    _Look("#D55E00", "v", ":"),
    _Look("#56B4E9", "P", "--"),
    _Look("#555555", "X", "-."),
]
DISTINCT_LOOKS = len(_LOOKS)

_USUAL_LOOKS = {"equal-share": _LOOKS[0], "marginal-contribution": _LOOKS[1], "optimal": _LOOKS[2]}
_USUAL_LABELS = {"equal-share": "equal share", "marginal-contribution": "marginal contribution"}
_MARKER_FILLS = (None, "white", "black")  # None is the look's colour; the others serve once the looks run out

REFERENCE_STYLE: Style = {
    "color": "black",
    "linestyle": ":",
    "linewidth": 1,
    "label": "1 \N{MINUS SIGN} c/e (reference)",
}

_MAX_MARKED_POINTS = 40  # a longer line has markers only at intervals
_MARKER_INTERVAL = 0.1  # as a share of the axes' diagonal
_MAX_NAMED_SHADES = 14  # a colour bar with more shades names only some
_SOME_SHADES = 8
_TITLE_WIDTH = 70  # in characters
_LEGEND_WIDTH = 66
_MAX_LEGEND_COLUMNS = 4
_TITLE_PAD = 8  # in points
_LEGEND_PAD = 6
_LEGEND_ROW_HEIGHT = 15


def as_plain_text(text: str) -> str:
    """Return a user's label in a form that Matplotlib shows as it is, and does not read as mathematics."""
    escaped = text.replace("$", r"\$")
    if text.startswith("_"):  # a legend would leave it out
        return " " + escaped
    return escaped


def styles_by_name(names: Collection[str]) -> dict[str, Style]:
    """Return a style for each name. The usual mechanisms always look the same; others take the rest."""
    taken_looks = [_USUAL_LOOKS[name] for name in names if name in _USUAL_LOOKS]
    spare_looks = [look for look in _LOOKS if look not in taken_looks]
    spare_fills_and_looks = cycle(product(_MARKER_FILLS, spare_looks))

    styles = {}
    for name in names:
        if name in _USUAL_LOOKS:
            fill = None
            look = _USUAL_LOOKS[name]
        else:
            fill, look = next(spare_fills_and_looks)
        if fill is None:
            fill = look.colour
        styles[name] = {
            "color": look.colour,
            "marker": look.marker,
            "linestyle": look.dashes,
            "label": as_plain_text(_USUAL_LABELS.get(name, name)),
            "markerfacecolor": fill,
        }
    return styles


def styles_with_colour_bar(ax: Axes, names: list[str]) -> list[Style]:
    """Return a shade for each name, in order, and draw a colour bar that stands for the legend."""
    count = len(names)
    scale = ScalarMappable(Normalize(-0.5, count - 0.5), colormaps["viridis"].resampled(count))
    if count > _MAX_NAMED_SHADES:
        ticks = [round(i * (count - 1) / (_SOME_SHADES - 1)) for i in range(_SOME_SHADES)]
    else:
        ticks = list(range(count))
    bar = ax.figure.colorbar(scale, ax=ax)
    bar.set_ticks(ticks, labels=[as_plain_text(names[k]) for k in ticks])
    return [{"color": scale.cmap(k), "linewidth": 1.2} for k in range(count)]


def axes_or_new(ax: Axes | None) -> Axes:
    """Return these axes, or those of a new figure if there are none."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only here, since it may look for a display

    _, new_axes = plt.subplots(layout="constrained")
    return new_axes


def draw_line(ax: Axes, x: Any, y: Any, style: Style) -> None:
    """Draw a line with markers. A solid one lies below the others, so that both show where two coincide."""
    defaults: Style = {"zorder": 2, "markersize": 5}
    if style.get("linestyle") == "-":
        defaults["zorder"] = 1.9
    if len(x) > _MAX_MARKED_POINTS:
        defaults["markevery"] = _MARKER_INTERVAL
    ax.plot(x, y, **(defaults | style))


def title_of(problem: Problem) -> str:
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
        rows = math.ceil(len(handle_by_label) / columns)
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
    """Return as many columns as fit. Four labels that do not fit in one row form a square."""
    column_width = max(len(label) for label in labels) + 1
    columns = max(1, min(_MAX_LEGEND_COLUMNS, _LEGEND_WIDTH // column_width))
    if len(labels) == 4 and columns < 4:
        return 2
    return columns


def finish_axes(ax: Axes, *, title: str, xlabel: str, ylabel: str, whole_x: bool = False) -> Axes:
    """Add the title, labels, grid and legend, and return the axes. `whole_x` keeps the ticks on integers."""
    wrapped_title = textwrap.fill(title, _TITLE_WIDTH)
    ax.set(title=as_plain_text(wrapped_title), xlabel=as_plain_text(xlabel), ylabel=ylabel)
    ax.grid(alpha=0.25)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if whole_x and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    draw_legend(ax)
    return ax
