"""Figures 2 to 5 and 7 to 10 of Paccagnan and Marden, Part II: ours, with their points drawn on top."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from importlib import resources
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from pyomo_poa.errors import InputError
from pyomo_poa.formats.writing import save
from pyomo_poa.games.payoffs import TIE, with_tolerance
from pyomo_poa.guarantees.comparison import CURVATURE, compare
from pyomo_poa.plots import result_plots, study_plots, styles
from pyomo_poa.studies.caching import caching_study
from pyomo_poa.studies.outcome import Study
from pyomo_poa.studies.sweeps import sweep
from pyomo_poa.studies.vehicle_target import vehicle_target_study
from pyomo_poa.support.docstrings import documented
from pyomo_poa.support.files import PathLike
from pyomo_poa.support.report import Report, Rows

Points = dict[str, tuple[Any, Any]]  # by mechanism, x and y

_ALPHAS = (0.6, 0.7, 0.8, 0.9)
_KNOWN = {
    "shifted": "the published marginal-contribution curve is off by one from j = 2 on.",
    "cdf": "the published marginal-contribution distribution is not reached by the stated set-up.",
    "capacity": "the paper states a capacity of 5, but its figures come from 10.",
    "rounds": "the paper states neither its start nor its tie rule, so the rounds cannot be matched.",
}


def published(name: str) -> pd.DataFrame:
    """A table of published numbers, with the mechanisms under our names."""
    with (resources.files(__package__) / "published" / f"{name}.csv").open() as file:
        frame = pd.read_csv(file).rename(columns=lambda column: column.replace("_", "-"))
    return frame.assign(mechanism=frame["mechanism"].str.replace("_", "-")) if "mechanism" in frame else frame


@dataclass
class _Folder:
    """The files being written, and the table of ours against theirs."""

    path: Path
    rows: Rows = field(default_factory=list)

    def figure(
        self,
        number: int,
        frame: pd.DataFrame,
        draw: Callable[[Axes], object],
        points: Points,
        source: str = "published",
    ) -> None:
        """Each mechanism's points take its colour. `source` says what they are."""

        def overlaid(ax: Axes) -> None:
            draw(ax)
            for curve in ax.get_lines():
                curve.set_marker("none")
            ring: dict[str, Any] = {
                "marker": "o",
                "linestyle": "none",
                "markersize": 4,
                "markerfacecolor": "white",
            }
            for name, (x, y) in points.items():
                ax.plot(
                    x,
                    y,
                    color=(styles.REFERENCE if name == CURVATURE else styles.looks([name])[name])["color"],
                    **ring,
                )
            ax.plot([], [], color="grey", label=source, **ring)
            ax.set_title(f"Figure {number}: {ax.get_title()}")
            styles.legend(ax)

        save(frame, self.path / f"figure{number}.csv")
        result_plots.save_plot(overlaid, self.path / f"figure{number}.png")

    def compare(
        self, figure: int, what: str, ours: Any, theirs: Any, tolerance: float, known: str = ""
    ) -> None:
        """Of several points, the row shows the first of those that differ most."""
        ours, theirs = np.atleast_1d(np.asarray(ours, float)), np.atleast_1d(np.asarray(theirs, float))
        differences = np.abs(ours - theirs)
        difference = float(differences.max())
        at = np.argmax(differences >= difference - TIE * np.abs(theirs).max())
        verdict = "agrees" if difference <= tolerance else f"known error ({known})" if known else "DIFFERS"
        row = {"figure": figure, "quantity": what, "ours": float(ours[at]), "published": float(theirs[at])}
        self.rows.append(row | {"difference": difference, "tolerance": tolerance, "verdict": verdict})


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
    out = _Folder(Path(folder))
    if out.path.is_file():
        raise InputError(f"{folder} is a file, not a folder")
    out.path.mkdir(parents=True, exist_ok=True)

    def running(name: str) -> dict[str, Any]:
        how = {"workers": workers, "scheduler": scheduler, "executor": executor, "progress": progress}
        return how | {"seed": seed, "checkpoint": checkpoint and Path(checkpoint) / name}

    _curves(out, 2, "fig2_power_concave_n20", "power", 20)
    _curves(out, 3, "fig3_vehicle_target_n10", "vehicle-target", 10)
    _mechanisms(out)
    _vehicle_target(out, vehicle_target_study(100_000, **running("vehicle-target")))
    as_stated = caching_study(300, capacity=5, **running("as-stated"))
    _caching(out, caching_study(300 if quick else 100_000, alpha=_ALPHAS, **running("caching")), as_stated)
    _curves(out, 10, "fig10_power_convex_n20", "power", 20)
    report = Report(
        out.rows, {"quick": quick, "seed": seed}, tuple(f"({key}) {text}" for key, text in _KNOWN.items())
    )
    save(report, out.path / "comparison.csv")
    return report


