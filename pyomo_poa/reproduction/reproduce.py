"""Figures 2 to 5 and 7 to 10 of Paccagnan and Marden, Part II: ours, with their points drawn on top."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pyomo_poa.errors import InputError
from pyomo_poa.formats.writing import save
from pyomo_poa.games.payoffs import TIE, with_tolerance
from pyomo_poa.guarantees.comparison import compare
from pyomo_poa.plots.result_plots import plot_curves, plot_sweep
from pyomo_poa.plots.study_plots import offset_in_group, plot_study
from pyomo_poa.reproduction.output_folder import OutputFolder, Points
from pyomo_poa.studies.caching import caching_study
from pyomo_poa.studies.result import Study
from pyomo_poa.studies.sweeps import sweep
from pyomo_poa.studies.vehicle_target import vehicle_target_study
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.report import Report
from pyomo_poa.theory.number_types import Array

_PAPER_INSTANCES = 100_000
_QUICK_INSTANCES = 300
_ALPHAS = (0.6, 0.7, 0.8, 0.9)  # of the caching games in Figure 7
_MAIN_VARIANT = _ALPHAS.index(0.7)  # that of Figures 8 and 9
_STATED_CAPACITY = 5  # of a cache, in the paper's text

_EXACT_TOLERANCE = 1e-8  # for numbers that a program determines
# The studies draw other games than the paper's, so they agree only within these.
_CDF_TOLERANCE = 0.015
_RATIO_TOLERANCE = 0.005
_ROUNDS_TOLERANCE = 0.1

_KNOWN_ERRORS = {
    "shifted": "the published marginal-contribution curve is off by one from j = 2 on.",
    "cdf": "the published marginal-contribution distribution is not reached by the stated set-up.",
    "capacity": "the paper states a capacity of 5, but its figures come from 10.",
    "rounds": "the paper states neither its start nor its tie rule, so the rounds cannot be matched.",
}
_KNOWN_ERRORS_IN_FIGURE_4 = {"marginal-contribution": "shifted"}
_KNOWN_ERRORS_IN_FIGURE_5 = {"marginal-contribution": "cdf"}


@documented
def reproduce(
    folder: PathLike,
    *,
    quick: bool = False,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Report:
    """Write the paper's figures as PNG and CSV. Returns the table of ours against theirs, which is saved too.

    Parameters
    ----------
    folder
        Which is made if need be.
    quick
        Run 300 caching games for each alpha, not 100,000.

    Examples
    --------
    >>> report = poa.reproduce("figures", quick=True)
    >>> report.rows[0]["figure"], report.rows[0]["verdict"]
    (2, 'agrees')
    """
    output = OutputFolder(Path(folder))
    if output.path.is_file():
        raise InputError(f"{folder} is a file, not a folder")
    output.path.mkdir(parents=True, exist_ok=True)

    def run_options(study_name: str) -> dict[str, Any]:
        """Return the options of a study. Each has a folder of its own within the checkpoint."""
        options = {
            "seed": seed,
            "workers": workers,
            "scheduler": scheduler,
            "executor": executor,
            "checkpoint": checkpoint,
            "progress": progress,
        }
        if checkpoint:
            options["checkpoint"] = Path(checkpoint) / study_name
        return options

    _poa_curves(output, figure=2, table_name="fig2_power_concave_n20", family="power", n=20)
    _poa_curves(output, figure=3, table_name="fig3_vehicle_target_n10", family="vehicle-target", n=10)
    _figure_4(output)
    _figure_5(output, vehicle_target_study(_PAPER_INSTANCES, **run_options("vehicle-target")))

    if quick:
        caching_instances = _QUICK_INSTANCES
    else:
        caching_instances = _PAPER_INSTANCES
    as_stated = caching_study(_QUICK_INSTANCES, capacity=_STATED_CAPACITY, **run_options("as-stated"))
    caching = caching_study(caching_instances, alpha=_ALPHAS, **run_options("caching"))
    _figures_7_to_9(output, caching, as_stated)

    _poa_curves(output, figure=10, table_name="fig10_power_convex_n20", family="power", n=20)

    notes = tuple(f"({key}) {text}" for key, text in _KNOWN_ERRORS.items())
    report = Report(output.rows, {"quick": quick, "seed": seed}, notes)
    save(report, output.path / "comparison.csv")
    return report


def published(name: str) -> pd.DataFrame:
    """Return a table of published numbers, with the mechanisms under our names."""
    with (resources.files(__package__) / "published" / f"{name}.csv").open() as file:
        table = pd.read_csv(file)
    table = table.rename(columns=lambda column: column.replace("_", "-"))
    if "mechanism" in table:
        table["mechanism"] = table["mechanism"].str.replace("_", "-")
    return table


def _rows_of(table: pd.DataFrame, mechanism: str) -> pd.DataFrame:
    return table[table["mechanism"] == mechanism]


def _poa_curves(output: OutputFolder, *, figure: int, table_name: str, family: str, n: int) -> None:
    """Reproduce a figure of each mechanism's PoA over the parameter of a family of bases."""
    theirs = published(table_name)
    parameter, *mechanisms = theirs.columns
    ours = sweep(family, theirs[parameter].tolist(), n=n, solver="native")
    ours = ours[ours["mechanism"].isin(mechanisms)]
    for name in mechanisms:
        our_curve = _rows_of(ours, name)["poa"]
        output.add_comparison(
            figure, f"PoA, {name}", ours=our_curve, theirs=theirs[name], tolerance=_EXACT_TOLERANCE
        )
    output.write_figure(
        figure,
        table=ours,
        draw=lambda ax: plot_sweep(ours, ax),
        points={name: Points(theirs[parameter], theirs[name]) for name in mechanisms},
    )


