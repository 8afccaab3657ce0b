"""What a reproduction writes: figures with the published points on top, and a table of differences."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pyomo_poa.formats.writing import save
from pyomo_poa.games.payoffs import TIE
from pyomo_poa.guarantees.comparison import CURVATURE
from pyomo_poa.plots.axes import draw_legend
from pyomo_poa.plots.result_plots import save_plot
from pyomo_poa.plots.styles import REFERENCE_STYLE, Style, styles_by_name
from pyomo_poa.support.report import Rows

_RING: Style = {"marker": "o", "linestyle": "none", "markersize": 4, "markerfacecolor": "white"}


class Points(NamedTuple):
    """The published points of one mechanism in one figure."""

    x: ArrayLike
    y: ArrayLike


@dataclass
class OutputFolder:
    """The folder that the figures go to, and the rows of the comparison so far."""

    path: Path
    rows: Rows = field(default_factory=list)

    def write_figure(
        self,
        figure: int,
        *,
        table: pd.DataFrame,
        draw: Callable[[Axes], object],
        points: Mapping[str, Points],
        points_label: str = "published",
    ) -> None:
        """Write our numbers as CSV, and our plot as PNG with each mechanism's published points on top."""

        def draw_with_points(ax: Axes) -> None:
            draw(ax)
            _draw_points(ax, points, points_label)
            ax.set_title(f"Figure {figure}: {ax.get_title()}")
            draw_legend(ax)

        save(table, self.path / f"figure{figure}.csv")
        save_plot(draw_with_points, self.path / f"figure{figure}.png")

    def add_comparison(
        self,
        figure: int,
        quantity: str,
        *,
        ours: ArrayLike,
        theirs: ArrayLike,
        tolerance: float,
        known_error: str | None = None,
    ) -> None:
        """Add a row that sets our numbers against theirs. It shows the first of those that differ most."""
        our_values = np.atleast_1d(np.asarray(ours, float))
        their_values = np.atleast_1d(np.asarray(theirs, float))
        differences = np.abs(our_values - their_values)
        max_difference = float(differences.max())
        ties_with_max = differences >= max_difference - TIE * np.abs(their_values).max()
        shown = np.argmax(ties_with_max)

        if max_difference <= tolerance:
            verdict = "agrees"
        elif known_error is not None:
            verdict = f"known error ({known_error})"
        else:
            verdict = "DIFFERS"
        self.rows.append(
            {
                "figure": figure,
                "quantity": quantity,
                "ours": float(our_values[shown]),
                "published": float(their_values[shown]),
                "difference": max_difference,
                "tolerance": tolerance,
                "verdict": verdict,
            }
        )


def _draw_points(ax: Axes, points: Mapping[str, Points], label: str) -> None:
    """Draw rings in each mechanism's colour. Our curves lose their markers, which would look like points."""
    for curve in ax.get_lines():
        curve.set_marker("none")
    for name, (x, y) in points.items():
        if name == CURVATURE:
            style = REFERENCE_STYLE
        else:
            style = styles_by_name([name])[name]
        ax.plot(x, y, color=style["color"], **_RING)
    ax.plot([], [], color="grey", label=label, **_RING)  # for the legend