def _curves(out: _Folder, number: int, name: str, family: str, n: int) -> None:
    theirs = published(name)
    x, *curves = theirs.columns
    ours = sweep(family, theirs[x].tolist(), n=n, solver="native").query("mechanism in @curves")
    for curve in curves:
        out.compare(number, f"PoA, {curve}", ours.query("mechanism == @curve")["poa"], theirs[curve], 1e-8)
    out.figure(
        number,
        ours,
        lambda ax: result_plots.plot_sweep(ours, ax),
        {c: (theirs[x], theirs[c]) for c in curves},
    )


def _mechanisms(out: _Folder) -> None:
    theirs = published("fig4_mechanisms_p05_n10")
    ours = {
        name: r.mechanism for name, r in compare("vehicle-target:0.5", n=10, solver="native").results.items()
    }
    for name, f in ours.items():
        out.compare(4, f"f(j), {name}", f, theirs[name], 1e-8, "shifted" * (name == "marginal-contribution"))
    points = {name: (theirs["j"], theirs[name]) for name in ours}
    out.figure(
        4,
        pd.DataFrame({"j": theirs["j"], **ours}),
        lambda ax: result_plots.plot_curves(ours, "vehicle-target:0.5, n = 10", "mechanism f(j)", ax),
        points,
    )


def _vehicle_target(out: _Folder, study: Study) -> None:
    theirs, grid, frames, points = published("fig5_vehicle_target_cdf"), np.arange(700, 1001) / 1000, [], {}
    for m, name in enumerate(study.mechanisms):
        ratios, curve = np.sort(study.variants[0].ratios(m)), theirs.query("mechanism == @name")
        cdf = np.searchsorted(ratios, with_tolerance(grid, TIE), side="right") / len(ratios)
        for ratio in (0.9, 0.95, 0.98, 0.99):
            values = np.interp(ratio, grid, cdf), np.interp(ratio, curve["ratio"], curve["cdf"])
            out.compare(
                5, f"CDF at {ratio}, {name}", *values, 0.015, "cdf" * (name == "marginal-contribution")
            )
        out.compare(5, f"instances below the guarantee, {name}", study.summary[m]["below_guarantee"], 0, 0)
        frames.append(pd.DataFrame({"mechanism": name, "ratio": grid, "cdf": cdf}))
        points[name] = curve["ratio"].iloc[::3], curve["cdf"].iloc[::3]
    out.figure(5, pd.concat(frames), lambda ax: study_plots.plot_study(study, ax), points)


def _caching(out: _Folder, study: Study, as_stated: Study) -> None:
    at = _ALPHAS.index(0.7)
    main = replace(study, variants=study.variants[at : at + 1])
    histograms, rounds = published("fig8_caching_histogram"), published("fig9_caching_rounds")
    points: dict[int, Points] = {7: {}, 8: {}, 9: {}}
    for m, name in enumerate(study.mechanisms):
        bins, counts = histograms.query("mechanism == @name"), rounds.query("mechanism == @name")
        middle, share = (bins["low"] + bins["high"]) / 2, bins["count"] / bins["count"].sum()
        mean, offset = (middle * share).sum(), study_plots.box_offset(m, len(study.mechanisms))
        quantiles = np.interp([0.25, 0.5, 0.75], share.cumsum(), bins["high"])
        ours = np.median(main.variants[0].ratios(m))
        out.compare(7, f"median W/W_tot, derived from Figure 8, {name}", ours, quantiles[1], 0.005)
        out.compare(8, f"mean W/W_tot, {name}", main.summary[m]["mean"], mean, 0.005)
        out.compare(
            8, f"the same at capacity 5, {name}", as_stated.summary[m]["mean"], mean, 0.005, "capacity"
        )
        mean_rounds = np.average(counts["rounds"], weights=counts["count"])
        out.compare(9, f"mean rounds, {name}", main.summary[m]["mean_rounds"], mean_rounds, 0.1, "rounds")
        points[7][name] = [at + offset] * 5, [bins["low"].min(), *quantiles, bins["high"].max()]
        points[8][name] = middle, share / (bins["high"] - bins["low"])
        points[9][name] = counts["rounds"] + offset, counts["count"] / counts["count"].sum()

    boxes = study.to_frame().groupby(["alpha", "mechanism"])["ratio"].describe().reset_index()
    games = main.to_frame().assign(ratio=lambda frame: frame["ratio"].round(3))
    tables = {
        key: games.groupby(["mechanism", key]).size().reset_index(name="count") for key in ("ratio", "rounds")
    }
    out.figure(
        7, boxes, lambda ax: study_plots.plot_study(study, ax, "box"), points[7], "derived from Figure 8"
    )
    out.figure(8, tables["ratio"], lambda ax: study_plots.plot_study(main, ax, "histogram"), points[8])
    out.figure(9, tables["rounds"], lambda ax: study_plots.plot_study(main, ax, "rounds"), points[9])
