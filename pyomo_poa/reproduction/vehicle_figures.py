"""Figures 4 and 5: the mechanisms for vehicles and targets, and their worst equilibria.

The published points for marginal contribution do not fit its definition. So they are compared with two
mechanisms: that of the definition, and one that we infer from the points.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pyomo_poa.games.payoffs import TIE, with_tolerance
from pyomo_poa.guarantees.comparison import compare
from pyomo_poa.plots.axes import write_notes
from pyomo_poa.plots.load_curves import plot_curves
from pyomo_poa.plots.study_plots import plot_study
from pyomo_poa.plots.styles import styles_by_name
from pyomo_poa.reproduction.output_folder import OutputFolder, Points
from pyomo_poa.reproduction.published_tables import EXACT_TOLERANCE, published, rows_of
from pyomo_poa.studies.result import Study
from pyomo_poa.theory.basis_families import detection
from pyomo_poa.theory.mechanisms import marginal_contribution
from pyomo_poa.theory.number_types import Array

INFERRED = "inferred-marginal"
FIGURE_5_P = 0.8
_FIGURE_4_P = 0.5
_VEHICLES = 10
_MARGINAL = "marginal-contribution"
_EXPLANATION_BY_MECHANISM = {_MARGINAL: "inference"}
_CAPTION = (
    f"{INFERRED} is f(1) = 1 and f(j) = p (1 - p)^(j-1) for j > 1. We infer it from the points that are "
    "published for marginal contribution, which do not fit the paper's definition."
)

# The study draws other games than the paper's, so it agrees only within this.
_CDF_TOLERANCE = 0.015
_SAMPLED_RATIOS = (0.9, 0.95, 0.98, 0.99)
_PRINTED_POAS = {"equal-share": 0.568, _MARGINAL: 0.556, "optimal": 0.688}  # in the table of Figure 5
_PRINTED_POA_TOLERANCE = 0.0005  # half of the last digit
_CLOSE_UP = (0.95, 0.995, 0.2, 0.85)  # the least and greatest ratio and share in Figure 5's inset
_INSET_BOUNDS = (0.42, 0.4, 0.39, 0.57)  # its left, bottom, width and height, as shares of the axes


def inferred_marginal(p: float) -> Array:
    """Return f(1) = 1 and f(j) = p (1 - p)^(j-1): the increments of the basis before it is divided by p."""
    f = marginal_contribution(detection(p, _VEHICLES))
    f[0] = 1
    return f


def _published_name(name: str) -> str:
    """Return the mechanism whose published points one of ours is compared with."""
    if name == INFERRED:
        return _MARGINAL
    return name


def figure_4(output: OutputFolder) -> None:
    """Reproduce the values f(j) of the mechanisms."""
    theirs = published("fig4_mechanisms_p05_n10")
    basis = f"vehicle-target:{_FIGURE_4_P}"
    results = compare(basis, n=_VEHICLES, solver="native").results
    ours = {name: result.mechanism for name, result in results.items()}
    ours[INFERRED] = inferred_marginal(_FIGURE_4_P)
    for name, f in ours.items():
        output.add_comparison(
            figure=4,
            quantity=f"f(j), {name}",
            at=[f"j = {j}" for j in theirs["j"]],
            ours=f,
            theirs=theirs[_published_name(name)],
            tolerance=EXACT_TOLERANCE,
            explanation=_EXPLANATION_BY_MECHANISM.get(name),
        )

    def draw(ax: Axes) -> None:
        styles = styles_by_name(ours).values()
        title = f"{basis}, n = {_VEHICLES}"
        plot_curves(list(ours.values()), styles, title=title, ylabel="mechanism f(j)", ax=ax)
        write_notes(ax, [_CAPTION])

    output.write_figure(
        figure=4,
        table=pd.DataFrame({"j": theirs["j"], **ours}),
        draw=draw,
        points={name: Points(theirs["j"], theirs[name]) for name in results},
    )


def figure_5(output: OutputFolder, standard_study: Study, inferred_study: Study) -> None:
    """Reproduce the distribution of the worst equilibria. The two studies are of the same games."""
    study = _side_by_side(standard_study, inferred_study)
    theirs = published("fig5_vehicle_target_cdf")
    grid = np.arange(700, 1001) / 1000
    tables = []
    for m, name in enumerate(study.mechanisms):
        ratios = np.sort(study.variants[0].ratios(m))
        _compare_distribution(output, name, ratios, rows_of(theirs, _published_name(name)))
        _compare_guarantee(output, name, study.summary[m])
        tables.append(pd.DataFrame({"mechanism": name, "ratio": grid, "cdf": _cdf(ratios, grid)}))

    points = {}
    for name in standard_study.mechanisms:
        thinned_curve = rows_of(theirs, name).iloc[::3]  # so that the rings do not hide our curve
        points[name] = Points(thinned_curve["ratio"], thinned_curve["cdf"])

    def draw(ax: Axes) -> None:
        plot_study(study, ax)
        write_notes(ax, [_CAPTION])

    output.write_figure(
        figure=5,
        table=pd.concat(tables),
        draw=draw,
        points=points,
        finish=_draw_close_up,
    )


def _side_by_side(first: Study, second: Study) -> Study:
    """Return one study with the mechanisms of two, which are of the same games."""
    measures = np.concatenate([first.variants[0].measures, second.variants[0].measures], axis=1)
    variant = replace(first.variants[0], measures=measures)
    return replace(first, mechanisms={**first.mechanisms, **second.mechanisms}, variants=(variant,))


def _cdf(sorted_ratios: Array, points: Array) -> Array:
    """Return the share of the games whose ratio is at most each point."""
    return np.searchsorted(sorted_ratios, with_tolerance(points, TIE), side="right") / len(sorted_ratios)


def _compare_distribution(output: OutputFolder, name: str, ratios: Array, their_curve: pd.DataFrame) -> None:
    """Add a row for the whole cumulative distribution, and one for each of a few ratios."""
    their_ratios = their_curve["ratio"].to_numpy()
    output.add_comparison(
        figure=5,
        quantity=f"whole CDF, {name}",
        at=[f"ratio = {ratio:.3f}" for ratio in their_ratios],
        ours=_cdf(ratios, their_ratios),
        theirs=their_curve["cdf"],
        tolerance=_CDF_TOLERANCE,
        explanation=_EXPLANATION_BY_MECHANISM.get(name),
    )
    for ratio in _SAMPLED_RATIOS:
        output.add_comparison(
            figure=5,
            quantity=f"CDF at {ratio}, {name}",
            at=[f"ratio = {ratio}"],
            ours=_cdf(ratios, np.array([ratio])),
            theirs=np.interp(ratio, their_ratios, their_curve["cdf"]),
            tolerance=_CDF_TOLERANCE,
            explanation=_EXPLANATION_BY_MECHANISM.get(name),
        )


def _compare_guarantee(output: OutputFolder, name: str, summary: dict[str, float]) -> None:
    """Add the rows for a mechanism's PoA, and for the number of games that fall below it."""
    explanation = None
    if name == INFERRED:
        explanation = "guarantee"
    output.add_comparison(
        figure=5,
        quantity=f"guarantee, {name}",
        at=[f"p = {FIGURE_5_P}"],
        ours=summary["guarantee"],
        theirs=_PRINTED_POAS[_published_name(name)],
        tolerance=_PRINTED_POA_TOLERANCE,
        explanation=explanation,
    )
    output.add_comparison(
        figure=5,
        quantity=f"instances below the guarantee, {name}",
        at=[f"p = {FIGURE_5_P}"],
        ours=summary["below_guarantee"],
        theirs=0,
        tolerance=0,
    )


def _draw_close_up(ax: Axes) -> None:
    """Draw all lines again in an inset, around the ratios at which the curves lie furthest apart."""
    inset = ax.inset_axes(_INSET_BOUNDS)
    for line in ax.get_lines():
        if line.get_transform() == ax.transData:  # and so not a vertical line at a guarantee
            (copy,) = inset.plot(*line.get_data())
            copy.update_from(line)
            copy.set_transform(inset.transData)
            copy.set_clip_path(inset.patch)
    inset.axis(_CLOSE_UP)
    inset.tick_params(labelsize="x-small")
    inset.text(0.04, 0.9, "close-up", transform=inset.transAxes, fontsize="small")
