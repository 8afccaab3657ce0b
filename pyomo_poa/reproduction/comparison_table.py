"""The table that sets our numbers against the published ones, and the reasons why some differ."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyomo_poa.support import display
from pyomo_poa.support.report import Report, Rows

EXPLANATIONS = {
    "inference": "Figures 4 and 5 do not fit marginal contribution as the paper defines it, which is "
    "f(j) = (1 - p)^(j-1). They fit f(1) = 1 and f(j) = p (1 - p)^(j-1) for j >= 2, called inferred-marginal "
    "here. We infer this from the published points, and have not seen the authors' code.",
    "guarantee": "The PoA that the paper prints for marginal contribution is that of the definition. The "
    "inferred mechanism has a lower one.",
    "capacity": "The paper states that a node stores 5 items, but its figures fit 10. Even at 10, the "
    "published histograms are wider than ours.",
    "rounds": "The paper states neither where best response starts nor how it breaks ties, so we cannot "
    "match its rounds.",
}

_SUBJECT_BY_FIGURE = {
    2: "the price of anarchy (PoA) for the concave basis w(j) = j^d, with 20 agents",
    3: "the PoA for 10 vehicles that each succeed with probability p",
    4: "the mechanisms f(j) for 10 vehicles, with p = 0.5",
    5: "the worst equilibrium over the optimum in random games of 10 vehicles, with p = 0.8",
    7: "the welfare W after best response over the total value W_tot, in random caching games.\n"
    "We have no points from this figure, so these rows do not test it. Their medians come from Figure 8.",
    8: "the distribution of W / W_tot",
    9: "the rounds that best response takes in those games",
    10: "the PoA for the convex basis w(j) = j^d, with 20 agents",
}
_HOW_TO_READ = (
    "Each row compares one of our results with the paper's. For a curve, the difference is the largest at\n"
    "any point, and the row shows that point. If it is too small to show, the row has the middle point.\n"
    "In 1 - c/e, c is the curvature of w. A CDF is the share of games at or below a ratio."
)
_TOO_SMALL_TO_SHOW = 1e-7  # in the six digits that are printed


def comparison_row(
    figure: int,
    quantity: str,
    *,
    at: Sequence[str],
    ours: ArrayLike,
    theirs: ArrayLike,
    tolerance: float,
    explanation: str | None,
) -> dict[str, Any]:
    """Return the row for one number or one curve. `at` says where each of its points lies.

    `explanation` is the key of the reason for a difference, if one is expected.
    """
    our_values = np.atleast_1d(np.asarray(ours, float))
    their_values = np.atleast_1d(np.asarray(theirs, float))
    differences = np.abs(our_values - their_values)
    max_difference = float(differences.max())
    if max_difference < _TOO_SMALL_TO_SHOW:  # so that all such curves of a figure are shown at one point
        shown = len(differences) // 2
    else:
        shown = int(np.argmax(differences))

    note = ""
    if max_difference <= tolerance:
        verdict = "agrees"
    elif explanation is not None:
        verdict = f"known error ({explanation})"
        note = EXPLANATIONS[explanation]
    else:
        verdict = "DIFFERS"
    return {
        "figure": figure,
        "quantity": quantity,
        "ours": float(our_values[shown]),
        "published": float(their_values[shown]),
        "difference": max_difference,
        "tolerance": tolerance,
        "verdict": verdict,
        "at": at[shown],
        "points": len(our_values),
        "note": note,
    }


class ComparisonTable(Report):
    """The rows of a reproduction, printed figure by figure."""

    def _page(self) -> display.Page:
        parts: list[display.TextTable | str] = [_HOW_TO_READ]
        for figure, rows in groupby(self.rows, key=lambda row: row["figure"]):
            parts.append(f"Figure {figure}: {_SUBJECT_BY_FIGURE[figure]}")
            parts.append(_table_of(list(rows)))
        return display.page(*parts, notes=self.notes)


def _table_of(rows: Rows) -> display.TextTable:
    lines = []
    for row in rows:
        place = row["at"]
        if row["points"] > 1:
            place += f" (of {row['points']} points)"
        difference = f"{row['difference']:.2g}"
        verdict = row["verdict"].replace("known error", "differs, see note")
        lines.append(
            [row["quantity"], place, row["ours"], row["published"], difference, row["tolerance"], verdict]
        )
    return display.table(["quantity", "at", "ours", "published", "difference", "tolerance", "verdict"], lines)
