"""What a reproduction writes: figures with the published points on top, and a table of differences."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from pyomo_poa.formats.writing import save
from pyomo_poa.guarantees.comparison import CURVATURE
from pyomo_poa.plots.axes import draw_legend
from pyomo_poa.plots.result_plots import save_plot
from pyomo_poa.plots.styles import REFERENCE_STYLE, Style, styles_by_name
from pyomo_poa.reproduction.comparison_table import comparison_row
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
        ring_colour: str | None = None,
        finish: Callable[[Axes], None] | None = None,
    ) -> None:
        """Write our numbers as CSV, and our plot as PNG with each mechanism's published points on top.

        `ring_colour` replaces the mechanisms' own colours. `finish` draws what must come after the points.
        """

        def draw_with_points(ax: Axes) -> None:
            draw(ax)
            if points:
                _draw_points(ax, points, ring_colour)
            ax.set_title(f"Figure {figure}: {ax.get_title()}")
            draw_legend(ax)
            if finish is not None:
                finish(ax)

        save(table, self.path / f"figure{figure}.csv")
        save_plot(draw_with_points, self.path / f"figure{figure}.png")

    def add_comparison(
        self,
        figure: int,
        quantity: str,
        *,
        at: Sequence[str],
        ours: ArrayLike,
        theirs: ArrayLike,
        tolerance: float,
        explanation: str | None = None,
    ) -> None:
        """Add a row that sets our numbers against theirs."""
        row = comparison_row(
            figure, quantity, at=at, ours=ours, theirs=theirs, tolerance=tolerance, explanation=explanation
        )
        self.rows.append(row)


def _draw_points(ax: Axes, points: Mapping[str, Points], ring_colour: str | None) -> None:
    """Draw rings in each mechanism's colour. Our curves lose their markers, which would look like points."""
    for curve in ax.get_lines():
        curve.set_marker("none")
    for name, (x, y) in points.items():
        if name == CURVATURE:
            style = REFERENCE_STYLE
        else:
            style = styles_by_name([name])[name]
        ax.plot(x, y, color=ring_colour or style["color"], **_RING)
    ax.plot([], [], color=ring_colour or "grey", label="published", **_RING)  # for the legend
