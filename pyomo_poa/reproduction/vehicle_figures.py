"""Figures 4 and 5: the mechanisms for vehicles and targets, and their worst equilibria."""

from __future__ import annotations

import numpy as np
import pandas as pd

from pyomo_poa.games.payoffs import TIE, with_tolerance
from pyomo_poa.guarantees.comparison import compare
from pyomo_poa.plots.load_curves import plot_curves
from pyomo_poa.plots.study_plots import plot_study
from pyomo_poa.plots.styles import styles_by_name
from pyomo_poa.reproduction.output_folder import OutputFolder, Points
from pyomo_poa.reproduction.published_tables import EXACT_TOLERANCE, published, rows_of
from pyomo_poa.studies.result import Study

# The study draws other games than the paper's, so it agrees only within this.
_CDF_TOLERANCE = 0.015
_KNOWN_ERRORS_IN_FIGURE_4 = {"marginal-contribution": "shifted"}
_KNOWN_ERRORS_IN_FIGURE_5 = {"marginal-contribution": "cdf"}


def figure_4(output: OutputFolder) -> None:
    """Reproduce the values f(j) of the three mechanisms."""
    theirs = published("fig4_mechanisms_p05_n10")
    results = compare("vehicle-target:0.5", n=10, solver="native").results
    ours = {name: result.mechanism for name, result in results.items()}
    for name, f in ours.items():
        output.add_comparison(
            figure=4,
            quantity=f"f(j), {name}",
            ours=f,
            theirs=theirs[name],
            tolerance=EXACT_TOLERANCE,
            known_error=_KNOWN_ERRORS_IN_FIGURE_4.get(name),
        )
    output.write_figure(
        figure=4,
        table=pd.DataFrame({"j": theirs["j"], **ours}),
        draw=lambda ax: plot_curves(
            list(ours.values()),
            styles_by_name(ours).values(),
            title="vehicle-target:0.5, n = 10",
            ylabel="mechanism f(j)",
            ax=ax,
        ),
        points={name: Points(theirs["j"], theirs[name]) for name in ours},
    )


def figure_5(output: OutputFolder, study: Study) -> None:
    """Reproduce the distribution of the worst equilibria in vehicle-target games."""
    theirs = published("fig5_vehicle_target_cdf")
    grid = np.arange(700, 1001) / 1000
    tables = []
    points = {}
    for m, name in enumerate(study.mechanisms):
        ratios = np.sort(study.variants[0].ratios(m))
        our_cdf = np.searchsorted(ratios, with_tolerance(grid, TIE), side="right") / len(ratios)
        their_curve = rows_of(theirs, name)
        for ratio in (0.9, 0.95, 0.98, 0.99):
            output.add_comparison(
                figure=5,
                quantity=f"CDF at {ratio}, {name}",
                ours=np.interp(ratio, grid, our_cdf),
                theirs=np.interp(ratio, their_curve["ratio"], their_curve["cdf"]),
                tolerance=_CDF_TOLERANCE,
                known_error=_KNOWN_ERRORS_IN_FIGURE_5.get(name),
            )
        output.add_comparison(
            figure=5,
            quantity=f"instances below the guarantee, {name}",
            ours=study.summary[m]["below_guarantee"],
            theirs=0,
            tolerance=0,
        )
        tables.append(pd.DataFrame({"mechanism": name, "ratio": grid, "cdf": our_cdf}))
        thinned_curve = their_curve.iloc[::3]  # so that the rings do not hide our curve
        points[name] = Points(thinned_curve["ratio"], thinned_curve["cdf"])
    output.write_figure(
        figure=5, table=pd.concat(tables), draw=lambda ax: plot_study(study, ax), points=points
    )
