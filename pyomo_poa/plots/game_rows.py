"""The plot of a comparison in one game: a row for each mechanism."""

from __future__ import annotations

import math

from matplotlib.axes import Axes

from pyomo_poa.allocations.compare_game import GameComparison
from pyomo_poa.plots.axes import finish_axes
from pyomo_poa.plots.styles import Style, as_plain_text, label_of, styles_by_name
from pyomo_poa.theory.game_classes import CONGESTION_GAMES, WELFARE_GAMES, Sense

_LOG_RATIO_FROM = 20  # the ratio of a cost to the optimum from which the axis is logarithmic
_TICK_LABEL_WIDTH = 24  # in characters

# It is open and large, so that an outcome which attains the guarantee shows within it.
_DIAMOND: Style = {
    "marker": "D",
    "linestyle": "none",
    "fillstyle": "none",
    "markersize": 11,
    "markeredgewidth": 2,
}


def plot_game_rows(comparison: GameComparison, ax: Axes) -> Axes:
    """Plot a row for each mechanism: the range and mean of its outcomes, and a diamond for its guarantee."""
    labels = [row["mechanism"] for row in comparison.summary]
    styles = styles_by_name(labels, comparison._name_by_label).values()
    tick_labels = []
    for y, (row, style) in enumerate(zip(comparison.summary, styles, strict=True)):
        colour = style["color"]
        if row["mean"] is not None:
            ax.plot([row["worst"], row["best"]], [y, y], "|-", color=colour, linewidth=3, markersize=16)
            ax.plot(row["mean"], y, "o", color=colour, markeredgecolor="black", markersize=8)
        tick_label = as_plain_text(label_of(row["mechanism"]), _TICK_LABEL_WIDTH)
        if row["guarantee"] is not None and math.isfinite(row["guarantee"]):
            ax.plot(row["guarantee"], y, color=colour, **_DIAMOND)
        else:
            tick_label += "\n(no guarantee)"
        tick_labels.append(tick_label)

    # Lines with no points, for the legend.
    ax.plot([], [], color="grey", label="guarantee in any game", **_DIAMOND)
    range_label = f"worst, mean and best of {comparison.starts} starts"
    if comparison.starts == 1:
        range_label = "outcome of one start"
    ax.plot([], [], "o-", color="grey", markeredgecolor="black", linewidth=3, label=range_label)

    ax.axvline(1, color="grey", linewidth=1, zorder=1)
    ax.set_yticks(range(len(styles)), tick_labels)
    ax.set_ylim(len(styles) - 0.5, -0.5)  # the first mechanism is on top

    if comparison.sense == Sense.WELFARE.objective:
        payoff_noun = WELFARE_GAMES.payoff_noun
        xlabel = "welfare / upper bound on the optimum (higher is better)"
    else:
        payoff_noun = CONGESTION_GAMES.payoff_noun
        xlabel = "cost / lower bound on the optimum (lower is better)"
    if ax.dataLim.x1 >= _LOG_RATIO_FROM:
        ax.set_xscale("log")
    return finish_axes(
        ax,
        title=f"{comparison.basis}, n = {comparison.agents:,}, {comparison.dynamics}",
        xlabel=xlabel,
        ylabel=payoff_noun,
    )
