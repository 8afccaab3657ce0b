"""How all plots look."""

import math
import textwrap
from collections.abc import Collection
from itertools import cycle
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from pyomo_poa.theory.problem import Problem

Style = dict[str, Any]

# The palette of Okabe and Ito, which survives colour blindness. Markers and dashes repeat the distinction.
_LOOKS = [
    ("#0072B2", "^", "--"),
    ("#E69F00", "s", "-."),
    ("#009E73", "o", "-"),
    ("#CC79A7", "D", "-"),
    ("#D55E00", "v", ":"),
    ("#56B4E9", "P", "--"),
    ("#555555", "X", "-."),
]
_USUAL = {
    "equal-share": "equal share",
    "marginal-contribution": "marginal contribution",
    "optimal": "optimal",
}
_MARKED_UP_TO = 40  # points on a line
DISTINCT = len(_LOOKS)
REFERENCE: Style = {
    "color": "black",
    "linestyle": ":",
    "linewidth": 1,
    "label": "1 \N{MINUS SIGN} c/e (reference)",
}


def plain(text: str) -> str:
    """A user's label is text, not mathematics. With an underscore in front, a legend would leave it out."""
    return " " * text.startswith("_") + text.replace("$", r"\$")


def looks(names: Collection[str]) -> dict[str, Style]:
    """The usual mechanisms look the same in every plot. Other names take the looks that are left."""
    usual = dict(zip(_USUAL, _LOOKS, strict=False))
    spare = [look for look in _LOOKS if all(usual.get(name) != look for name in names)]
    styles, others = {}, cycle(enumerate(spare * 3))
    for name in names:
        turn, (colour, marker, dashes) = (0, usual[name]) if name in usual else next(others)
        filled = {"markerfacecolor": (colour, "white", "black")[turn // len(spare)]}  # once the looks run out
        styles[name] = {
            "color": colour,
            "marker": marker,
            "linestyle": dashes,
            "label": plain(_USUAL.get(name, name)),
            **filled,
        }
    return styles


def shades(ax: Axes, names: list[str]) -> list[Style]:
    """Colours in order, and a bar that names some of them."""
    scale = ScalarMappable(Normalize(-0.5, len(names) - 0.5), colormaps["viridis"].resampled(len(names)))
    ticks = sorted(
        {round(i * (len(names) - 1) / 7) for i in range(8)} if len(names) > 14 else range(len(names))
    )
    bar = ax.figure.colorbar(scale, ax=ax)
    bar.set_ticks(ticks, labels=[plain(names[k]) for k in ticks])
    return [{"color": scale.cmap(k), "linewidth": 1.2} for k in range(len(names))]


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(layout="constrained")[1]


def line(ax: Axes, x: Any, y: Any, style: Style) -> None:
    """A solid line lies below the others, so that both show where two coincide."""
    layer = 1.9 if style.get("linestyle") == "-" else 2
    ax.plot(
        x, y, zorder=layer, markevery=None if len(x) <= _MARKED_UP_TO else 0.1, **{"markersize": 5, **style}
    )


def title_of(problem: Problem) -> str:
    return f"{problem.label}, n = {problem.n:,}" + f", {problem.behaviour}" * (not problem.behaviour.ordinary)


def legend(ax: Axes) -> None:
    """Above the axes, where it hides no data, and below the title."""
    handles, labels = ax.get_legend_handles_labels()
    once, rows = dict(zip(labels, handles, strict=True)), 0
    if once:
        columns = max(1, min(4, 66 // (max(map(len, once)) + 1)))
        columns, rows = (2, 2) if len(once) == 4 > columns else (columns, math.ceil(len(once) / columns))
        ax.legend(
            once.values(), once, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False
        )
    ax.set_title(ax.get_title(), pad=8 + 6 * bool(rows) + 15 * rows, fontsize="medium", fontweight="bold")


def finish(ax: Axes, title: str, x: str, y: str, *, whole_x: bool = False) -> Axes:
    ax.set(title=plain(textwrap.fill(title, 70)), xlabel=plain(x), ylabel=y)
    ax.grid(alpha=0.25)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if whole_x and ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    legend(ax)
    return ax