def _figure_4(output: OutputFolder) -> None:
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
            tolerance=_EXACT_TOLERANCE,
            known_error=_KNOWN_ERRORS_IN_FIGURE_4.get(name),
        )
    output.write_figure(
        figure=4,
        table=pd.DataFrame({"j": theirs["j"], **ours}),
        draw=lambda ax: plot_curves(ours, title="vehicle-target:0.5, n = 10", ylabel="mechanism f(j)", ax=ax),
        points={name: Points(theirs["j"], theirs[name]) for name in ours},
    )


def _figure_5(output: OutputFolder, study: Study) -> None:
    """Reproduce the distribution of the worst equilibria in vehicle-target games."""
    theirs = published("fig5_vehicle_target_cdf")
    grid = np.arange(700, 1001) / 1000
    tables = []
    points = {}
    for m, name in enumerate(study.mechanisms):
        ratios = np.sort(study.variants[0].ratios(m))
        our_cdf = np.searchsorted(ratios, with_tolerance(grid, TIE), side="right") / len(ratios)
        their_curve = _rows_of(theirs, name)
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


class _PublishedHistogram:
    """One mechanism's histogram in Figure 8, and the statistics that follow from it."""

    def __init__(self, mechanism: str) -> None:
        bins = _rows_of(published("fig8_caching_histogram"), mechanism)
        shares = bins["count"] / bins["count"].sum()
        self.middles = (bins["low"] + bins["high"]) / 2
        self.densities = shares / (bins["high"] - bins["low"])
        self.mean = (self.middles * shares).sum()

        lower, self.median, upper = np.interp([0.25, 0.5, 0.75], shares.cumsum(), bins["high"])
        self.box: Array = np.array([bins["low"].min(), lower, self.median, upper, bins["high"].max()])


def _published_rounds(mechanism: str) -> pd.DataFrame:
    return _rows_of(published("fig9_caching_rounds"), mechanism)


def _figures_7_to_9(output: OutputFolder, study: Study, as_stated: Study) -> None:
    """Reproduce the caching study. `as_stated` is the same with the capacity that the paper's text gives."""
    main_study = replace(study, variants=study.variants[_MAIN_VARIANT : _MAIN_VARIANT + 1])
    for m, name in enumerate(study.mechanisms):
        _compare_caching(output, main_study, as_stated, m, name)
    _figure_7(output, study)
    _figure_8(output, main_study)
    _figure_9(output, main_study)


def _compare_caching(output: OutputFolder, study: Study, as_stated: Study, m: int, name: str) -> None:
    """Add the rows of Figures 7 to 9 for one mechanism, which has the number m."""
    histogram = _PublishedHistogram(name)
    rounds = _published_rounds(name)
    output.add_comparison(
        figure=7,
        quantity=f"median W/W_tot, derived from Figure 8, {name}",
        ours=np.median(study.variants[0].ratios(m)),
        theirs=histogram.median,
        tolerance=_RATIO_TOLERANCE,
    )
    output.add_comparison(
        figure=8,
        quantity=f"mean W/W_tot, {name}",
        ours=study.summary[m]["mean"],
        theirs=histogram.mean,
        tolerance=_RATIO_TOLERANCE,
    )
    output.add_comparison(
        figure=8,
        quantity=f"the same at capacity {_STATED_CAPACITY}, {name}",
        ours=as_stated.summary[m]["mean"],
        theirs=histogram.mean,
        tolerance=_RATIO_TOLERANCE,
        known_error="capacity",
    )
    output.add_comparison(
        figure=9,
        quantity=f"mean rounds, {name}",
        ours=study.summary[m]["mean_rounds"],
        theirs=np.average(rounds["rounds"], weights=rounds["count"]),
        tolerance=_ROUNDS_TOLERANCE,
        known_error="rounds",
    )


def _figure_7(output: OutputFolder, study: Study) -> None:
    """Write the boxes for every alpha. The only points to set beside them are derived from Figure 8."""
    points = {}
    for m, name in enumerate(study.mechanisms):
        box = _PublishedHistogram(name).box
        x = _MAIN_VARIANT + offset_in_group(m, len(study.mechanisms))
        points[name] = Points([x] * len(box), box)
    output.write_figure(
        figure=7,
        table=study.to_frame().groupby(["alpha", "mechanism"])["ratio"].describe().reset_index(),
        draw=lambda ax: plot_study(study, ax, kind="box"),
        points=points,
        points_label="derived from Figure 8",
    )


def _figure_8(output: OutputFolder, study: Study) -> None:
    """Write the histogram of the welfare as a share of the total value."""
    points = {}
    for name in study.mechanisms:
        histogram = _PublishedHistogram(name)
        points[name] = Points(histogram.middles, histogram.densities)
    games = study.to_frame()
    games["ratio"] = games["ratio"].round(3)
    output.write_figure(
        figure=8,
        table=_count_games(games, by="ratio"),
        draw=lambda ax: plot_study(study, ax, kind="histogram"),
        points=points,
    )


def _figure_9(output: OutputFolder, study: Study) -> None:
    """Write the bars of the rounds that best response takes."""
    points = {}
    for m, name in enumerate(study.mechanisms):
        rounds = _published_rounds(name)
        x = rounds["rounds"] + offset_in_group(m, len(study.mechanisms))
        points[name] = Points(x, rounds["count"] / rounds["count"].sum())
    output.write_figure(
        figure=9,
        table=_count_games(study.to_frame(), by="rounds"),
        draw=lambda ax: plot_study(study, ax, kind="rounds"),
        points=points,
    )


def _count_games(games: pd.DataFrame, by: str) -> pd.DataFrame:
    """Return the number of games for each mechanism and each value of a column."""
    return games.groupby(["mechanism", by]).size().reset_index(name="count")
