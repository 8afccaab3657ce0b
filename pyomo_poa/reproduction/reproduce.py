"""Figures 2 to 5 and 7 to 10 of Paccagnan and Marden, Part II: ours, with their points drawn on top."""

from __future__ import annotations

from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from pyomo_poa.errors import InputError
from pyomo_poa.formats.writing import save
from pyomo_poa.guarantees.comparison import CURVATURE
from pyomo_poa.plots.result_plots import plot_sweep
from pyomo_poa.reproduction.caching_figures import ALPHAS, STATED_CAPACITY, figures_7_to_9
from pyomo_poa.reproduction.comparison_table import EXPLANATIONS, ComparisonTable
from pyomo_poa.reproduction.output_folder import OutputFolder, Points
from pyomo_poa.reproduction.published_tables import EXACT_TOLERANCE, published, rows_of
from pyomo_poa.reproduction.vehicle_figures import FIGURE_5_P, INFERRED, figure_4, figure_5, inferred_marginal
from pyomo_poa.studies.caching import caching_study
from pyomo_poa.studies.sweeps import sweep
from pyomo_poa.studies.vehicle_target import vehicle_target_study
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.report import Report

_PAPER_INSTANCES = 100_000
_QUICK_INSTANCES = 300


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
    """Recompute the figures of Paccagnan and Marden, Part II, and compare them with the published points.

    Each figure is written as a PNG with the published points on top, and as a CSV of our own numbers.
    The table that is returned is also saved as comparison.csv. For a curve, `difference` is the largest at
    any point, while `ours` and `published` are the values at the one point that the column `at` names.

    Parameters
    ----------
    folder
        The folder for the files. It is created if it does not exist.
    quick
        Run 300 caching games for each alpha, in place of the paper's 100,000.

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
    figure_4(output)
    standard_study = vehicle_target_study(_PAPER_INSTANCES, p=FIGURE_5_P, **run_options("vehicle-target"))
    inferred_study = vehicle_target_study(
        _PAPER_INSTANCES,
        p=FIGURE_5_P,
        mechanisms={INFERRED: inferred_marginal(FIGURE_5_P)},
        **run_options("inferred"),
    )
    figure_5(output, standard_study, inferred_study)

    if quick:
        caching_instances = _QUICK_INSTANCES
    else:
        caching_instances = _PAPER_INSTANCES
    as_stated = caching_study(_QUICK_INSTANCES, capacity=STATED_CAPACITY, **run_options("as-stated"))
    caching = caching_study(caching_instances, alpha=ALPHAS, **run_options("caching"))
    figures_7_to_9(output, caching, as_stated)

    _poa_curves(output, figure=10, table_name="fig10_power_convex_n20", family="power", n=20)

    notes = tuple(f"({key}) {text}" for key, text in EXPLANATIONS.items())
    rows = sorted(output.rows, key=lambda row: row["figure"])
    report = ComparisonTable(rows, {"quick": quick, "seed": seed}, notes)
    save(report, output.path / "comparison.csv")
    return report


def _poa_curves(output: OutputFolder, *, figure: int, table_name: str, family: str, n: int) -> None:
    """Reproduce a figure of each mechanism's PoA over the parameter of a family of bases."""
    theirs = published(table_name)
    parameter, *mechanisms = theirs.columns
    ours = sweep(family, theirs[parameter].tolist(), n=n, solver="native")
    ours = ours[ours["mechanism"].isin(mechanisms)]
    for name in mechanisms:
        our_curve = rows_of(ours, name)["poa"]
        quantity = f"PoA, {name}"
        if name == CURVATURE:
            quantity = "curvature bound 1 - c/e"
        output.add_comparison(
            figure,
            quantity,
            at=[f"{parameter} = {value:g}" for value in theirs[parameter]],
            ours=our_curve,
            theirs=theirs[name],
            tolerance=EXACT_TOLERANCE,
        )
    output.write_figure(
        figure,
        table=ours,
        draw=lambda ax: plot_sweep(ours, ax),
        points={name: Points(theirs[parameter], theirs[name]) for name in mechanisms},
    )
